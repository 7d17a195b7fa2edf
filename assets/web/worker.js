// Answers the questions of one order after another. `answer` posts each answer itself, as JSON.

import init, { answer } from "./unravel.js";

onmessage = async ({ data: { module, order } }) => {
  try {
    const { memory } = await init({ module_or_path: module });
    answer(order);
    postMessage({ bytes: memory.buffer.byteLength });
  } catch (error) {
    postMessage({ error: `the browser stopped it (${error.message})` });
  }
};
