// Work is never lost. `src/ui/web/tests/keeping.rs` has more cases, without a browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PHONE, ROOT, address, link, unravel, useBrowser, visit } from "./browser.js";

useBrowser();

const stored = (user) => user.page.evaluate(() => ({ ...localStorage }));

test("two tabs on one model each keep theirs", async (t) => {
  const user = await visit(t);
  await user.presses("e");
  await user.types("thesis");
  await user.presses("F2");
  const first = user.page;
  await user.opensTab(address);
  await user.presses("e Control+a");
  await user.types("other");
  await user.presses("F2");
  await user.page.waitForFunction(() => Object.keys(localStorage).length === 2);
  await first.close();
  await user.taps("Menu", "My work", /^thesis/);
  await user.sees("thesis.0");
});

test("Back and Forward go between links, lessons and the text in the editor", async (t) => {
  const user = await visit(t, link("a.b"));
  await user.presses("1 e");
  await user.types(".(half");
  await user.goesTo(link("x.y"));
  await user.sees("x.y.0");
  await user.presses("L 1 1");
  for (const [way, words] of [
    ["goBack", "x.y.0"],
    ["goBack", "a.b.(half"],
    ["goForward", "x.y.0"],
    ["goForward", /1 done.*Lesson 1/],
  ]) {
    await user.page[way]();
    await user.sees(words);
  }
  await (await user.reloads()).sees(/1 done.*Lesson 1/);
  await user.page.goBack();
  await user.sees("x.y.0");
});

test("a game and the theme are there again in a new tab", async (t) => {
  const user = await visit(t, link("--lesson", "interleaving"), PHONE);
  await user.takes("fire left a");
  await user.taps("Menu", "dark");
  await (await user.opensTab(address)).sees("machine right a");
  assert.equal(await user.page.locator("html").getAttribute("data-theme"), "dark");
});

test("a piece is renamed, downloaded and deleted by touch", async (t) => {
  const user = await visit(t, link("mutex"), PHONE);
  await user.taps("Random", "Menu", "My work", "Rename mutex");
  await user.answers("week 3");
  await user.sees(/week 3 open now · 1 step · \w+ \d+, \d{4}/);
  const { name, text } = await user.downloads(() => user.taps("Download week 3"));
  assert.equal(name, "week-3.run");
  assert.match(unravel(["run", "-", "--summary"], text), /1 step taken/);
  await user.taps("Delete week 3", "Yes");
  assert.deepEqual(await stored(user), {});
  await user.taps("Start a new model");
  await user.sees("Type a process");
});

test("what each released page stored opens", async (t) => {
  for (const [name, words, count] of [
    ["v1.storage", "A = a.b.(", 3],
    ["v2.storage", "machine right a", 2],
  ]) {
    const user = await visit(t);
    const items = JSON.parse(readFileSync(join(ROOT, "tests/formats", name), "utf8"));
    await user.page.evaluate((items) => void Object.assign(localStorage, items), items);
    await (await user.opensTab(address)).sees(words);
    await (await user.opensTab(address)).taps("Menu", "My work");
    assert.equal(await user.page.locator(".pieces li").count(), count);
    assert.equal((await stored(user))["unravel.recent"], undefined);
    assert.equal((await stored(user))["unravel.progress"], items["unravel.progress"]);
  }
});

test("progress that cannot be read is told of, and set aside", async (t) => {
  const user = await visit(t);
  await user.page.evaluate(() => localStorage.setItem("unravel.progress", "unravel progress 9"));
  await (await user.opensTab(address)).presses("L");
  await user.sees("progress could not be read");
  await user.presses("1 1 1 u u");
  assert.equal((await stored(user))["unravel.progress.old1"], "unravel progress 9");
});

test("a full storage is told of, and the first version's work stays in it", async (t) => {
  const user = await visit(t);
  const old = link("a.b", "--do", "a").replace(address, "");
  await user.page.evaluate((old) => {
    localStorage.setItem("unravel.work", old);
    for (let size = 2 ** 22, number = 0; size >= 1;) {
      try {
        localStorage.setItem(`other${number++}`, "x".repeat(size));
      } catch {
        size /= 2;
      }
    }
  }, old);
  await (await user.opensTab(address)).sees(/will be lost.*a\[1\]\.b\.0/);
  assert.equal((await stored(user))["unravel.work"], old);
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
  await (await user.opensTab(link("a.b"))).presses("1");
  await user.sees("will be lost if you leave it");
  assert.equal(await user.shares(), link("a.b", "--do", "a"));
});
