// The page as a student and a lecturer use it, with a mouse, a keyboard and a finger.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { FILE, LAPTOP, PHONE, ROOT, address, link, unravel, useBrowser, visit } from "./browser.js";

useBrowser();

const sceneOf = (user) => user.page.locator(".of-figure > svg > g");
const scaleOf = (user) => sceneOf(user).evaluate((scene) => scene.getCTM().a);

test("a synchronisation is stepped and undone, by key and by mouse", async (t) => {
  const user = await visit(t);
  await user.presses("Enter 3");
  await user.sees("a[1].b.0 | 'a[1].c.0");
  await user.presses("u");
  await user.takes("fire a");
  await user.sees("a[1].b.0 | 'a.c.0");
  // After a click, Enter is still for the selection.
  await user.taps("Causes");
  await user.presses("Enter [");
  await user.sees(/2 done.*Key places/);
});

test("a double click takes one step", async (t) => {
  const user = await visit(t, link("a.b.c"));
  await user.row("fire a").dblclick({ delay: 60 });
  assert.match(await (await user.waits()).text(), /1 done/);
});

test("pointing at a thing lights it up in every pane", async (t) => {
  const user = await visit(t, link("a.b | c"));
  const lit = async (thing) => {
    const { x, y, width, height } = await thing.boundingBox();
    await user.page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
    await user.waits();
    return user.page
      .locator(".card-process .selected, .card-memories .selected, .take .selected, .text[data-light=selected]")
      .evaluateAll((all) => all.map((one) => one.textContent.trim()));
  };
  const all = (action) => [action, action, action, `⟨*,${action},0⟩`, action];
  assert.deepEqual(await lit(user.page.locator(".card-process .prefix", { hasText: "c" })), all("c"));
  assert.deepEqual(await lit(user.page.locator(".text[data-fires]", { hasText: "a" })), all("a"));
  assert.deepEqual(await lit(user.row("fire c")), all("c"));
});

test("a tap near a transition fires or undoes it, in each figure", async (t) => {
  for (const view of ["net", "causes", "states"]) {
    const user = await visit(t, link("a.b", "--view", view), PHONE);
    for (const [mark, outcome] of [
      ["data-fires", "1 done"],
      ["data-undoes", "0 done"],
    ]) {
      const { x, y, height } = await user.page.locator(`[${mark}]:is(.box, .circle)`).first().boundingBox();
      await user.page.touchscreen.tap(x - 12, y + height / 2);
      await user.sees(outcome);
    }
  }
});

test("a tap on a channel sends along it, and the new link appears", async (t) => {
  const user = await visit(t, link("printer", "--view", "channels"), PHONE);
  const links = () => user.page.locator(".of-figure .line.ink-key :is(path, line)").count();
  const before = await links();
  await user.sees("The selected step gives job to Ann.");
  const { x, y, width, height } = await user.page.locator(".box[data-fires]").first().boundingBox();
  await user.page.touchscreen.tap(x + width / 2, y + height / 2);
  await user.sees("1 done");
  assert.equal(await links(), before + 1);
});

test("a figure is dragged and pinched, and that fires nothing", async (t) => {
  const user = await visit(t, link("handshake", "--view", "net"), PHONE);
  const session = await user.context.newCDPSession(user.page);
  const gesture = async (from, to) => {
    const points = (all) => all.map(([x, y], id) => ({ x, y, id }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: points(from) });
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: points(to) });
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  const scale = await scaleOf(user);
  await gesture(
    [
      [170, 350],
      [210, 350],
    ],
    [
      [120, 350],
      [260, 350],
    ],
  );
  assert.ok((await scaleOf(user)) > 2 * scale);
  const before = await sceneOf(user).getAttribute("transform");
  await gesture([[200, 350]], [[120, 300]]);
  assert.notEqual(await sceneOf(user).getAttribute("transform"), before);
  await user.taps("Show all");
  assert.ok((await scaleOf(user)) <= scale);
  await user.sees("0 done");
});

test("tokens move, unless reduced motion is asked for", async (t) => {
  for (const [reducedMotion, tokens] of [
    ["no-preference", 3],
    ["reduce", 0],
  ]) {
    const user = await visit(t, link("a", "--view", "net"), { ...LAPTOP, reducedMotion });
    await sceneOf(user).evaluate((scene) => {
      window.moved = 0;
      const count = (changes) =>
        (window.moved += changes.filter(({ addedNodes }) => addedNodes[0]?.matches(".moving")).length);
      new MutationObserver(count).observe(scene, { childList: true });
    });
    await user.presses("1");
    assert.equal(await user.page.evaluate(() => window.moved), tokens);
  }
});

