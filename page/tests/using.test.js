// The page, as a student and a lecturer use it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, address, link, unravel, useBrowser, visit } from "./browser.js";

useBrowser();

test("a synchronisation is stepped and undone, by key and by mouse", async (t) => {
  const user = await visit(t);
  await user.sees("Examples");
  await user.presses("Enter 3");
  await user.sees("a[1].b.0 | 'a[1].c.0");
  await user.presses("u");
  await user.sees("a.b.0 | 'a.c.0");
  await user.clicks("1 → a");
  await user.clicks("1 → a");
  await user.sees("a[1].b.0 | 'a.c.0");
  await user.page.mouse.wheel(0, 100);
  await user.sees("▸2");
  await user.clicks("Causes");
  await user.sees("[Causes]");
  await user.presses("Shift+Tab");
  await user.sees("[Net]");
});

test("a lesson is solved, over a reload, and stays solved", async (t) => {
  const user = await visit(t);
  await user.presses("L 1 1 1");
  await user.sees("✓○");
  await user.reloads();
  await user.sees("✓○");
  await user.presses("u u");
  await user.sees("Solved");
  await user.opensTab(address);
  await user.presses("L");
  await user.sees("Step and undo ✓");
});

test("the game is played", async (t) => {
  const user = await visit(t, link("--lesson", "interleaving"));
  await user.sees("the game of");
  await user.presses("1");
  await user.sees("machine right a");
  await user.presses("1");
  await user.sees("machine right b");
  await user.clicks("left  undo a");
  await user.presses("Enter");
  await user.sees("Solved");
  await user.presses("y");
  await user.sees("without the game's moves");
});

test("a model is pasted and typed, and edits survive a reload", async (t) => {
  const user = await visit(t);
  await user.presses("e");
  await user.pastes("Café = münze.'tee.Café;\r\n");
  await user.page.keyboard.type("Gast = 'münze.(tee");
  await user.sees("never closed");
  await user.reloads();
  await user.sees("Gast = 'münze.(tee");
  await user.page.keyboard.type(");\nCafé | Gast");
  await user.sees("No errors");
  await user.presses("Control+a Control+c");
  assert.match(await user.page.evaluate(() => navigator.clipboard.readText()), /^Café = .*\n.*\nCafé \| Gast$/);
  await user.presses("Control+s 3");
  await user.sees("model* · 1 done");
  await user.reloads();
  await user.sees("model* · 1 done");
});

