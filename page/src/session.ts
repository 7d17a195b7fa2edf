// Joins the simulator to the browser: passes it each input, does the tasks that come back, and
// holds what is to be drawn. All that is decided about a run is decided in `src/ui/web`.

import * as files from "./files";
import { History } from "./history";
import { Jobs } from "./jobs";
import type { Program } from "./program";
import type { Frame, Input, PageEvent, PageWindow, ShelfChange, State, Task } from "./protocol";
import { Simulator } from "./simulator";
import * as storage from "./storage";

export type Shown = {
  frame: Frame | null;
  /** The text of the editor. It is a new object whenever the simulator has changed it. */
  text: { value: string };
  share: { address: string; about: string } | null;
  isBusy: boolean;
  warning: string;
  /** Why a reload would lose the work, if it would. */
  danger: string;
};

/** In milliseconds: how long nothing must happen for the page to be idle. */
const IDLE = 300;
/** If keeping the work takes longer than this, it is done less often, and when the page is idle. */
const QUICK = 20;

/** These read a model, which may take long enough to be cancelled. */
function isRisky(input: Input): boolean {
  if (typeof input === "string") return false;
  if (input instanceof File || ["link", "return", "piece", "paste", "answer"].some((field) => field in input))
    return true;
  return "command" in input && input.command === "accept";
}

export class Session {
  shown: Shown = { frame: null, text: { value: "" }, share: null, isBusy: false, warning: "", danger: "" };
  onChange = () => {};
  #simulator!: Simulator;
  #jobs: Jobs;
  #history = new History();
  #window: PageWindow | undefined;
  #seed = this.#chooseSeed();
  /** Whether this simulator has replied yet. */
  #isUp = false;
  #awaitsKeeping = false;
  #keepingCost = 0;
  #lastKept = 0;
  #isRefused = false;
  #timers: { tick?: number; idle?: number } = {};

  constructor(private program: Program) {
    this.#jobs = new Jobs(program, (job, report) => this.#simulator.send({ report: { job, report } }));
  }

