// A student works an exercise sheet by touch, and the terminal marks what they hand in.

import assert from "node:assert/strict";
import { test } from "node:test";
import { LAPTOP, PHONE, link, unravel, useBrowser, visit } from "./browser.js";

useBrowser();

const SHEET = "assets/new.sheet";
const handout = () => unravel(["sheet", SHEET, "--student", "s001", "-o", "-"]);

function linkToHandout() {
  const fragment = unravel(["link", "-"], handout()).trim();
  return link("a").replace(/#.*/, fragment);
}

const totalOf = (handIn) => JSON.parse(unravel(["mark", SHEET, "-", "--json"], handIn)).students[0].total;

async function answers(user, text) {
  await user.taps("Answer");
  await user.types(text);
  await user.taps("Done");
}

test("every kind of answer can be given on a phone, and handed in as a file or a link", async (t) => {
  const user = await visit(t, linkToHandout(), PHONE);
  await user.sees("Question 1 of 9");
  for (const text of [
    "Machine = coin.(tea.Machine + coin.cocoa.Machine);",
    "[coin]<tea>tt",
    "Early ~ Late\ntea.Early ~ tea.Late + cocoa.Late\ncocoa.Early ~ tea.Late + cocoa.Late",
    "<<tau>>[[cocoa]]ff",
    "a -coin-> b -tea-> a\nb -cocoa-> a",
  ]) {
    await answers(user, text);
    await user.sees("✓ Right");
    await user.taps("Next");
  }
  await user.taps("Answer");
  await user.takes("yes");
  await user.taps("Next", "Answer");
  await user.takes("left coin … tea.Early", "right cocoa");
  await user.taps("Question", "Next");
  await answers(user, "coin[1].tea | 'coin[1]");
  await user.taps("Next", "Answer");
  await user.takes("coin", "tea");
  await user.reloads();
  await user.taps("Answer");
  await user.takes("undo tea", "cocoa");
  await user.sees("✓✓✓✓✓✓✓✓✓");

  await user.taps("Question", "Hand in");
  await user.takes("as a file");
  const file = await user.downloads(() => user.taps("OK"));
  assert.equal(totalOf(file.text), 15);
  await user.taps("Hand in");
  await user.takes("as a link");
  assert.equal(totalOf(await user.page.getByLabel("The link").inputValue()), 15);
});

test("a wrong answer is explained as it is typed, and is still there in a new tab", async (t) => {
  const user = await visit(t, linkToHandout(), LAPTOP);
  await user.taps("Answer");
  await user.types("Machine = coin.(tea + coin.cocoa.(a\\a)");
  await user.sees("Line 1, column 16");
  await user.types(");");
  await user.sees("Counterexample");
  await user.taps("Show why");
  await user.sees("Took 3 steps");
  await user.taps("Question", "Step a process");
  await user.takes("Machine", "coin");
  await user.sees("coin[1]");
  await (await user.opensTab(linkToHandout())).sees("Your earlier answers are still here");
  await user.sees("Partly right");
});