test("figures download as SVG, PNG and TikZ, and an export is the terminal's", async (t) => {
  const user = await visit(t, link("fork", "--do", "tau; b; d", "--view", "net"));
  for (const [format, name, start] of [
    ["SVG", "fork-net.svg", /^<svg/],
    ["PNG", "fork-net.png", /^.PNG/],
    ["TikZ", "fork-net.tex", /tikzpicture/],
  ]) {
    const file = await user.downloads(() => user.taps("Download the figure", new RegExp(`^${format}`)));
    assert.equal(file.name, name);
    assert.match(file.text, start);
    assert.ok(file.bytes.length > 3000);
  }
  await user.presses("x 7");
  const figure = await user.downloads(() => user.presses("Enter"));
  assert.equal(figure.text, unravel(["causes", "fork", "--do", "tau; b; d", "--format", "svg"]));
  await user.taps("Step", "Menu", "Export");
  await user.takes("this view as SVG");
  assert.match((await user.downloads(() => user.taps("OK"))).text, />Transitions</);
});

test("a lecture by touch: marks, captions, a replay, a search and irreversible actions", async (t) => {
  const user = await visit(t, link("booking"), PHONE);
  await user.takes("fire τ(seat)");
  await user.taps("Menu", "Mark this state");
  await user.answers("seated");
  await user.taps("Menu", "Write a caption");
  await user.answers("The seat is booked.");
  await user.taps("Menu", "Go to a deadlock");
  await user.sees("Deadlock");
  await user.taps("Menu", "Marks and branches");
  await user.takes("seated");
  await user.sees("1 done");
  await user.taps("Menu", "Go to an action");
  await user.answers("pay");
  await user.takes("fire pay");
  await user.taps("Menu", "Irreversible actions");
  await user.answers("pay");
  await user.sees("Made pay irreversible");
  await user.taps("Undo");
  assert.match(await user.text(), /4 done/);
  await user.taps("Menu", "Replay", "Next");
  await user.sees(/step 1 of.*The seat is booked/);
  await user.taps("Previous", "Menu", "ccs");
  assert.doesNotMatch(await user.sees("level ccs"), /Memories/);
});

test("everything is reached by the keyboard alone", async (t) => {
  const user = await visit(t, link("a | b"));
  const focused = () => user.page.evaluate(() => document.activeElement.textContent);
  const tabsTo = async (words) => {
    for (let presses = 0; !words.test(await focused()) || presses === 0; presses++) {
      assert.ok(presses < 60, `Tab never reaches ${words}`);
      await user.presses("Tab");
    }
  };
  await tabsTo(/^▸1→a/);
  await user.presses("ArrowDown");
  assert.match(await focused(), /^▸2→b/);
  await user.presses("Enter");
  await user.sees("a.0 | b[1].0");
  await tabsTo(/^Menu$/);
  await user.presses("Enter");
  await tabsTo(/^Mark this state/);
  await user.presses("Enter");
  await user.types("here\n");
  await user.sees("Marked this state as here");
  await user.presses("? ]");
  await user.sees("Level ccs");
  await user.presses("Escape e Escape");
  assert.equal(await user.page.locator("dialog, .editor").count(), 0);
});

test("the editor marks errors as one types, beside the live result", async (t) => {
  const user = await visit(t);
  await user.presses("e");
  await user.types("Café = münze.'tee.Café;\nGast = 'münze.(tee");
  await user.sees("Line 2: this bracket is never closed");
  assert.equal(await user.page.locator(".cm-lintRange-error").textContent(), "(");
  assert.equal(await user.page.locator(".editor-text .constant").first().textContent(), "Café");
  await user.types(");\nCafé | Gast");
  await user.sees("No errors");
  await user.takes("fire τ(münze)");
  await user.sees(/1 done.*This is the model that runs/);
  // The next edit shows with the step that was taken, and all of it can be undone.
  await user.page.locator(".cm-line").last().click();
  await user.types(" | extra");
  await user.row("fire extra").waitFor();
  await user.row("undo τ(münze)").waitFor();
  await user.presses("Control+z Control+z Control+z Control+z Control+z Control+z");
  await user.sees("Type a process");
});

test("keys that are typed ahead reach the editor and a dialog, in order", async (t) => {
  for (const delay of [0, 10, 25]) {
    const user = await visit(t, link("a"));
    await user.page.keyboard.type("mletters\ne.bcdefghijk", { delay });
    await user.sees(/No errors.*a\.bcdefghijk\.0/);
    await user.taps("Menu", "Marks and branches");
    await user.row("letters").waitFor();
  }
});

test("a long list is paged through in both directions", async (t) => {
  const user = await visit(t, link(Array.from({ length: 150 }, (_, number) => `a${number}`).join(" + ")), PHONE);
  for (const [button, row] of [
    ["↓ More", "fire a149"],
    ["↑ More", "fire a0"],
  ]) {
    for (let times = 0; times < 2; times++)
      await user.touches(user.page.locator(".card-transitions").getByRole("button", { name: button }));
    await user.row(row).waitFor();
  }
});

