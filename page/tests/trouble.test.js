// The page under bad input and long tasks.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { address, link, useBrowser, visit } from "./browser.js";

useBrowser();

const packed = (text) => `${address}#unravel-${deflateSync(text).toString("base64url")}Z`;
const ofModel = (model) => packed(`unravel link 1\nfile model\n| ${model}`);
const ENDLESS = Array.from({ length: 40 }, (_, i) => `(rec X. a${i}.b.X)`).join(" | ");

test("a bad link gets its message, and the work is kept", async (t) => {
  const user = await visit(t, link("a.b", "--do", "a"));
  const refusals = [
    [link("mutex").slice(0, -40), "link is damaged"],
    [`${address}#top`, "is not a link to a model"],
    [packed("unravel link 9"), "from a newer version"],
    [packed("a".repeat(2 ** 24 + 1)), "limit of 16 MiB"],
    [ofModel("(".repeat(2000) + "a" + ")".repeat(2000)), "limit of 1,000"],
    [packed("unravel link 1\ncourse nowhere"), "no lesson nowhere"],
  ];
  for (const [url, message] of refusals) {
    await user.goesTo(url);
    assert.match(await user.sees(message), /a\[1\]\.b\.0/);
  }
  await (await user.reloads()).sees("a[1].b.0");
});

test("what is within the limits opens in every view", async (t) => {
  const nested = (open, inner, close) => open.repeat(990) + inner + close.repeat(990);
  const model = `A(n) = 'v(${nested("(1 + ", "n", ")")}).${nested("(a.", "0", " | b)")}; A(1)`;
  const question = `question\n| ${nested("(tt and ", "tt", ")")}`;
  const user = await visit(t, packed(`unravel link 1\nfile deep\n| ${model}\n${question}`));
  await user.presses("1 1 1");
  for (const view of ["Net", "Causes", "Rule", "States", "Questions"]) {
    await user.taps(view);
    await user.page.getByRole("heading", { name: view }).waitFor();
  }
  await user.sees(/3 done.*yes \(tt and/);
});

test("a user's text stays text, and the policy lets nothing else run or load", async (t) => {
  const markup = `<img src=x onerror="document.title='run'">`;
  const lesson = ["unravel lesson 1", `title ${markup}`, "model a", `task </span><b>\u001b[2J\u202e`, "goal finished"];
  const user = await visit(t, packed(`unravel link 1\nlesson x\n${lesson.map((line) => `| ${line}`).join("\n")}`));
  const shown = await user.sees(markup);
  assert.ok(shown.includes("</span><b>") && !shown.includes("\u001b") && !shown.includes("\u202e"));
  assert.equal(await user.page.title(), `${markup} · Unravel`);
  const id = "&lt;/text>&lt;image href='x'/>";
  await user.drops({
    "n.pnml": `<pnml><net id="n"><place id="p" initialMarking="1"/><transition id="${id}"/><arc source="p" target="${id}"/></net></pnml>`,
  });
  await user.page.locator(".of-figure .text", { hasText: "</text>" }).first().waitFor();
  assert.equal(await user.page.locator("img, b, image").count(), 0);

  const refused = await user.page.evaluate(async () => {
    document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
    return [window.ran, await fetch(location.href).catch(() => "refused")];
  });
  assert.deepEqual(refused, [undefined, "refused"]);
  user.troubles = user.troubles.filter((trouble) => !trouble.includes("Content Security Policy"));
});

test("a long search is cancelled", async (t) => {
  const user = await visit(t, link(ENDLESS));
  await user.page.keyboard.press("d");
  await user.sees(/\d,\d{3} states so far/);
  await user.taps("Cancel the search");
  await user.sees("The search is cancelled");
});

test("a long question holds up no other, and its worker ends with it", async (t) => {
  const user = await visit(t, link(ENDLESS));
  const asks = async (question) => {
    await user.presses("a");
    await user.answers(question);
  };
  const [worker] = await Promise.all([user.page.waitForEvent("worker"), asks("always not deadlock")]);
  await asks("<a0>tt");
  await user.sees(/… always not deadlock.*yes <a0>tt/);
  await Promise.all([worker.waitForEvent("close"), user.presses("ArrowUp D")]);
  await user.sees("Removed");
});

test("a worker that fails to start is tried again", async (t) => {
  const user = await visit(t, link("a"));
  await user.page.evaluate(() => {
    const Real = Worker;
    window.Worker = function () {
      window.Worker = Real;
      return new Real(URL.createObjectURL(new Blob(["onmessage = () => postMessage({ error: 'no memory' })"])));
    };
  });
  await user.presses("a");
  await user.answers("<a>tt");
  await user.sees("yes <a>tt");
});

test("reading a large model is cancelled, and the work is still there", async (t) => {
  const user = await visit(t, link("a.b"));
  // The list of examples is open, so Cancel must come over that.
  await user.presses("1 o");
  await user.drops({ "large.ccs": "a.".repeat(1_900_000) + "0" });
  await user.sees("Working…");
  await user.touches(user.page.getByRole("button", { name: "Cancel" }));
  await user.presses("1");
  await user.sees(/Cancelled.*a\[1\]\.b\[2\]\.0/);
});

test("work that is too large to store is said not to be kept", async (t) => {
  const user = await visit(t);
  await user.drops({ "large.ccs": `* ${randomBytes(1_600_000).toString("base64")}\na.b` });
  await user.sees("will be lost if you leave it, because it is too large");
});
