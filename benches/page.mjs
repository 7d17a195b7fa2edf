// The page's figures in `docs/performance.md`: `node benches/page.mjs`, once its tests can run.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { FOLDER, close, launch, link, visit } from "../tests/page/browser.js";

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const row = (what, figure) => console.log(`| ${what} | ${figure} |`);
const loops = (count) => Array.from({ length: count }, (_, i) => `(rec X. a${i}.b.X)`).join(" | ");

/** Runs `measure` in a new browser profile, whose window holds 160 by 45 cells. */
async function opened(url, measure) {
  const user = await visit({ after() {} }, url, { viewport: { width: 1648, height: 938 } });
  const figure = await measure(user);
  await user.context.close();
  return figure;
}

/** In the page: the work for a key and for its frame, with layout, and without the wait between. */
async function keyToFrame(key) {
  const frame = () => new Promise(requestAnimationFrame);
  await frame();
  const [before, pressed] = [frame().then(() => performance.now()), performance.now()];
  dispatchEvent(new KeyboardEvent("keydown", { key }));
  const handled = performance.now();
  await frame();
  document.getElementById("screen").lastChild.getBoundingClientRect();
  const drawn = performance.now();
  return handled - pressed + drawn - (await before);
}

/** In the page: the longest time between two frames, over two seconds. */
async function longestPause() {
  let [longest, last] = [0, performance.now()];
  for (const end = last + 2000; last < end; last = performance.now()) {
    await new Promise(requestAnimationFrame);
    longest = Math.max(longest, performance.now() - last);
  }
  return longest;
}

await launch();
console.log("| What | Figure |\n|---|--:|");
const sizes = readdirSync(FOLDER).map((name) => gzipSync(readFileSync(join(FOLDER, name))).length);
row("The folder, each file by gzip", `${(sizes.reduce((a, b) => a + b) / 1e6).toFixed(2)} MB`);

const [peterson, loads] = [link("peterson"), []];
while (loads.length < 5) loads.push(await opened(peterson, (user) => user.page.evaluate(() => performance.now())));
row("From a link to its first frame, on loopback", `${median(loads).toFixed(0)} ms`);

for (const view of ["step", "net", "causes", "rule", "states"]) {
  const times = await opened(link("peterson", "--random", "30", "--seed", "1", "--view", view), async (user) => {
    const times = [];
    while (times.length < 21) times.push(await user.page.evaluate(keyToFrame, "n"));
    return times;
  });
  row(`A step of Peterson's algorithm, in the view \`${view}\``, `${median(times).toFixed(1)} ms`);
}

for (const [what, keys] of [
  ["a search for a deadlock", "d"],
  ["a question", "aalways not deadlock\n"],
]) {
  const pause = await opened(link(loops(40)), async (user) => {
    await user.page.keyboard.type(keys);
    return user.page.evaluate(longestPause);
  });
  row(`The longest pause between frames during ${what}`, `${pause.toFixed(0)} ms`);
}

const dense = Array.from({ length: 50_000 }, (_, i) => `A${i} = a.A${(i + 1) % 50_000};\n`).join("") + "A0";
const reading = await opened(link("a"), async (user) => {
  const start = performance.now();
  await user.chooses("dense.ccs", dense);
  await user.sees("dense.ccs");
  return performance.now() - start;
});
row(`Opening 50,000 definitions, ${(dense.length / 1e6).toFixed(1)} MB`, `${(reading / 1000).toFixed(1)} s`);
await close();
