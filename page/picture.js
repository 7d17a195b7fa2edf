// Draws the picture in `docs/browser.md`: `node page/picture.js`, once the page's tests can run.

import { join } from "node:path";
import { PHONE, ROOT, close, launch, link, visit } from "./tests/browser.js";

await launch();
const shots = [];
let browser;
for (const device of [
  { viewport: { width: 1280, height: 640 } },
  { ...PHONE, viewport: { width: 360, height: 640 } },
]) {
  const user = await visit({ after() {} }, link("handshake"), { ...device, reducedMotion: "reduce" });
  await user.takes("fire τ(a)", "fire b");
  await user.presses("Home");
  await user.page.waitForTimeout(500);
  shots.push((await user.page.screenshot()).toString("base64"));
  browser = user.context.browser();
}
const page = await browser.newPage({ viewport: { width: 1680, height: 644 } });
const images = shots.map((shot) => `<img src="data:image/png;base64,${shot}" style="border: 2px solid #888">`);
await page.setContent(`<body style="display: flex; justify-content: space-between; margin: 0">${images.join("")}`);
await page.screenshot({ path: join(ROOT, "assets/pictures/page.png"), omitBackground: true });
await close();
