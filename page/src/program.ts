// The parts that the build has packed into the page, and the workers that run the program.

import type { Order, Report } from "./protocol";

export function unpack(name: "program" | "regular" | "bold" | "worker" | "licences"): Response {
  const letters = atob(document.getElementById(`packed-${name}`)?.textContent ?? "");
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

export type Program = { module: WebAssembly.Module; script: string };

export async function loadProgram(): Promise<Program> {
  const font = async (name: "regular" | "bold") => {
    const weight = name === "bold" ? "bold" : "normal";
    document.fonts.add(await new FontFace("Unravel Mono", await unpack(name).arrayBuffer(), { weight }).load());
  };
  const compiling = unpack("program").arrayBuffer().then(WebAssembly.compile);
  const [module, text] = await Promise.all([compiling, unpack("worker").text(), font("regular"), font("bold")]);
  return { module, script: URL.createObjectURL(new Blob([text], { type: "text/javascript" })) };
}

/** Gives a worker an order. A worker that the browser cannot start reports an error too. */
export function tell(worker: Worker, order: Order, hear: (report: Report) => void) {
  worker.onmessage = ({ data }: MessageEvent<Report>) => hear(data);
  worker.onerror = worker.onmessageerror = () => hear({ error: "it could not be started in the background" });
  worker.postMessage(order);
}

/** Nothing more is heard from it, even if that is already on its way. */
export function stop(worker: Worker) {
  worker.onmessage = worker.onerror = null;
  worker.terminate();
}
