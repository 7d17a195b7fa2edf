// A worker for each job of questions, so that none holds up the simulator. An idle one is used again.

import { type Program, stop, tell } from "./program";

const TRIES = 2;
/** WebAssembly never gives memory back, so only a worker that stayed below this is kept. */
const SMALL = 2 ** 26;

export class Jobs {
  #busy = new Map<number, Worker>();
  #idle: Worker | undefined;

  constructor(
    private program: Program,
    private report: (job: number, report: unknown) => void,
  ) {}

  start(job: number, order: unknown, tries = TRIES) {
    const worker = this.#idle ?? new Worker(this.program.script);
    this.#idle = undefined;
    this.#busy.set(job, worker);
    tell(worker, { module: this.program.module, questions: JSON.stringify(order) }, (report) => {
      if (typeof report === "string") return this.report(job, JSON.parse(report));
      this.#busy.delete(job);
      if ("bytes" in report && report.bytes < SMALL && !this.#idle) this.#idle = worker;
      else stop(worker);
      if (!("error" in report)) return;
      if (tries > 1) this.start(job, order, tries - 1);
      else this.report(job, { failed: `the browser stopped it (${report.error})` });
    });
  }

  stop(job: number) {
    const worker = this.#busy.get(job);
    if (worker) stop(worker);
    this.#busy.delete(job);
  }

  stopAll() {
    for (const job of this.#busy.keys()) this.stop(job);
  }
}
