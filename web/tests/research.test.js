// A file's columns come in as a track, a fit tunes a slider, and the neurons go out.

import assert from "node:assert/strict";
import { choose, numberIn, pickBy, readoutComesTo, setUp, textFile } from "./support.js";

const { inTab } = await setUp();

inTab("a fit moves a slider until its readout is at the aim", async (tab) => {
  await tab.open("#attractor");
  await tab.page.mouse.click(...(await tab.pointOf(/^amplitude β: /)), { button: "right" });
  await choose(tab, "Give it an aim…", "Aim", "be greatest", /^free h/, "Run the fit");
  await tab.find(/h ended at its upper bound/);
  assert.equal(numberIn((await tab.find(/uniform input value$/)).value), 1.5);
});

inTab("a picked file turns the input, and the neurons are downloaded and analysed", async (tab) => {
  const rows = Array.from({ length: 41 }, (_, row) => `${row / 10},${(10 * row) % 360}\n`);
  await tab.open("#attractor");
  await choose(tab, "Experiments", /^Follow a file/, "Parameter that follows", ["input azimuth", "Button"]);
  await pickBy(tab, ["Choose the file of the columns"], [textFile("head.csv", `time,yaw\n${rows.join("")}`)]);
  await tab.find("Column", "ComboBox");
  await choose(tab, ["Column", "ComboBox"], ["yaw", "Button"], "Start again and follow", "Pause", "To end");
  await tab.until((nodes) => nodes.some((node) => node.label === "input azimuth value" && numberIn(node.value) === 40));

  const downloads = [];
  tab.page.on("download", (download) => downloads.push(download.suggestedFilename()));
  await choose(tab, "Experiments", /^Record the neurons/, "Save for NumPy…", "Download");
  await tab.find(/^Downloaded attractor\.npz/);
  await choose(tab, "Experiments", /^Analyse these neurons/);
  await readoutComesTo(tab, "vector", 5, 5);
  assert.deepEqual(downloads, ["attractor.npz"]);
});
