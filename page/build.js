// Puts the whole page in one file. `cargo run -p build-page` runs this, once it has made the parts.
//
// The program and the fonts are gzipped, so the file is small even from a server that compresses nothing.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipAsync } from "@gfx/zopfli";
import { build } from "esbuild";

const here = import.meta.dirname;
const parts = join(here, "../target/page-parts");
const folder = join(here, "../target/web");
const read = (path) => readFileSync(join(here, path), "utf8");

/** The packages that the bundles have code of. */
const packages = new Set();

async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: [entry],
    alias: { "unravel-wasm": join(parts, "unravel.js") },
    target: ["chrome111", "firefox121", "safari16.4"],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const name = /^node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1];
    if (name) packages.add(name);
  }
  return outputFiles[0].text;
}

function notice(name) {
  const file = readdirSync(join(here, "node_modules", name)).find((file) => /^licen[cs]e/i.test(file));
  if (!file) throw new Error(`the package ${name} has no licence file`);
  const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
  return `${"=".repeat(80)}\n${name} ${version}, in the page\n\n${read(`node_modules/${name}/${file}`)}`;
}

const [script, worker, style] = await Promise.all(["src/main.tsx", "src/worker.ts", "src/style/page.css"].map(bundle));
if (/<\/script|<!--/i.test(script)) throw new Error("the script would end its own element");
const licences = [read("../LICENSE"), read("../NOTICE"), ...[...packages].sort().map(notice)].join("\n");

const packed = {
  program: readFileSync(join(parts, "unravel_bg.wasm")),
  regular: readFileSync(join(parts, "regular.ttf")),
  bold: readFileSync(join(parts, "bold.ttf")),
  worker,
  licences,
};
const elements = [];
for (const [name, bytes] of Object.entries(packed)) {
  // Zopfli writes ordinary gzip, and some percent less of it than zlib does.
  const gzipped = Buffer.from(await gzipAsync(Buffer.from(bytes), { numiterations: 3 }));
  elements.push(`<script type="application/gzip" id="packed-${name}">${gzipped.toString("base64")}</script>`);
}
const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

// The browser itself keeps the page from running other code, and from asking any host for anything.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const fillings = {
  policy: policy.join("; "),
  icon: `data:image/svg+xml,${encodeURIComponent(read("src/icon.svg"))}`,
  style: `<style>${style}</style>`,
  scripts: `${elements.join("\n")}\n<script>${script}</script>`,
};
const page = read("src/page.html").replace(/(?:<!-- )?\{\{(\w+)\}\}(?: -->)?/g, (_, name) => fillings[name]);

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "unravel.html"), page);
writeFileSync(join(folder, "index.html"), page);
writeFileSync(join(folder, "LICENSE.txt"), licences);
