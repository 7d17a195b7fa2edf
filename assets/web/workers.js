// A worker for each job, so that no question holds up the page. One that is idle is used again.

export class Workers {
  #module;
  #report;
  #busy = new Map();
  #idle = [];

  /** `report` gets the job's id and each thing that its worker says. */
  constructor(module, report) {
    this.#module = module;
    this.#report = report;
  }

  start(job, order) {
    const worker = this.#idle.pop() ?? new Worker("worker.js", { type: "module" });
    const fail = (why) => {
      this.stop(job);
      this.#report(job, { failed: why });
    };
    this.#busy.set(job, worker);
    worker.onerror = () => fail("the browser could not start it in the background");
    worker.onmessage = ({ data }) => {
      if (!this.#busy.has(job)) return;
      if (typeof data === "string") return this.#report(job, JSON.parse(data));
      if (data.error) return fail(data.error);
      this.#busy.delete(job);
      // WebAssembly never gives memory back, so only a worker that stayed small is kept.
      if (data.bytes < 2 ** 26 && this.#idle.length === 0) this.#idle.push(worker);
      else worker.terminate();
    };
    worker.postMessage({ module: this.#module, order: JSON.stringify(order) });
  }

  stop(job) {
    this.#busy.get(job)?.terminate();
    this.#busy.delete(job);
  }
}
