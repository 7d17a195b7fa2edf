// Every built-in lesson, solved by touch alone on a phone, in the way that its own text tells.

import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, address, unravel, useBrowser, visit } from "./browser.js";

useBrowser();

// `a` is the row that fires a, `-a` the one that undoes it, and `…`
// stands for any words. `=words` is any row, `[Name]` a button, and `{Name}` a key in the task's text.
const SOLUTIONS = {
  prefix: "{Enter}; seal; post; {Back}; {Back}",
  sum: "coin; tea; coin; coffee",
  synchronisation: "cook; τ(serve); eat; [Back]; [Back]; [Back]; serve; eat",
  restriction: "boil; τ(soup); eat; [Back]; [Back]; [Back]; bake",
  bisimulation: "right coin …tea.0; left coffee",
  formula: "{Enter}; {Back}; {Back}; coin",
  step: "{Enter}; b; {Undo}; {Undo}",
  choice: "tea; [Undo]; coffee; work",
  concurrent: "a; b; -a",
  causes: "-c; -b; -a",
  together: "τ(a); c; -c; -τ(a)",
  either: "τ(press) Ann to Bell; ring; [Undo]; [Undo]; τ(press) Bob to Bell; ring",
  keys: "a; 'a; -τ(a)",
  recursion: "tick; tock; tick; tock; tick; [Undo]; [Undo]; [Undo]; [Undo]",
  deadlock:
    "τ(pen) Ann; τ(ink) Bob; plan; sketch; =more cannot be undone; =done: τ(ink); [Roll back]; τ(ink) Ann; write",
  memory: "a; c; [Undo]; b",
  partners: "a; τ(b); -τ(b); 'b; d",
  loop: "a; [Undo]; [Undo]; d",
  square: "a; b; -a; -b; b; a",
  parabolic: "e; -b; -a; c; -e; d; [Undo]; [Undo]; a; b; -b; -a; c; d",
  consistency: "a; b; -a; a; [Undo]; [Undo]; c; d; [Undo]; [Undo]; d; c",
  tokens: "a; b; c; -b; -a",
  conflict: "a; [Undo]; b",
  records: "a; 'a; [Undo]; [Undo]; τ(a)",
  names: "a; c; -c; -a; τ(a)",
  swapping: "open; pay; push; -open",
  history: "[Undo]; [Undo]; =done: open; [Roll back]",
  interleaving: "left a; left b; -left undo a",
  absorption: "left a …+₁…; left b; -left undo a; right c",
  invariant: "{Enter}; [Undo]; [Undo]; [Undo]; [Undo]; [Undo]; τ(take)",
  undoing: "left; {↓}; {Enter}; {Undo}; {Undo}; right",
  backtracking: "τ(seat) Ann; τ(room) Bob; -τ(room); {Transactions}; =bobTravels",
  sending: "τ(tell(bell)); τ(bell); [Undo]; [Undo]",
  private: "τ(post(key_2)); τ(key_2); 'bobIsIn; [Undo]; [Undo]; [Undo]; τ(post(key)); τ(key); 'annIsIn",
  opening: "'a(x); 'b(x); x after 'b(x); -'a(x); -x; -'b(x)",
  update:
    "τ(read(0)); τ(read(0)); τ(write(1)); τ(write(1)); τ(done); τ(done); τ(read(1)); 'total(1); " +
    "=more cannot be undone; =done: τ(read(0)) [2]; [Roll back]; " +
    "τ(write(1)); τ(read(1)); τ(write(2)); τ(done); τ(done); τ(read(2)); 'total(2)",
};

async function act(user, step) {
  const inside = step.slice(1, -1);
  if (step.startsWith("[")) return user.taps(inside);
  if (step.startsWith("=")) return user.takes(step.slice(1));
  if (!step.startsWith("{")) return user.takes(step.startsWith("-") ? `undo ${step.slice(1)}` : `fire ${step}`);
  await user.sees(/^(?!.*Searching for the answer)/);
  return user.touches(user.page.locator(".task").getByRole("button", { name: inside, exact: true }).first());
}

test("the whole course is solved by touch", async (t) => {
  const names = [...unravel(["learn", "--list"]).matchAll(/^[ \d][A-Z\d] {2}(\w+)/gm)].map(([, name]) => name);
  const user = await visit(t, address, PHONE);
  await user.taps("Take the lessons");
  await user.touches(user.page.locator(".take").first());
  for (const name of names) {
    for (const step of SOLUTIONS[name].split("; ")) {
      await act(user, step).catch(async (error) => assert.fail(`${name}, at ${step}: ${error}\n${await user.text()}`));
    }
    assert.match(await user.text(), /Solved/, name);
    await user.taps("Continue");
  }
  await user.reloads();
  await user.taps("Menu", "Lessons");
  assert.equal(await user.page.locator(".take", { hasText: "✓" }).count(), names.length);
});
