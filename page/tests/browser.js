// Serves `target/web` on loopback as the plainest file server would, and uses it in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const ROOT = join(import.meta.dirname, "../..");
export const FILE = join(ROOT, "target/web/unravel.html");
export const PHONE = { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true };
export const LAPTOP = { viewport: { width: 1280, height: 760 } };
const UNRAVEL = process.env.UNRAVEL ?? join(ROOT, "target/debug/unravel");
// The page must not mind where it is hosted.
const PLACE = "/course/unravel/";
const PATIENCE = 30_000;

let server, browser;
export let address;

export function find(variable, names) {
  const paths = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  return process.env[variable] ?? paths.find(existsSync) ?? assert.fail(`no ${names[0]} on PATH; set ${variable}`);
}

export async function serve() {
  const page = readFileSync(join(ROOT, "target/web/index.html"));
  server = createServer((request, response) => {
    if (new URL(request.url, address).pathname !== PLACE) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": "text/html" }).end(page);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  address = `http://127.0.0.1:${server.address().port}${PLACE}`;
}

export async function launch() {
  await serve();
  const executablePath = find("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
  browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
}

export async function close() {
  await browser?.close();
  server.close();
}

export function useBrowser() {
  before(launch);
  after(close);
}

/** What the terminal program prints. */
export function unravel(args, input) {
  return execFileSync(UNRAVEL, args, { cwd: ROOT, encoding: "utf8", input, stdio: "pipe", maxBuffer: 2 ** 26 });
}

export const link = (...args) => unravel(["link", "--page", address, ...args]).trim();

/** In the page: counts the orders that the simulator has not answered yet. */
function countOrders() {
  const post = Worker.prototype.postMessage;
  const end = Worker.prototype.terminate;
  window.awaited = new Set();
  Worker.prototype.postMessage = function (order) {
    if (order.inputs) {
      window.awaited.add(this);
      // The page's own listener may give the next order, so this one must hear the reply first.
      const hear = this.onmessage;
      this.onmessage = (event) => (window.awaited.delete(this), hear(event));
    }
    post.call(this, order);
  };
  Worker.prototype.terminate = function () {
    window.awaited.delete(this);
    end.call(this);
  };
}

/** One person with a browser of their own. At the end of `test`, the page must have met no error. */
export async function visit(test, url = address, device = LAPTOP) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...device });
  context.setDefaultTimeout(PATIENCE);
  await context.addInitScript(countOrders);
  const visitor = new Visitor(context, device);
  test.after(async () => {
    await context.close();
    assert.deepEqual(visitor.troubles, []);
  });
  return visitor.opensTab(url);
}

class Visitor {
  troubles = [];

  constructor(context, { hasTouch }) {
    this.context = context;
    this.hasTouch = hasTouch;
    context.on("request", (request) => {
      const isOurs = request.isNavigationRequest() || /^(blob|data):/.test(request.url());
      if (!isOurs) this.troubles.push(`it asked for ${request.url()}`);
    });
    context.on("weberror", (error) => this.troubles.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && this.troubles.push(message.text()));
  }

  async opensTab(url) {
    this.page = await this.context.newPage();
    return this.goesTo(url);
  }

  async goesTo(url) {
    await this.page.goto(url);
    return this.waits();
  }

  async reloads() {
    await this.waits();
    await this.page.reload();
    return this.waits();
  }

  /** Until the page shows all that has come of what the user did. */
  async waits() {
    await this.page.evaluate(async () => {
      do await new Promise((done) => setTimeout(done, 5));
      while (!document.querySelector(".page") || window.awaited.size > 0);
    });
    return this;
  }

  /** All the words in sight, with single spaces between them. */
  text() {
    return this.page.evaluate(() => {
      const code = document.querySelector(".editor-text")?.shadowRoot.querySelector(".cm-content");
      return `${document.body.innerText} ${code?.innerText ?? ""}`.replace(/\s+/g, " ");
    });
  }

  /** Waits until the page has `words`, or matches them. */
  async sees(words) {
    for (const end = Date.now() + PATIENCE; ; await sleep(15)) {
      const text = await this.text();
      if (typeof words === "string" ? text.includes(words) : words.test(text)) return text;
      assert.ok(Date.now() < end, `no ${words} in:\n${text}`);
    }
  }

  /** Keys as Playwright names them, with spaces between. */
  async presses(keys) {
    for (const key of keys.split(" ")) {
      await this.page.keyboard.press(key);
      await this.waits();
    }
  }

  async types(text) {
    await this.page.keyboard.type(text);
    await this.waits();
  }

  /** With a finger or the mouse, whichever the device has. */
  async touches(element) {
    await (this.hasTouch ? element.tap() : element.click());
    await this.waits();
  }

  /** Buttons by their names, each in the topmost dialog if one is open. */
  async taps(...names) {
    for (const name of names) {
      const dialogs = this.page.locator("dialog");
      const top = (await dialogs.count()) > 0 ? dialogs.last() : this.page;
      await this.touches(top.getByRole("button", { name, exact: true }).last());
    }
  }

  /** The first row that a screen reader would read with these words in it, such as "undo a". */
  row(words) {
    const escaped = words.replace(/[()[\]+.|*]/g, "\\$&").replaceAll("…", ".*");
    return this.page
      .locator(".take")
      .and(this.page.getByRole("button", { name: new RegExp(`(^| )${escaped}( |$)`) }))
      .first();
  }

  async takes(...rows) {
    for (const words of rows) await this.touches(this.row(words));
  }

  async answers(text) {
    await this.page.locator("dialog input").fill(text);
    await this.taps("OK");
  }

  async downloads(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    const bytes = readFileSync(await download.path());
    return { name: download.suggestedFilename(), text: bytes.toString(), bytes };
  }

  async drops(files) {
    await this.page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, files);
  }

  async shares() {
    await this.taps("Menu", "Share");
    const link = await this.page.getByLabel("The link").inputValue();
    await this.taps("Done");
    return link;
  }
}
