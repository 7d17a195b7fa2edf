// Runs the WebAssembly program beside the page: as the simulator, or to answer questions.

import init, { BoundPage, answer, most_bytes } from "unravel-wasm";
import type { Frame, Input, Order, Report, State } from "./protocol";

let page: BoundPage | undefined;

/** Rust reads no half of a surrogate pair. Encoding a text replaces those. */
const wellFormed = (_: string, value: unknown) =>
  typeof value === "string"
    ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(new TextEncoder().encode(value))
    : value;

async function take(page: BoundPage, input: Input) {
  page.set_time(BigInt(Date.now()));
  if (input === "tick") page.tick();
  else if (input instanceof File)
    page.open_file(input.name, new Uint8Array(await input.slice(0, most_bytes()).arrayBuffer()));
  else page.handle(JSON.stringify(input, wellFormed));
}

async function work(order: Order): Promise<Report> {
  const { memory } = await init({ module_or_path: order.module });
  if ("questions" in order) {
    answer(order.questions);
    return { bytes: memory.buffer.byteLength };
  }
  page ??= new BoundPage(order.seed, order.tab);
  for (const input of order.inputs) await take(page, input);
  const frame = order.wantsFrame ? (JSON.parse(page.frame()) as Frame) : null;
  return { frame, state: JSON.parse(page.state()) as State };
}

onmessage = ({ data }: MessageEvent<Order>) => {
  work(data).then(
    (report) => postMessage(report),
    (error: Error) => postMessage({ error: error.message }),
  );
};