test("a dead key and an input method type what they compose", async (t) => {
  const user = await visit(t);
  await user.presses("e");
  const session = await user.context.newCDPSession(user.page);
  await session.send("Input.imeSetComposition", { text: "'", selectionStart: 1, selectionEnd: 1 });
  await session.send("Input.insertText", { text: "'b" });
  await user.presses("Control+s");
  await user.sees(/│ 'b\.0 /);
});

test("an exercise goes out as a link, and its answer comes back as one", async (t) => {
  const lesson = "tests/formats/v2.lesson";
  const student = await visit(t, link(lesson));
  await student.sees("Pay, read the paper");
  assert.equal(student.page.url(), address);
  await student.presses("1 3 2");
  await student.sees("You wanted tea");
  await student.presses("u 1");
  await student.sees("Solved");
  const answer = await student.shares();
  assert.ok(answer.startsWith(`${address}#unravel-`));
  assert.equal(JSON.parse(unravel(["learn", lesson, "--check", answer, "--json"])).solved, true);

  const lecturer = await visit(t, link("mutex", "--view", "net"));
  await lecturer.sees("[Net]");
  await lecturer.page.goto(answer);
  await lecturer.sees("Solved");
});

test("a student who comes back by the link finds the steps, also after another link", async (t) => {
  const exercise = link("tests/formats/v2.lesson");
  const user = await visit(t, exercise);
  await user.presses("1 3 2");
  await Promise.all([user.page.waitForEvent("close"), user.page.close({ runBeforeUnload: true })]);
  await user.opensTab(exercise);
  assert.match(await user.sees("You began this lesson"), /You wanted tea/);
  await user.page.goto(link("mutex"));
  await user.sees("mutex");
  await user.presses("1");
  await user.page.goto(link("--lesson", "deadlock"));
  await user.sees("Lesson 9");
  await user.presses("1");
  await user.reloads();
  await user.page.goto(exercise);
  assert.match(await user.sees("You began this lesson"), /You wanted tea/);
  await user.presses("o End ArrowUp Enter");
  assert.match(await user.sees("Recent work"), /1 [^]*2 mutex/);
});

test("a model that was typed in a tab outlives it, and is still known to be unsaved", async (t) => {
  const user = await visit(t, link("a.b"));
  const other = user.page;
  await user.opensTab(link("thesis"));
  await user.presses("e . x F2 1");
  await user.sees("term* · 1 done");
  await Promise.all([user.page.waitForEvent("close"), user.page.close({ runBeforeUnload: true })]);
  user.page = other;
  await user.presses("1 1");
  await user.reloads();
  await user.opensTab(address);
  await user.sees("2 done");
  await user.page.getByRole("button", { name: "Recent" }).click();
  await user.sees("thesis.x");
  await user.presses("Enter o 1");
  await user.sees("Continue and lose them?");
});

test("each tab keeps its own work, and an idle one does not replace the latest", async (t) => {
  const user = await visit(t, link("a.b"));
  const idle = user.page;
  await user.reloads();
  await user.opensTab(address);
  await user.presses("e | c F2");
  await user.reloads();
  await idle.reload();
  await idle.waitForSelector("#screen div");
  assert.doesNotMatch(await idle.locator("#screen").textContent(), /c\.0/);
  await user.opensTab(address);
  await user.sees("a.b.0 | c.0");
});

test("dragging selects text, and a double click fires", async (t) => {
  const user = await visit(t, link("first.second"));
  const [x, y] = await user.pointAt("first.second.0");
  await user.page.mouse.move(x - 80, y);
  await user.page.mouse.down();
  await user.page.mouse.move(x + 90, y, { steps: 4 });
  await user.page.mouse.up();
  await user.presses("Control+c");
  assert.equal((await user.page.evaluate(() => navigator.clipboard.readText())).trim(), "first.second.0");
  await user.presses("1");
  await user.page.mouse.dblclick(...(await user.pointAt("2 ← first")));
  await user.sees("0 done");
});

test("a file with an error opens in the editor, at the error", async (t) => {
  const user = await visit(t);
  await user.drops({ "week1.ccs": "A = a..A;\nA" });
  await user.sees("Not opened");
  await user.presses("b F2");
  await user.sees("week1.ccs*");
  await user.presses("s");
  assert.deepEqual(await user.downloads("Enter"), { name: "week1.ccs", text: "A = a.b.A;\nA\n" });
});

test("a run is saved, and opens again by picker and by dropping", async (t) => {
  const user = await visit(t, link("handshake", "--do", "tau; b"));
  await user.presses("u s");
  const run = await user.downloads("Enter");
  assert.equal(run.name, "handshake.run");
  assert.match(unravel(["run", "-", "--summary"], run.text), /3 steps taken, 1 done/);

  const other = await visit(t);
  await other.chooses(run.name, run.text);
  await other.sees("after 3 steps");
  await other.chooses("windows.ccs", Buffer.from("\ufeffé.b | c\r\n", "utf16le"));
  await other.sees("é.b.0 | c.0");
  await other.drops({ [run.name]: run.text });
  await other.sees("a[1].b.0 | 'a[1].c.0");
  await other.drops({ "a.pdf": "%PDF-1.7" });
  await other.sees("a.pdf is not a text file");
});

test("a figure downloads, and is the terminal's", async (t) => {
  const user = await visit(t, link("fork", "--do", "tau; b; d"));
  await user.presses("x 7");
  const figure = await user.downloads("Enter");
  assert.equal(figure.name, "fork-causes.svg");
  assert.equal(figure.text, unravel(["causes", "fork", "--do", "tau; b; d", "--format", "svg"]));
});

test("the same seed gives the same run as in the terminal", async (t) => {
  const seed = "18446744073709551557";
  for (const model of ["scheduler", "hyman", "letters", "lost-update"]) {
    const user = await visit(t, link(model).replace("#", `?seed=${seed}#`));
    await user.presses("n ".repeat(40) + "s");
    const { text } = await user.downloads("Enter");
    const expected = unravel(["run", link(model, "--random", "40", "--seed", seed), "--json"]);
    assert.equal(unravel(["run", "-", "--json"], text), expected, model);
  }
});

test("questions are answered, and follow the steps", async (t) => {
  const user = await visit(t, link("philosophers", "--view", "questions"));
  await user.sees(/no +Table: always not deadlock/);
  await user.presses("Enter");
  await user.sees("Took 3 steps");
  await user.presses("a");
  await user.page.keyboard.type("deadlock\n");
  await user.sees(/yes +deadlock/);
  await user.presses("u");
  await user.sees(/no +deadlock/);
});

test("every released link opens", async (t) => {
  const expected = { "v1.link": "Solved", "v1-course.link": "Lesson 9", "v1-work.link": "A = a.b.(" };
  for (const [name, words] of Object.entries(expected)) {
    const fragment = readFileSync(join(ROOT, "tests/formats", name), "utf8").replace(/^[^#]*/, "");
    await (await visit(t, address + fragment.trim())).sees(words);
  }
});
