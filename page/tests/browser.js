// Serves `target/web` on loopback as the plainest file server would, and opens it in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FOLDER = join(ROOT, "target/web");
const UNRAVEL = process.env.UNRAVEL ?? join(ROOT, "target/debug/unravel");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
// The page must not mind where it is hosted.
const PLACE = "/course/unravel/";
const PATIENCE = 30_000;

let server, browser;
export let address;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  return process.env.CHROMIUM ?? paths.find(existsSync) ?? assert.fail("no Chromium on PATH; set CHROMIUM");
}

export async function launch() {
  server = createServer((request, response) => {
    const { pathname } = new URL(request.url, address);
    const file = join(FOLDER, pathname.slice(PLACE.length) || "index.html");
    if (!pathname.startsWith(PLACE) || !existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" });
    response.end(readFileSync(file));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  address = `http://127.0.0.1:${server.address().port}${PLACE}`;
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-quic"] });
}

export async function close() {
  await browser?.close();
  server.close();
}

export function useBrowser() {
  before(launch);
  after(close);
}

/** What the terminal program prints. */
export function unravel(args, input) {
  return execFileSync(UNRAVEL, args, { cwd: ROOT, encoding: "utf8", input, stdio: "pipe", maxBuffer: 2 ** 26 });
}

export const link = (...args) => unravel(["link", "--page", address, ...args]).trim();

/** One person with a browser of their own. At the end of `test`, the page must have met no error. */
export async function visit(test, url = address, options = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport: { width: 1000, height: 600 }, permissions, ...options });
  const visitor = new Visitor(context);
  test.after(async () => {
    await context.close();
    assert.deepEqual(visitor.troubles, []);
  });
  return visitor.opensTab(url);
}

class Visitor {
  troubles = [];

  constructor(context) {
    this.context = context;
    context.on("request", (request) => {
      const url = request.url().replace(/^blob:/, "");
      if (new URL(url).origin !== new URL(address).origin) this.troubles.push(`it asked for ${url}`);
    });
    context.on("weberror", (error) => this.troubles.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && this.troubles.push(message.text()));
  }

  async opensTab(url) {
    this.page = await this.context.newPage();
    await this.page.goto(url);
    await this.page.waitForSelector("#screen div");
    return this;
  }

  async reloads() {
    await this.page.reload();
    await this.page.waitForSelector("#screen div");
  }

  rows() {
    return this.page.locator("#screen div").allTextContents();
  }

  async text() {
    return (await this.rows()).join("\n");
  }

  /** Waits until the screen has `words`, or matches them. */
  async sees(words) {
    for (const end = Date.now() + PATIENCE; ; await sleep(15)) {
      const text = await this.text();
      if (typeof words === "string" ? text.includes(words) : words.test(text)) return text;
      assert.ok(Date.now() < end, `no ${words} in:\n${text}`);
    }
  }

  /** Keys as Playwright names them, with spaces between. */
  async presses(keys) {
    for (const key of keys.split(" ")) await this.page.keyboard.press(key);
  }

  async pastes(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.presses("Control+v");
  }

  /** The middle of the first place where `words` show. */
  async pointAt(words) {
    await this.sees(words);
    // A frame replaces the spans of a row, so they are found and measured in one task of the page.
    const point = await this.page.evaluate((words) => {
      const row = [...document.querySelectorAll("#screen div")].find((row) => row.textContent.includes(words));
      if (!row) return null;
      const text = row.textContent;
      const first = row.firstElementChild.getBoundingClientRect();
      const cell = (row.lastElementChild.getBoundingClientRect().right - first.x) / text.length;
      return [first.x + (text.indexOf(words) + words.length / 2) * cell, first.y + first.height / 2];
    }, words);
    return point ?? this.pointAt(words);
  }

  async clicks(words) {
    await this.page.mouse.click(...(await this.pointAt(words)));
  }

  async downloads(keys) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.presses(keys)]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  async chooses(name, buffer) {
    const waiting = this.page.waitForEvent("filechooser");
    await this.page.getByRole("button", { name: "Open" }).click();
    await (await waiting).setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(buffer) });
  }

  async drops(files) {
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await this.page.dispatchEvent("#screen", "drop", { dataTransfer });
  }

  async shares() {
    await this.presses("y");
    await this.sees("is on the clipboard");
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}
