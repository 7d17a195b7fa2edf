// The page's size, and in every view: its text, its targets, and what axe-core says of it.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { FILE, LAPTOP, PHONE, ROOT, address, link, useBrowser, visit } from "./browser.js";

useBrowser();

test("the page is under 2.5 MB compressed", (t) => {
  const bytes = gzipSync(readFileSync(FILE)).length;
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes < 2_500_000, `${bytes} bytes`);
});

test("the page has our licence, with the notices of what it contains", async (t) => {
  const user = await visit(t);
  const { text } = await user.downloads(() => user.taps("Menu", "Licences"));
  for (const name of ["LICENSE", "NOTICE"]) assert.ok(text.includes(readFileSync(join(ROOT, name), "utf8")), name);
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "page/package.json"), "utf8"));
  for (const [name, version] of Object.entries(dependencies)) assert.ok(text.includes(`${name} ${version}`), name);
});

test("the bundled font has every glyph of the screen and the lessons", async (t) => {
  const texts = [
    "src/ui/app",
    "src/export/panes",
    "src/ui/terminal/tests/snapshots",
    "assets/lessons",
    "assets/examples",
  ].flatMap((folder) => {
    const names = readdirSync(join(ROOT, folder), { recursive: true });
    const own = names.filter((name) => name.includes(".") && !/tests.*\.rs$/.test(name));
    return own.map((name) => readFileSync(join(ROOT, folder, name), "utf8").split("#[cfg(test)]")[0]);
  });
  const glyphs = [...new Set(texts.join("").replace(/[\0-\x7f]/g, ""))].join("");
  assert.ok(glyphs.includes("τ") && glyphs.includes("⏎"));

  const user = await visit(t, link("a"));
  const session = await user.context.newCDPSession(user.page);
  await session.send("DOM.enable");
  await session.send("CSS.enable");
  for (const className of ["line", "line strong"]) {
    const show = (line, own) => Object.assign(line, own).getBoundingClientRect();
    await user.page.locator(".line").first().evaluate(show, { className, textContent: glyphs });
    const { root } = await session.send("DOM.getDocument");
    const { nodeId } = await session.send("DOM.querySelector", { nodeId: root.nodeId, selector: ".line" });
    const { fonts } = await session.send("CSS.getPlatformFontsForNode", { nodeId });
    assert.deepEqual(
      fonts.map((font) => [font.isCustomFont, font.glyphCount]),
      [[true, [...glyphs].length]],
    );
  }
});

/** In the page: text below 14 px, targets below 40 px on a touch screen, and what sticks out. */
function misfits(hasTouch) {
  const found = [];
  if (document.documentElement.scrollWidth > innerWidth) found.push("the page is too wide");
  for (const element of document.querySelectorAll("body *")) {
    const { width, height, right } = element.getBoundingClientRect();
    const name = `${element.tagName} ${element.textContent.slice(0, 30)}`;
    const hasText = [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
    // In a figure, a subscript is smaller than its letter.
    if (width === 0 || element.hasAttribute("font-size")) continue;
    const size = parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
    if (hasText && size < 13.99) found.push(`small text: ${name}`);
    if (!element.matches("button, input")) continue;
    if (hasTouch && Math.min(width, height) < 39.9) found.push(`small target: ${name}`);
    if (right > innerWidth + 1 && !element.closest(".signs")) found.push(`out of reach: ${name}`);
  }
  return found;
}

const DEVICES = {
  "a small phone, light": { ...PHONE, viewport: { width: 320, height: 568 }, colorScheme: "light" },
  "a phone on its side": { ...PHONE, viewport: { width: 740, height: 360 }, colorScheme: "light" },
  "a phone, dark": { ...PHONE, colorScheme: "dark" },
  "a laptop, light": { ...LAPTOP, colorScheme: "light" },
  "a laptop, dark": { ...LAPTOP, colorScheme: "dark" },
};

for (const [name, device] of Object.entries(DEVICES)) {
  test(`every view is legible and accessible on ${name}`, async (t) => {
    const user = await visit(t, address, { ...device, reducedMotion: "reduce" });
    await user.page.evaluate(axe.source);
    const faults = [];
    const check = async (where) => {
      const { violations } = await user.page.evaluate(() =>
        window.axe.run({ resultTypes: ["violations"], preload: false }),
      );
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      const broken = serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
      faults.push(
        ...[...broken, ...(await user.page.evaluate(misfits, device.hasTouch))].map((fault) => `${where}: ${fault}`),
      );
    };
    await check("the first screen");
    await user.goesTo(link("philosophers", "--random", "7", "--seed", "3"));
    for (const view of ["Net", "Causes", "Rule", "States", "Questions", "Step"]) {
      await user.taps(view);
      await user.sees(/^(?!.*Searching for the answer)/);
      await check(view);
    }
    for (const [button, close] of [
      ["Help"],
      ["Lessons"],
      ["My work"],
      ["Share"],
      ["Mark this state"],
      ["Edit", "Close the editor"],
    ]) {
      await user.taps("Menu");
      if (button === "Help") await check("Menu");
      await user.taps(button);
      await check(button);
      await user.taps(close ?? "Close");
    }
    await user.goesTo(link("phones", "--random", "4", "--seed", "3", "--view", "channels"));
    await check("Channels");
    for (const lesson of ["memory", "interleaving"]) {
      await (await user.goesTo(link("--lesson", lesson))).taps("Hint");
      await check(lesson);
      const { y, height } = await user.page.locator(".take").first().boundingBox();
      if (y + height > device.viewport.height) faults.push(`${lesson}: no step is in sight`);
    }
    await (await user.goesTo(link("assets/sheets/protocol.sheet"))).taps("Next", "Hint");
    await check("a question of a sheet");
    await user.taps("Answer");
    await user.types("always <a>tt");
    await check("its answer");
    await user.taps("Done", "Hand in");
    await check("handing in");
    assert.deepEqual(faults, []);
  });
}

test("a projector gets large text, and still the four panes", async (t) => {
  const user = await visit(t, link("handshake"), { viewport: { width: 1920, height: 1080 } });
  await user.taps("Menu", "projector", "Close");
  const sizes = await user.page
    .locator(".card .content")
    .evaluateAll((all) => all.map((one) => parseFloat(getComputedStyle(one).fontSize)));
  assert.ok(sizes.length === 4 && sizes.every((size) => size > 30), String(sizes));
});
