// Starts the simulator, passes it each event, and does the tasks that come back.
// All that is decided about a run is decided in `src/ui/web`.

import init, { BoundPage, most_bytes } from "./unravel.js";
import { listen } from "./input.js";
import { followTheme, followWindow } from "./look.js";
import { Screen } from "./screen.js";
import * as storage from "./storage.js";
import { Workers } from "./workers.js";

// In milliseconds: how long a frame waits for answers, so that quick ones do not flicker, and how
// long the screen must stand still to be idle.
const ANSWER_WAIT = 40;
const IDLE = 300;

const element = (id) => document.getElementById(id);
const screen = new Screen(element("screen"));
let page, workers;
let tickTimer, frameTimer, idleTimer;
// Keeping a long run takes a while, so it is then done less often.
let [idleDelay, lastKept, isKept] = [IDLE, 0, true];

const tasks = {
  chooseFile: () => element("picker").click(),
  download({ name, text }) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
  copy: (text) => copy(text, "This browser does not let the page copy. Copy this text yourself:"),
  async share(fragment) {
    if (await copy(address() + fragment, "Copy this link:")) send("copied");
  },
  storeProgress(text) {
    if (!storage.write("localStorage", storage.PROGRESS, text)) warn("This browser cannot store which lessons you have solved.");
  },
  storeRecent(text) {
    if (!storage.write("localStorage", storage.RECENT, text)) warn("This browser cannot store the list of your recent work.");
  },
  storeWork(work) {
    let trouble = work === "tooLarge" ? "it is too large" : "";
    if (work.fragment && !storage.writeWork(work.fragment)) trouble = "this browser has no room for it";
    if (trouble || !isKept) warn(trouble && `Your work will be lost if you reload, because ${trouble}. Save it as a file.`);
    isKept = !trouble;
  },
  start: ({ job, order }) => workers.start(job, order),
  stop: (job) => workers.stop(job),
};

const address = () => location.origin + location.pathname;

function send(event) {
  return act(() => page.handle(JSON.stringify(event)));
}

/** The same for an event that the user has not caused, so that the screen stays idle. */
function sendQuietly(event) {
  act(() => page.handle(JSON.stringify(event)), false);
}

/** Makes a call that returns a `PageState`, and does what that says. */
function act(call, isActivity = true) {
  if (!page) return false;
  const state = JSON.parse(call());
  for (const task of state.tasks) {
    const [name, value] = typeof task === "string" ? [task] : Object.entries(task)[0];
    tasks[name](value);
  }
  const keys = element("keys");
  if (keys.readOnly && state.isTyping) keys.focus();
  keys.readOnly = !state.isTyping;
  for (const button of document.querySelectorAll("[data-button]")) {
    const needsModel = ["save", "export"].includes(button.dataset.button);
    button.disabled = state.isTyping || (needsModel && !state.hasModel);
  }
  schedule(state, isActivity);
  return state.isTaken;
}

function schedule({ pulse, awaitsAnswers }, isActivity) {
  if (pulse === null) tickTimer = clearTimeout(tickTimer);
  else tickTimer ??= setTimeout(tick, pulse);
  if (awaitsAnswers) frameTimer ??= setTimeout(draw, ANSWER_WAIT);
  else requestFrame();
  if (isActivity) {
    clearTimeout(idleTimer);
    idleTimer = setTimeout(idle, IDLE);
  }
}

function tick() {
  tickTimer = undefined;
  act(() => page.tick());
}

function idle() {
  sendQuietly("idle");
  if (performance.now() - lastKept >= idleDelay) keepWork();
  else idleTimer = setTimeout(idle, idleDelay);
}

let isFrameDue = false;

/** Events that come together share one frame. */
function requestFrame() {
  if (!isFrameDue) requestAnimationFrame(draw);
  isFrameDue = true;
}

function draw() {
  [isFrameDue, frameTimer] = [false, clearTimeout(frameTimer)];
  if (!page) return;
  const { title, rows } = JSON.parse(page.frame(screen.columns, screen.rows));
  document.title = title;
  screen.show(rows);
}

function keepWork() {
  if (!page) return;
  const start = performance.now();
  readRecent();
  sendQuietly("keep");
  lastKept = performance.now();
  idleDelay = Math.max(IDLE, 20 * (lastKept - start));
}

