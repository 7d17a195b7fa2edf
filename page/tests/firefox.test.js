// What differs between browsers, in Firefox: workers, the editor, figures, storage and the history.
// Puppeteer drives an ordinary Firefox, through WebDriver BiDi. Playwright needs a build of its own.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { FILE, address, close, find, link, serve } from "./browser.js";

let browser;

before(async () => {
  await serve();
  browser = await puppeteer.launch({ browser: "firefox", executablePath: find("FIREFOX", ["firefox", "firefox-esr"]) });
});

after(async () => {
  await browser?.close();
  await close();
});

async function opens(t, url) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  t.after(() => assert.deepEqual(errors, []));
  await page.setViewport({ width: 1280, height: 760 });
  await page.goto(url);
  const sees = (words) =>
    page.waitForFunction(
      (words) => document.body.innerText.replace(/\s+/g, " ").includes(words),
      { polling: 30 },
      words,
    );
  const reloads = async (kept) => {
    const has = (kept) => Object.values(localStorage).some((piece) => piece.includes(kept));
    await page.waitForFunction(has, { polling: 30 }, kept);
    await page.reload();
  };
  return { page, sees, reloads, clicks: (selector) => page.locator(selector).click() };
}

test("steps, figures, questions, the editor and the history work in Firefox", async (t) => {
  const { page, sees, reloads, clicks } = await opens(t, link("philosophers", "--view", "questions"));
  await sees("no Table: always not deadlock");
  await clicks(".fires .take");
  await clicks(".tabs ::-p-text(Net)");
  await clicks(".box[data-undoes]");
  await sees("0 done");
  await clicks(".tabs ::-p-text(Step)");
  await page.keyboard.press("e");
  await page.waitForFunction(() => document.activeElement.matches(".editor-text"));
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.type("tea.(cake");
  await sees("never closed");
  await page.keyboard.type(")");
  await sees("tea.cake.0");
  await clicks(".fires .take");
  await reloads("1 step and your edits");
  await sees("tea[1].cake.0");
  await page.keyboard.type("L1");
  await sees("Lesson 1 of");
  await page.evaluate(() => history.back());
  await sees("tea[1].cake.0");
});

test("the one file works from a disk in Firefox", async (t) => {
  const url = link("philosophers", "--view", "questions").replace(address, pathToFileURL(FILE).href);
  const { page, sees, reloads } = await opens(t, url);
  await sees("no Table: always not deadlock");
  await page.keyboard.press("1");
  await reloads("1 step");
  await sees("1 done");
});
