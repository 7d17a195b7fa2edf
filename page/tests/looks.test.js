// The folder's size, the font, the grid, the theme and the zoom.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { FOLDER, ROOT, link, useBrowser, visit } from "./browser.js";

useBrowser();

test("the folder is under 2 MB compressed", (t) => {
  const bytes = readdirSync(FOLDER).reduce((sum, name) => sum + gzipSync(readFileSync(join(FOLDER, name))).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes < 2_000_000, `${bytes} bytes`);
});

test("the page links to our licence, with the notices of what it contains", async (t) => {
  const { page } = await visit(t);
  const anchor = page.getByRole("link", { name: "Licences" });
  const text = await anchor.evaluate(async ({ href }) => (await fetch(href)).text());
  for (const name of ["LICENSE", "NOTICE"]) assert.ok(text.includes(readFileSync(join(ROOT, name), "utf8")), name);
});

test("the bundled font has every glyph of the screen and the lessons", async (t) => {
  const texts = ["src/ui/app", "src/ui/terminal", "src/export/panes", "assets/lessons", "assets/examples"].flatMap((folder) => {
    const names = readdirSync(join(ROOT, folder), { recursive: true });
    // The tests' snapshots add what the other modules put on the screen. Their code has foreign text.
    const own = names.filter((name) => name.includes(".") && !/tests.*\.rs$/.test(name));
    return own.map((name) => readFileSync(join(ROOT, folder, name), "utf8").split("#[cfg(test)]")[0]);
  });
  const glyphs = [...new Set(texts.join("").replace(/[\0-\x7f]/g, ""))].join("");
  assert.ok(glyphs.includes("τ") && glyphs.includes("⏎"));

  const user = await visit(t);
  const session = await user.context.newCDPSession(user.page);
  await session.send("DOM.enable");
  await session.send("CSS.enable");
  for (const className of ["", "bold"]) {
    await user.page
      .locator("#screen span")
      .first()
      .evaluate(
        (span, own) => {
          Object.assign(span, own).getBoundingClientRect();
        },
        { className, textContent: glyphs },
      );
    const { root } = await session.send("DOM.getDocument");
    const { nodeId } = await session.send("DOM.querySelector", { nodeId: root.nodeId, selector: "#screen span" });
    const { fonts } = await session.send("CSS.getPlatformFontsForNode", { nodeId });
    assert.deepEqual(
      fonts.filter((font) => !font.isCustomFont),
      [],
    );
    assert.equal(
      fonts.reduce((sum, font) => sum + font.glyphCount, 0),
      [...glyphs].length,
    );
  }
});

test("wide letters keep the grid", async (t) => {
  const user = await visit(t, link("茶.b | 'é.c"));
  await user.sees("茶");
  const ends = await user.page
    .locator("#screen div")
    .evaluateAll((rows) => rows.map((row) => row.lastChild.getBoundingClientRect().right));
  assert.ok(Math.max(...ends) - Math.min(...ends) < 0.1, `${ends}`);
});

test("the screen follows the window, and zooms", async (t) => {
  const user = await visit(t, link("handshake"), { viewport: { width: 1920, height: 1080 } });
  const columns = (pattern) => user.sees(new RegExp(`^.{${pattern}}\n`));
  await columns("170,199");
  await user.page.getByLabel("Larger text").click();
  await columns("150,175");
  await user.page.getByText("Projector").click();
  assert.match(await columns("80,90"), /^(.*\n){23,25}.*$/);
  await user.page.setViewportSize({ width: 640, height: 800 });
  await user.sees(/^(.{80,90}\n){40}/);
});

test("the theme is the window's, and every ink shows on it", async (t) => {
  const user = await visit(t);
  const luminance = (colour) => {
    const channels = colour.match(/\w\w/g).map((hex) => parseInt(hex, 16) / 255);
    const [r, g, b] = channels.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  for (const colorScheme of ["dark", "light"]) {
    await user.page.emulateMedia({ colorScheme });
    await user.page.waitForSelector(colorScheme === "dark" ? "html.dark" : "html:not(.dark)", { state: "attached" });
    const names = ["paper", "plain", "faint", "green", "red", "blue", "magenta", "teal"];
    const read = (names) => names.map((name) => getComputedStyle(document.body).getPropertyValue(`--${name}`));
    const [paper, ...inks] = (await user.page.evaluate(read, names)).map(luminance);
    assert.equal(paper > 0.5, colorScheme === "light");
    for (const ink of inks) assert.ok(Math.max(ink / paper, paper / ink) >= 4.5);
  }
});
