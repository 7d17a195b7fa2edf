// The simulator in its worker, and the inputs that wait for it.
//
// One batch is under way at a time. Inputs that come meanwhile share the next frame.

import { type Program, stop, tell } from "./program";
import type { Frame, Input, State } from "./protocol";

export type Listener = {
  /** `cost` is the time that the batch took, in milliseconds. */
  reply(state: State, frame: Frame | null, inputs: Input[], cost: number): void;
  fail(why: string): void;
  busy(isBusy: boolean): void;
};

/** After so many milliseconds without a reply, the user is offered to cancel. */
const PATIENCE = 600;

const has = (input: Input | undefined, field: string) => typeof input === "object" && field in input;

export class Simulator {
  #worker: Worker;
  #waiting: Input[] = [];
  #isWorking = false;
  #timer: number | undefined;

  constructor(
    private program: Program,
    private identity: { seed: bigint; tab: string },
    private listener: Listener,
  ) {
    this.#worker = new Worker(program.script);
  }

  get hasWaitingKeys() {
    return this.#waiting.some((input) => has(input, "key"));
  }

  send(...inputs: Input[]) {
    for (const input of inputs) {
      // Of the editor's texts and the window's sizes, only the latest matters.
      if (["text", "window"].some((field) => has(input, field) && has(this.#waiting.at(-1), field)))
        this.#waiting.pop();
      this.#waiting.push(input);
    }
    this.#next();
  }

  /** This is how anything is cancelled: a worker hears nothing while it works. */
  stop() {
    stop(this.#worker);
    clearTimeout(this.#timer);
    this.listener.busy(false);
  }

  #next() {
    if (this.#isWorking || this.#waiting.length === 0) return;
    // Keeping goes alone. So no frame waits for it, and its result is stored before more is risked.
    const keep = this.#waiting.indexOf("keep");
    const inputs = this.#waiting.splice(0, keep < 0 ? Infinity : Math.max(keep, 1));
    const order = { module: this.program.module, ...this.identity, inputs, wantsFrame: inputs[0] !== "keep" };
    const start = performance.now();
    this.#isWorking = true;
    this.#timer = setTimeout(() => this.listener.busy(true), PATIENCE);
    tell(this.#worker, order, (report) => {
      clearTimeout(this.#timer);
      this.listener.busy(false);
      if (typeof report === "string" || "bytes" in report) return;
      if ("error" in report) return this.listener.fail(report.error);
      this.listener.reply(report.state, report.frame, inputs, performance.now() - start);
      this.#isWorking = false;
      this.#next();
    });
  }
}
