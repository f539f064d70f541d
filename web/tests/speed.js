// node speed.js [PRESET…] measures the built folder in headless Chromium. Without names it plays every preset.
// With --drag it drags each slider of the named presets while they play.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, Tab, launch, serve } from "./driver.js";

const STARTS = 5;
const WATCHED_MS = 2500;

const site = await serve();
const browser = await launch();
const timeAmong = (nodes) => parseFloat(nodes.find((node) => node.role === "Label" && /^[\d.]+ s$/.test(node.value)).value);

/** From asking for the page, with an empty cache, to the first frame that has a figure. */
async function firstPictureSeconds() {
  const tab = await Tab.of(browser, site);
  await tab.page.goto(site.address);
  await tab.find(/./, "Image");
  const seconds = await tab.page.evaluate(() => performance.now() / 1000);
  await tab.context.close();
  return seconds;
}

/** Model seconds per real second, by the window's clock. A scene that pauses itself at its end has none. */
async function pace(tab) {
  const reading = async () => {
    const nodes = await tab.nodes();
    return { model: timeAmong(nodes), real: performance.now() / 1000, isPaused: nodes.some((node) => node.value === "paused") };
  };
  const first = await reading();
  await tab.page.waitForTimeout(WATCHED_MS);
  const last = await reading();
  return last.isPaused ? undefined : (last.model - first.model) / (last.real - first.real);
}

async function measure(preset, alsoFastest) {
  const tab = await Tab.of(browser, site);
  await tab.open(`#${preset}`);
  const asked = parseFloat((await tab.find("Speed")).value);
  const share = (await pace(tab)) / asked;
  let line = `${preset}: ${Number.isNaN(share) ? "ended" : share.toFixed(2)} of its own speed of ${asked}`;
  if (alsoFastest) {
    await tab.click("Speed");
    await tab.click("fastest");
    line += `, and at the fastest ${(await pace(tab))?.toFixed(2)} times real time`;
  }
  console.log(line, ...tab.faults);
  await tab.context.close();
}

/** Prints the lowest share of the preset's own speed that the figures keep while any one slider is dragged. */
async function measureDrags(preset) {
  const tab = await Tab.of(browser, site);
  await tab.open(`#${preset}`);
  const asked = parseFloat((await tab.find("Speed")).value);
  const sliders = (await tab.nodes()).filter((node) => node.role === "Slider" && node.label !== "Timeline");
  const shares = [];
  for (const { label } of sliders) {
    const ends = [await tab.pointOf(label, "Slider", 0.3), await tab.pointOf(label, "Slider", 0.5)];
    await tab.page.mouse.move(...ends[0]);
    await tab.page.mouse.down();
    let result;
    pace(tab).then((measured) => (result = measured ?? NaN));
    for (let stroke = 1; result === undefined; stroke++) await tab.page.mouse.move(...ends[stroke % 2], { steps: 5 });
    await tab.page.mouse.up();
    shares.push(result / asked);
  }
  console.log(`${preset}: at least ${Math.min(...shares).toFixed(2)} of its own speed, over ${shares.length} sliders`, ...tab.faults);
  await tab.context.close();
}

const act = process.argv.includes("--drag") ? measureDrags : measure;
const named = process.argv.slice(2).filter((word) => word !== "--drag");
if (named.length === 0) {
  for (let start = 0; start < STARTS; start++) console.log(`first picture: ${(await firstPictureSeconds()).toFixed(2)} s`);
}
const presets = readdirSync(join(ROOT, "presets")).map((file) => file.replace(".toml", ""));
for (const preset of named.length > 0 ? named : presets) await act(preset, named.length > 0);
await browser.close();
site.close();
