// The page's figures in `docs/performance.md`: `node page/bench.js`, once its tests can run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { FILE, close, launch, link, unravel, visit } from "./tests/browser.js";

const sorted = (values) => values.toSorted((a, b) => a - b);
const median = (values) => sorted(values)[values.length >> 1];
const row = (what, figure) => console.log(`| ${what} | ${figure} |`);
const loops = (count) => Array.from({ length: count }, (_, i) => `(rec X. a${i}.b.X)`).join(" | ");

/** Runs `measure` in a new browser profile, with a laptop's window. */
async function opened(url, measure) {
  const user = await visit({ after() {} }, url);
  const figure = await measure(user);
  await user.context.close();
  return figure;
}

/** In the page: from a key until its step is in the document, and laid out. */
async function keyToLayout(key) {
  const pressed = performance.now();
  const changed = new Promise((done) => {
    new MutationObserver(done).observe(document.querySelector(".facts"), { characterData: true, subtree: true });
  });
  dispatchEvent(new KeyboardEvent("keydown", { key }));
  await changed;
  document.body.getBoundingClientRect();
  return performance.now() - pressed;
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
row("`unravel.html`, by gzip", `${(gzipSync(readFileSync(FILE)).length / 1e6).toFixed(2)} MB`);

const [peterson, loads] = [link("peterson"), []];
while (loads.length < 5) loads.push(await opened(peterson, (user) => user.page.evaluate(() => performance.now())));
row("From a link to its first frame, on loopback", `${median(loads).toFixed(0)} ms`);

// A random run would soon end in the deadlock, so the philosophers eat in turn.
const meal = (who) => `tau@Phil${who}@Fork${who}; tau@Phil${who}; eat${who}; tau@Phil${who}; tau@Phil${who}`;
const script = Array.from({ length: 2000 }, (_, turn) => meal(1 + (turn % 3))).join("; ");
const parts = script
  .match(/(?:[^;]*(?:;|$)){1,2000}/g)
  .filter(Boolean)
  .flatMap((part) => ["--do", part.replace(/;$/, "")]);
const long = link("philosophers", ...parts);
assert.match(unravel(["run", "-", "--summary"], long), /10,000 done/);
for (const view of ["Step", "Net", "Causes", "Rule", "States"]) {
  const times = await opened(long, async (user) => {
    await user.taps(view);
    const times = [];
    for (const key of "nnuu".repeat(10)) {
      times.push(await user.page.evaluate(keyToLayout, key));
      await sleep(100);
    }
    return times;
  });
  const figures = [median(times), sorted(times).at(-1)].map((time) => time.toFixed(0));
  row(`A step of \`philosophers\` after 10,000 steps, in the view ${view}`, `${figures[0]} ms, at most ${figures[1]}`);
}

const dense = Array.from({ length: 50_000 }, (_, i) => `A${i} = a.A${(i + 1) % 50_000};\n`).join("") + "A0";
for (const [what, model, start] of [
  ["a search for a deadlock", loops(40), (user) => user.page.keyboard.press("d")],
  ["a question", loops(40), (user) => user.presses("a").then(() => user.answers("always not deadlock"))],
  ["the reading of 50,000 definitions", "a", (user) => user.drops({ "dense.ccs": dense })],
]) {
  const pause = await opened(link(model), async (user) => {
    await start(user);
    return user.page.evaluate(longestPause);
  });
  row(`The longest pause between frames during ${what}`, `${pause.toFixed(0)} ms`);
}
await close();