test("an input method composes in the editor, and Ctrl-S runs on a Cyrillic layout", async (t) => {
  const user = await visit(t);
  await user.presses("e");
  const session = await user.context.newCDPSession(user.page);
  await session.send("Input.imeSetComposition", { text: "ちゃ", selectionStart: 2, selectionEnd: 2 });
  await user.sees("ちゃ");
  await session.send("Input.insertText", { text: "茶" });
  await user.types(".b");
  await session.send("Input.dispatchKeyEvent", {
    type: "keyDown",
    key: "ы",
    code: "KeyS",
    windowsVirtualKeyCode: 83,
    modifiers: 2,
  });
  await user.sees(/This is the model that runs.*茶\.b\.0/);
});

test("on a phone the editor is left by touch, and a cancelled text comes back", async (t) => {
  const user = await visit(t, link("a"), PHONE);
  await user.taps("Menu", "Edit", "|", "'");
  await user.taps("Run");
  await user.sees("Not accepted");
  await user.taps("Cancel the edit", "Menu", "Edit", "Cancelled text");
  await user.presses("End a");
  await user.taps("Run");
  await user.sees("a.0 | 'a.0");
});

test("an exercise goes out as a link, and its answer comes back as one", async (t) => {
  const lesson = "tests/formats/v2.lesson";
  const student = await visit(t, link(lesson));
  assert.equal(student.page.url(), address);
  await student.presses("1 3 2");
  await student.sees("You wanted tea");
  await student.presses("u 1");
  const answer = await student.shares();
  assert.equal(await student.page.evaluate(() => navigator.clipboard.readText()), answer);
  assert.equal(JSON.parse(unravel(["learn", lesson, "--check", answer, "--json"])).solved, true);
  const lecturer = await visit(t, link("mutex"));
  await (await lecturer.goesTo(answer)).sees("Solved");
});

test("a run is saved, and opens again by picker and by dropping", async (t) => {
  const user = await visit(t, link("handshake", "--do", "tau; b"));
  await user.presses("u s");
  const run = await user.downloads(() => user.presses("Enter"));
  assert.match(unravel(["run", "-", "--summary"], run.text), /3 steps taken, 1 done/);

  const [chooser] = await Promise.all([user.page.waitForEvent("filechooser"), user.taps("Menu", "Open a file")]);
  await chooser.setFiles({
    name: "windows.ccs",
    mimeType: "text/plain",
    buffer: Buffer.from("\ufeffé.b | c\r\n", "utf16le"),
  });
  await user.sees("é.b.0 | c.0");
  await user.drops({ [run.name]: run.text });
  await user.sees("a[1].b.0 | 'a[1].c.0");
  await user.drops({ "a.pdf": "%PDF-1.7" });
  await user.sees("a.pdf is not a text file");
  await user.drops({ "week1.ccs": "A = a..A;\nA" });
  await user.sees("Not opened");
  await user.presses("b F2 s");
  const { name, text } = await user.downloads(() => user.presses("Enter"));
  assert.deepEqual([name, text], ["week1.ccs", "A = a.b.A;\nA\n"]);
});

test("the same seed gives the same run as in the terminal", async (t) => {
  const seed = "18446744073709551557";
  for (const model of ["peterson", "hyman", "letters", "lost-update"]) {
    const user = await visit(t, link(model).replace("#", `?seed=${seed}#`));
    await user.types("n".repeat(40) + "s");
    const { text } = await user.downloads(() => user.presses("Enter"));
    const expected = unravel(["run", link(model, "--random", "40", "--seed", seed), "--json"]);
    assert.equal(unravel(["run", "-", "--json"], text), expected, model);
  }
});

test("questions are answered, and follow the steps", async (t) => {
  const user = await visit(t, link("philosophers", "--view", "questions"));
  await user.sees("no Table: always not deadlock");
  await user.taps("Enter");
  await user.sees("Took 3 steps");
  await user.presses("a");
  await user.types("deadlock and\n");
  await user.page.locator("input[aria-invalid=true]").waitFor();
  await user.answers("deadlock");
  await user.sees("yes deadlock");
  await user.presses("u");
  await user.sees("no deadlock");
});

test("every released link opens", async (t) => {
  const expected = {
    "v1.link": "Solved",
    "v1-course.link": "Lesson 9",
    "v1-work.link": "A = a.b.(",
    "v2.link": "level",
  };
  for (const [name, words] of Object.entries(expected)) {
    const fragment = readFileSync(join(ROOT, "tests/formats", name), "utf8").replace(/^[^#]*/, "");
    await (await visit(t, address + fragment.trim())).sees(words);
  }
});

test("the one file works from a disk, offline", async (t) => {
  const file = pathToFileURL(FILE).href;
  const user = await visit(t, link("philosophers", "--view", "questions").replace(address, file), {
    ...LAPTOP,
    offline: true,
  });
  await user.sees("no Table: always not deadlock");
  await user.presses("1");
  await (await user.opensTab(file)).sees("1 done");
});
