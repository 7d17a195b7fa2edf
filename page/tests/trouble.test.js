// The page under bad input, long searches, and a browser that refuses things.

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
    [packed("unravel link 1\ncourse nowhere"), "no lesson `nowhere`"],
  ];
  for (const [url, message] of refusals) {
    await user.page.goto(url);
    assert.match(await user.sees(message), /a\[1\]\.b\.0/);
  }
});

test("what is within the limits opens in every view", async (t) => {
  const nested = (open, inner, close) => open.repeat(990) + inner + close.repeat(990);
  const model = `A(n) = 'v(${nested("(1 + ", "n", ")")}).${nested("(a.", "0", " | b)")}; A(1)`;
  const question = `question\n| ${nested("(tt and ", "tt", ")")}`;
  const user = await visit(t, packed(`unravel link 1\nfile deep\n| ${model}\n${question}`));
  await user.presses("1 1 1");
  for (const view of ["Net", "Causes", "Rule", "States", "Questions"]) {
    await user.presses("Tab");
    await user.sees(`[${view}]`);
  }
  await user.sees(/yes +\(tt and/);
});

test("a link's text stays text", async (t) => {
  const markup = `<img src=x onerror="document.title='run'">`;
  const lesson = ["unravel lesson 1", `title ${markup}`, "model a", `task </span><b>\u001b[2J\u202e`, "goal finished"];
  const user = await visit(t, packed(`unravel link 1\nlesson x\n${lesson.map((line) => `| ${line}`).join("\n")}`));
  assert.doesNotMatch(await user.sees(markup), /[\u001b\u202e]/);
  await user.sees("</span><b>");
  assert.equal(await user.page.locator("img, b").count(), 0);
  assert.equal(await user.page.title(), `${markup} · Unravel`);
});

test("a long search keeps the page alive, and is cancelled", async (t) => {
  const user = await visit(t, link(ENDLESS));
  await user.presses("d");
  await user.sees(/\d,\d{3} states so far/);
  await user.presses("Tab");
  await user.sees(/\[Net\][^]*states so far/);
  await user.presses("Escape");
  await user.sees("The search is cancelled");
});

test("a long question keeps the page alive, and its worker ends with it", async (t) => {
  const user = await visit(t, link(ENDLESS));
  const asks = async (question) => {
    await user.presses("a");
    await user.page.keyboard.type(`${question}\n`);
  };
  const [worker] = await Promise.all([user.page.waitForEvent("worker"), asks("always not deadlock")]);
  await asks("<a0>tt");
  await user.sees(/… +always not deadlock[^]*yes +<a0>tt/);
  await Promise.all([worker.waitForEvent("close"), user.presses("ArrowUp D")]);
  await user.sees("Removed");
});

test("a link or a file asks before it takes the place of edits", async (t) => {
  const user = await visit(t, link("a.b"));
  await user.presses("e . c");
  await user.drops({ "other.ccs": "x.y" });
  await user.sees("Continue and lose them?");
  await user.presses("n");
  await user.page.goto(link("x.y"));
  await user.sees("Continue and lose them?");
  await user.presses("n Control+s");
  await user.sees("a.b.c.0");
});

test("what was stored and cannot be read is told of, and set aside", async (t) => {
  const user = await visit(t);
  const newer = packed("unravel link 9").replace(address, "");
  const stored = { "unravel.work": newer, "unravel.progress": "unravel progress 9" };
  await user.page.evaluate((stored) => Object.assign(localStorage, stored) && null, stored);
  await user.opensTab(address);
  await user.sees("cannot be opened");
  await user.presses("L");
  await user.sees("progress could not be read");
  await user.presses("Enter 1 1 u u");
  await user.reloads();
  const kept = await user.page.evaluate(() => ({ ...localStorage }));
  for (const [key, text] of Object.entries(stored)) assert.equal(kept[`${key}.old1`], text);
});

test("work that is too large for a link is said not to be kept", async (t) => {
  const user = await visit(t);
  await user.chooses("large.ccs", `* ${randomBytes(1_600_000).toString("base64")}\na.b`);
  await user.page.getByText("will be lost if you reload, because it is too large").waitFor();
});

test("without storage or a clipboard, the page works and says so", async (t) => {
  const user = await visit(t);
  await user.context.addInitScript(() => {
    const refuse = {
      get: () => {
        throw new DOMException("denied");
      },
    };
    Object.defineProperties(window, { localStorage: refuse, sessionStorage: refuse });
    Object.defineProperty(navigator, "clipboard", { value: undefined });
  });
  await user.opensTab(link("a.b"));
  await user.presses("1");
  await user.page.getByText("will be lost if you reload").waitFor();
  await user.presses("y");
  assert.equal(await user.page.locator("dialog textarea").inputValue(), link("a.b", "--do", "a"));
});