async function openFiles(files) {
  warn(files.length > 1 ? "Nothing was opened: drop one file at a time." : "");
  if (files.length !== 1) return;
  const [file] = files;
  const bytes = await file
    .slice(0, most_bytes())
    .arrayBuffer()
    .catch(() => null);
  if (bytes) act(() => page.open_file(file.name.toWellFormed(), new Uint8Array(bytes)));
  else warn(`${file.name} cannot be read; is it a folder?`);
}

/** The fragment then leaves the address, which would soon say less than the screen. */
function followLink() {
  if (location.hash.length < 2) return;
  const link = location.href;
  history.replaceState(null, "", location.pathname + location.search);
  send({ link });
}

function resumeCourse() {
  const stored = storage.read("localStorage", storage.PROGRESS);
  if (stored !== null && !page.resume_course(stored)) storage.setAside(storage.PROGRESS, stored);
}

function readRecent() {
  const recent = storage.read("localStorage", storage.RECENT);
  if (recent !== null) sendQuietly({ recent });
}

/** Takes in what another tab has stored. */
function followStorage({ key }) {
  if (key === storage.RECENT) readRecent();
  if (key === storage.PROGRESS && page) {
    resumeCourse();
    sendQuietly("idle");
  }
}

/** Says whether the text is on the clipboard. If not, the user is shown it. */
async function copy(text, otherwise) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    ask(otherwise, text, "Close", () => {});
    return false;
  }
}

function warn(text) {
  element("warning").textContent = text;
}

function ask(message, text, action, then) {
  const dialog = element("dialog");
  const [paragraph, area, button] = dialog.children;
  [paragraph.textContent, area.value, area.hidden, button.textContent] = [message, text, !text, action];
  button.onclick = () => {
    dialog.close();
    then();
  };
  dialog.showModal();
  area.select();
}

/** The browser may stop the simulator, as when memory runs out. What was kept is then offered. */
function stop(error) {
  if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError) || !page) return;
  page = undefined;
  const work = storage.readWork();
  const kept = work ? " This link opens your work as it was last stored:" : "";
  ask(`The browser stopped Unravel (${error.message}).${kept}`, work && address() + work, "Start again", () => {
    if (work) storage.setAside(storage.WORK, work);
    storage.writeWork("");
    location.reload();
  });
}

/** `?seed=S` makes random steps those of `--seed S`. */
function seed() {
  const given = new URLSearchParams(location.search).get("seed");
  if (/^\d+$/.test(given) && BigInt(given) < 2n ** 64n) return BigInt(given);
  if (given !== null) warn("The seed in the address is ignored: it must be a whole number below 2⁶⁴.");
  return crypto.getRandomValues(new BigUint64Array(1))[0];
}

async function start() {
  const fonts = ['1em "Unravel Mono"', 'bold 1em "Unravel Mono Bold"'].map((font) => document.fonts.load(font));
  // Not compiled as it streams: that needs a media type which some servers do not send.
  const response = await fetch("unravel_bg.wasm");
  if (!response.ok) throw new Error(`the server did not send the program (HTTP status ${response.status})`);
  const module = await WebAssembly.compile(await response.arrayBuffer());
  await Promise.all([init({ module_or_path: module }), ...fonts]);

  page = new BoundPage(seed());
  workers = new Workers(module, (job, report) => send({ answer: { job, report } }));
  addEventListener("error", ({ error }) => stop(error));
  addEventListener("unhandledrejection", ({ reason }) => stop(reason));
  addEventListener("hashchange", followLink);
  addEventListener("storage", followStorage);
  addEventListener("beforeunload", (event) => (keepWork(), isKept || event.preventDefault()));
  document.addEventListener("visibilitychange", () => document.hidden && keepWork());
  listen(screen, send, openFiles);
  followWindow(screen, requestFrame);

  resumeCourse();
  readRecent();
  const work = storage.readWork();
  if (work && !page.resume_work(work)) storage.setAside(storage.WORK, work);
  followLink();
  sendQuietly("idle");
}

followTheme();
start().catch((error) => {
  if (page) throw error;
  element("loading").textContent = `Unravel could not start: ${error.message}.`;
});
