// Whatever was on screen comes back by a reload, Back or Earlier scenes, and a file is its contents.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT, Tab, onlyChromiumHas } from "./driver.js";
import { choose, comesTo, damping, desktop, fixture, follow, pickBy, readoutComesTo, setUp, textFile } from "./support.js";

const { site, browser, inTab } = await setUp();
const scratch = mkdtempSync(join(tmpdir(), "popscope-"));
after(() => rmSync(scratch, { recursive: true }));

const DAMPING = "η  damping";
/** A window that has room for the controls under More. */
const tall = (height) => ({ viewport: { width: 1120, height } });

/** A table of trials with so many `neurons`. */
function trials(neurons) {
  const row = (first, cell) => [first, ...Array.from({ length: neurons }, (_, neuron) => cell(neuron))].join(",");
  const rows = Array.from({ length: 40 }, (_, trial) => row((trial % 8) * 45, (neuron) => (trial + 3 * neuron) % 8));
  return [row("direction", (neuron) => `n${neuron}`), ...rows].join("\n");
}

async function copiedCommand(tab) {
  await choose(tab, "File", /^Copy as command/);
  await tab.find(/^Copied the command/);
  await tab.click("Dismiss");
  return tab.clipboard();
}

test("every script and the program have a hash in their names, and name each other so", () => {
  const folder = join(ROOT, "target/web");
  const names = readdirSync(folder);
  assert.deepEqual(names.filter((name) => /\.(js|css|wasm)$/.test(name) && !/-[0-9a-f]{10}\./.test(name)), ["popscope.js"]);
  const texts = names.filter((name) => /\.(js|html)$/.test(name)).map((name) => readFileSync(join(folder, name), "utf8"));
  const named = texts.flatMap((text) => [...text.matchAll(/["'](?:\.\/)?([\w-]+\.(?:js|css|wasm))["']/g)].map((match) => match[1]));
  assert.deepEqual(named.filter((name) => !names.includes(name) && name !== "popscope_bg.js"), []);
});

inTab("Back, Forward and a reload bring a scene back with its values, its lesion and its pin, and the address follows", async (tab) => {
  const isWhole = async () => {
    await comesTo(tab, DAMPING, 0.55);
    await tab.find(/^Pinned at/);
    await tab.find(/lesioned share: {2}0\S* → 0.25/);
  };
  await tab.open("#attractor");
  await choose(tab, "Pin", "More");
  await tab.find(/^Pinned at/);
  await tab.type("lesioned share value", "0.25");
  await tab.type(`${DAMPING} value`, "0.55");
  await comesTo(tab, DAMPING, 0.55);
  await follow(tab, "frames");
  await tab.find("Gain field");
  await tab.page.goBack();
  await isWhole();
  await choose(tab, "Lab", "Population vector");
  await tab.until(() => /#population-[\w-]+$/.test(tab.page.url()), "the preset's address");
  await tab.page.goBack();
  await isWhole();
  await tab.page.reload();
  await isWhole();
  const receiver = await Tab.of(browser, site);
  await receiver.page.goto(tab.page.url());
  assert.equal(await damping(receiver), 0.55);
  await receiver.context.close();
  await tab.page.goForward();
  await tab.find("Population vector");
  await choose(tab, "File", /^Earlier scenes/, /Attractor network · η 0.55/);
  await isWhole();
}, tall(1100));

inTab("after a link has failed, the address follows the scene again", async (tab) => {
  await tab.open("#attractor");
  await follow(tab, "nonsense");
  await tab.find(/unknown lab, preset or lesson/);
  await tab.type(`${DAMPING} value`, "0.55");
  await tab.until(() => tab.page.url().includes("#scene="), "the scene's address");
});

inTab("a tab that changes to or from an embedded view keeps the reader's scene", async (tab) => {
  await tab.open("#frames&embed");
  await follow(tab, "attractor");
  await tab.find("File");
  await tab.type(`${DAMPING} value`, "0.55");
  await comesTo(tab, DAMPING, 0.55);
  await follow(tab, "frames&controls=eta");
  await tab.find("Gain field");
  await tab.type(`${DAMPING} value`, "0.4");
  await comesTo(tab, DAMPING, 0.4);
  await tab.open("index.html");
  assert.equal(await damping(tab), 0.55);
});

inTab("a value that is set after a preset's cues is what a link and a reload show", async (tab) => {
  await tab.open("#attractor-memory");
  await tab.click("To end");
  await comesTo(tab, "input azimuth", -60);
  await comesTo(tab, "β_v  vector input", 0);
  await tab.type("h  uniform input value", "1.2");
  const amplitude = 1.2 / (await damping(tab));
  await readoutComesTo(tab, "amplitude β", amplitude, 0.02);
  await choose(tab, "File", /^Copy link/);
  await tab.find(/^Copied/);
  const receiver = await Tab.of(browser, site);
  await receiver.page.goto(await tab.clipboard());
  await tab.page.reload();
  for (const viewer of [receiver, tab]) {
    await viewer.click("To end");
    await comesTo(viewer, "input azimuth", -60);
    await comesTo(viewer, "β_v  vector input", 0);
    await comesTo(viewer, "h  uniform input", 1.2);
    await readoutComesTo(viewer, "amplitude β", amplitude, 0.02);
  }
  await receiver.context.close();
});

inTab("a change takes effect during the export of a film, and outlasts a reload", async (tab) => {
  await tab.open("#attractor-memory");
  await tab.click("To end");
  await comesTo(tab, "input azimuth", -60);
  await choose(tab, "File", /^Export run as GIF/, "Download");
  await tab.find("Cancel: Exporting");
  await tab.type(`${DAMPING} value`, "0.55");
  await readoutComesTo(tab, "γ", desktop("run", "attractor", "--set", "eta=0.55").readouts.gamma, 0.001);
  assert(await tab.shows("Cancel: Exporting"));
  await tab.page.reload();
  assert.equal(await damping(tab), 0.55);
});

inTab("a second file of the same name is read, and nothing of the first follows it", async (tab) => {
  await tab.open();
  await tab.pick(textFile("trials.csv", trials(3)));
  await choose(tab, "Skip the steps", "More");
  await tab.type("lesioned share value", "0.4");
  await comesTo(tab, "lesioned share", 0.4);
  await tab.pick(fixture("trials.csv"));
  await readoutComesTo(tab, "vector", desktop("decode", fixture("trials.csv")).errors.vector, 0.006);
  assert.match(await copiedCommand(tab), /^popscope run recordings --set data=trials.csv --seed/);
  await choose(tab, "File", /^Save scene/);
  assert.match(String((await tab.download(() => tab.click("Download"))).bytes), /\ndata = "trials.csv"/);
  await tab.page.goBack();
  await comesTo(tab, "lesioned share", 0.4);
}, tall(1800));

inTab("a sorter's files are not mixed with an earlier sorter's, and take a table from elsewhere", async (tab) => {
  const parts = (...names) => names.map((name) => fixture(`sorter/${name}`));
  await tab.open();
  await tab.pick(...parts("spike_times.npy", "spike_clusters.npy", "params.py", "cluster_group.tsv"));
  await tab.find(/marked as noise/);
  await tab.pick(...parts("spike_times.npy", "spike_clusters.npy"));
  await tab.until((nodes) => !nodes.some((node) => /marked as noise/.test(node.label ?? node.value)), "no labels");
  await choose(tab, "Skip the steps", "More");
  await pickBy(tab, ["Add a file from elsewhere…"], fixture("sorter/trials.csv"));
  await tab.until((nodes) => nodes.some((node) => node.label === "further files" && node.value === "trials.csv"));
}, tall(900));

inTab("a file that is picked for one control goes to that control", async (tab) => {
  const pairs = Array.from({ length: 60 }, (_, row) => `${row % 8},${row % 5},${(row % 8) + (row % 5)}`);
  const scene = 'format = 1\nlab = "sonpc"\nparams = { data = "known.csv", vision = ["a", "b"], motor = ["m"] }';
  await tab.open();
  await tab.pick(textFile("mine.toml", scene), textFile("known.csv", `a,b,m\n${pairs.join("\n")}`));
  await pickBy(tab, [["new rows", "Button"]], textFile("new.csv", "a,b\n1,2"));
  await tab.find("reset new rows");
  assert.match(await copiedCommand(tab), /data=known.csv.*predict=new.csv/);
});

inTab("a file too large to keep is asked for after a reload, with the settings kept, and a changed one is named", async (tab) => {
  const path = join(scratch, "large.csv");
  writeFileSync(path, `${`# ${"x".repeat(1 << 20)}\n`.repeat(33)}${trials(3)}`);
  await tab.open();
  await tab.pick(path);
  await tab.click("Skip the steps");
  await tab.type("duration", "0.25", "TextInput");
  await tab.find("reset duration");
  await tab.page.reload();
  await tab.find(/A scene waits for large.csv/);
  await pickBy(tab, ["Find the file…"], path);
  await tab.find("reset duration");
  assert.match(await copiedCommand(tab), /data=large.csv.*duration=.*0.25/);
  writeFileSync(path, trials(4));
  await tab.type("duration", "0.5", "TextInput");
  await tab.find(/large.csv.*it has been changed or moved since it was opened/);
}, { skip: onlyChromiumHas("files that it knows to have changed") });