  start(window: PageWindow) {
    this.#window = window;
    this.#startSimulator(this.#history.wanted() ?? "resume_latest");
    addEventListener("popstate", () => {
      const wanted = this.#history.wanted();
      if (wanted) this.send(wanted);
      else this.show({ warning: "The work at this place in the history was too large to keep." });
    });
    addEventListener("storage", ({ key }) => this.#simulator.send(...storage.eventOf(key ?? "")));
    document.addEventListener("visibilitychange", () => this.#keep());
    addEventListener("beforeunload", (event) => {
      // The simulator cannot be waited for here. The browser's question gives it the time to reply.
      const isAtStake = this.shown.danger || (this.#awaitsKeeping && this.#keepingCost > QUICK);
      this.#keep();
      if (isAtStake) event.preventDefault();
    });
    files.takeDrops((dropped) => void this.#open(dropped));
  }

  send(input: Input) {
    if (typeof input === "object" && !(input instanceof File) && "text" in input) this.shown.text.value = input.text;
    if (isRisky(input) && this.#isUp) this.#simulator.send("keep");
    this.#simulator.send(input);
    this.#postpone();
  }

  resize(window: PageWindow) {
    if (JSON.stringify(window) === JSON.stringify(this.#window)) return;
    this.#window = window;
    this.#simulator.send({ window });
  }

  show(changes: Partial<Shown>) {
    this.shown = { ...this.shown, ...changes };
    this.onChange();
  }

  /** Ends whatever the simulator is doing. A new one goes on with the work as it was last kept. */
  cancel(why = "Cancelled.") {
    // If it was the first work that could not be opened, that must not be tried again.
    const work = this.#isUp ? this.#history.shown() : undefined;
    this.#simulator.stop();
    this.#jobs.stopAll();
    this.show({ warning: `${why} ${work ? "You are back at your work." : "Your earlier work is under My work."}` });
    this.#startSimulator(work ?? "idle");
  }

  #startSimulator(first: PageEvent) {
    Object.values(this.#timers).forEach(clearTimeout);
    [this.#timers, this.#isUp, this.#awaitsKeeping] = [{}, false, false];
    this.#simulator = new Simulator(
      this.program,
      { seed: this.#seed, tab: storage.tabName() },
      {
        reply: (...reply) => this.#hear(...reply),
        busy: (isBusy) => isBusy !== this.shown.isBusy && this.show({ isBusy }),
        fail: (why) => {
          const message = `The browser stopped Unravel: ${why}.`;
          if (this.#isUp || first !== "idle") this.cancel(message);
          else this.show({ warning: `${message} Reload the page to try again.` });
        },
      },
    );
    const window = this.#window ? [{ window: this.#window }] : [];
    this.#simulator.send(...window, ...storage.work(), first, ...storage.eventOf(storage.PROGRESS));
  }

  #hear(state: State, frame: Frame | null, inputs: Input[], cost: number) {
    if (inputs[0] === "keep" && this.#awaitsKeeping) [this.#keepingCost, this.#lastKept] = [cost, performance.now()];
    // Ordinary work is kept after every step, however slow the device is.
    if (!state.is_costly) this.#keepingCost = 0;
    const wasRefused = this.#isRefused;
    if (state.tasks.some((task) => typeof task === "object" && "shelf" in task && "store" in task.shelf)) {
      this.#isRefused = false;
    }
    for (const task of state.tasks) this.#do(task);
    if (this.#isRefused !== wasRefused) this.#simulator.send({ refused: this.#isRefused });
    if (inputs.some((input) => typeof input === "object" && "link" in input)) this.#history.settle();
    if (!this.#isUp) this.#postpone();
    [this.#isUp, this.#awaitsKeeping] = [true, state.awaits_keeping];
    this.#schedule(state);

    const why = state.is_too_large ? "it is too large" : this.#isRefused ? "this browser has no room for it" : "";
    const danger = why && `Your work will be lost if you leave it, because ${why}. Download it to keep it.`;
    const text = frame?.editor?.text;
    if (typeof text === "string") this.shown.text = { value: text };
    // Keys that were typed ahead go into a text there. Its field opens once it has them all.
    if ((frame?.editor?.is_open || frame?.view.dialog?.takes_text) && this.#simulator.hasWaitingKeys) return;
    if (frame || danger !== this.shown.danger) this.show({ frame: frame ?? this.shown.frame, danger });
  }

  #schedule({ pulse }: State) {
    const timers = this.#timers;
    if (pulse === null) {
      clearTimeout(timers.tick);
      delete timers.tick;
    } else {
      timers.tick ??= setTimeout(() => {
        delete timers.tick;
        this.#simulator.send("tick");
      }, pulse);
    }
    // Just after a step, since the next one is then furthest off. It takes a twentieth of the time at most.
    if (this.#keepingCost <= QUICK || performance.now() - this.#lastKept > 20 * this.#keepingCost) this.#keep();
  }

  #postpone() {
    clearTimeout(this.#timers.idle);
    this.#timers.idle = setTimeout(
      () => {
        this.#keep();
        if (this.shown.frame?.view.panels.some(([id]) => id === "questions")) this.#simulator.send("idle");
      },
      this.#keepingCost > QUICK ? 3 * IDLE : IDLE,
    );
  }

  #keep() {
    if (this.#awaitsKeeping) this.#simulator.send("keep");
  }

  #do(task: Task) {
    if (task === "choose_file") files.chooseFile((chosen) => void this.#open(chosen));
    else if (task === "migrated") {
      if (!this.#isRefused) storage.dropMigrated();
    } else if ("shelf" in task) this.#store(task.shelf);
    else if ("start" in task) this.#jobs.start(task.start.job, task.start.order);
    else if ("stop" in task) this.#jobs.stop(task.stop);
    else if ("download" in task) files.download(task.download.name, task.download.text);
    else if ("download_png" in task) {
      files.downloadPng(task.download_png.name, task.download_png.svg).catch(({ message }: Error) => {
        this.show({ warning: `No PNG was made: ${message}. Try SVG instead.` });
      });
    } else if ("share" in task) {
      const address = location.href.replace(/[?#].*/, "") + task.share.fragment;
      this.show({ share: { address, about: task.share.about } });
    } else if ("set_progress_aside" in task) storage.setAside(storage.PROGRESS, task.set_progress_aside);
    else if (!storage.write("localStorage", storage.PROGRESS, task.store_progress)) {
      this.show({ warning: "This browser cannot store which lessons you have solved." });
    }
  }

  #store(change: ShelfChange) {
    if ("arrive" in change) this.#history.arrive(change.arrive, !this.#isUp);
    else if ("remember" in change) this.#history.remember(change.remember.entry, change.remember.text);
    else if ("remove" in change) storage.remove("localStorage", storage.PIECE + change.remove);
    else if (!storage.write("localStorage", storage.PIECE + change.store.id, change.store.text)) this.#isRefused = true;
  }

  async #open([file, ...others]: File[]) {
    if (!file) return;
    if (others.length > 0) return this.show({ warning: "Nothing was opened: drop one file at a time." });
    if (!(await files.isReadable(file))) return this.show({ warning: `${file.name} cannot be read. Is it a folder?` });
    this.show({ warning: "" });
    this.send(file);
  }

  /** `?seed=S` makes random steps those of `--seed S`. */
  #chooseSeed(): bigint {
    const given = new URLSearchParams(location.search).get("seed");
    if (given !== null && /^\d+$/.test(given) && BigInt(given) < 2n ** 64n) return BigInt(given);
    if (given !== null) this.shown.warning = "The seed in the address is ignored: it must be a whole number below 2⁶⁴.";
    return crypto.getRandomValues(new BigUint64Array(1))[0]!;
  }
}
