// The built folder in headless Chromium. The desktop program, which must be on the PATH, is the reference.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { ROOT, Tab, onlyChromiumHas } from "./driver.js";
import { damping, desktop, fixture, follow, handIn, lesson, numberIn, readoutComesTo, setUp } from "./support.js";

const TABLET = { hasTouch: true, viewport: { width: 1024, height: 768 } };

const { site, browser, inTab } = await setUp({
  "/course/week 1/lesson.toml": lesson("own.toml"),
  "/course/week 1/own.toml": 'format = 1\nlab = "recordings"\nparams.data = "trials.csv"',
  "/course/week 1/trials.csv": readFileSync(fixture("trials.csv")),
  "/course/prying.toml": lesson("recordings", 'set = { data = "/trials.csv" }'),
  "/course/cut.html": '<link rel="icon" href="data:,"><iframe src="popscope/#scene=eNpLyy_KTSxR" width="1000" height="680"></iframe><p style="height: 2000px">',
  "/course/notes.html": '<link rel="icon" href="data:,"><body style="margin: 0"><iframe src="popscope/#frames-rotation&amp;figures=field&amp;controls=eta" width="800" height="480" style="border: 0"></iframe><p style="height: 2000px">',
});

const onDamping = (tab, share) => tab.pointOf("η  damping", "Slider", share);

async function clockRuns(tab) {
  const { value: before } = await tab.find(/^[\d.]+ s$/, "Label");
  await tab.until((nodes) => nodes.some((node) => /^[\d.]+ s$/.test(node.value) && node.role === "Label" && node.value !== before));
}

test("the download is under 6 MB gzipped", () => {
  const folder = join(ROOT, "target/web");
  const bytes = readdirSync(folder).reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0);
  assert(bytes < 6e6, `${bytes} bytes`);
});

inTab("every lab opens by its name, and runs", async (tab) => {
  await tab.open();
  const labs = desktop("list").filter(({ kind }) => kind === "lab");
  assert(labs.length >= 10);
  for (const { name, title } of labs) {
    await follow(tab, name);
    await tab.until((nodes) => nodes.some((node) => node.label === "Lab" && node.value === title), name);
    await tab.find(/./, "Image");
    await clockRuns(tab);
  }
});

inTab("a settled scene looks as in the desktop's window, letter for letter", async (tab) => {
  // The timeline at the bottom differs.
  const [width, height] = [1280, 685];
  const rows = ["-crop", `${width}x${height}+0+0`, "-depth", "8", "gray:-"];
  const differing = (first, second) => {
    const differs = (pixel) => Math.abs(first[pixel] - second[pixel]) > 90;
    // The edge of a heat map may round to the next column. No letter is so tall.
    const isOnEdge = (pixel) => [-20, 20].some((rows) => differs(pixel + rows * width));
    return first.filter((_, pixel) => differs(pixel) && !isOnEdge(pixel)).length;
  };
  const shoot = `export XDG_DATA_HOME=$(mktemp -d) WAYLAND_DISPLAY=
    popscope frames --renderer glow & w=$(xdotool search --sync --onlyvisible --pid $!)
    xdotool windowmove $w 0 0 mousemove 1279 719; sleep $0; import -window root "$@"; kill $!; rm -r "$XDG_DATA_HOME"`;
  await tab.open("#frames");
  let count;
  // The charts show the last 6 s, so both need that long at rest, and longer on a busy machine.
  for (const seconds of [12, 25, 60]) {
    const expected = execFileSync("xvfb-run", ["-a", "-s", "-screen 0 1280x720x24", "sh", "-c", shoot, String(seconds), ...rows]);
    const found = execFileSync("convert", ["png:-", ...rows], { input: await tab.page.screenshot() });
    assert.deepEqual([expected.length, found.length], [width * height, width * height]);
    count = differing(expected, found);
    if (count < 30) return;
  }
  assert.fail(`${count} pixels differ`);
});

inTab("a dragged slider moves a readout to the theory's value, which Undo and a reload respect", async (tab) => {
  await tab.open("#attractor");
  await tab.type("β_v  vector input value", "0");
  const h = numberIn((await tab.find("h  uniform input value")).value);
  const before = await damping(tab);
  await readoutComesTo(tab, "amplitude β", h / before, 0.02);
  await tab.slide("η  damping", 0.1);
  const eta = await damping(tab);
  assert(Math.abs(eta - before) > 0.1);
  await readoutComesTo(tab, "amplitude β", h / eta, 0.02 * (h / eta));
  await tab.page.keyboard.press("Control+z");
  await readoutComesTo(tab, "amplitude β", h / before, 0.02);
  await tab.type("η  damping value", "0.625");
  await readoutComesTo(tab, "amplitude β", h / 0.625, 0.02);
  await tab.page.reload();
  assert.equal(await damping(tab), 0.625);
});

inTab("a lesson's goal is met, stays met after a reload, and is handed in", async (tab) => {
  await tab.open("#lesson=1");
  await tab.find("A preferred direction");
  assert(!(await tab.shows(/Goal met/)));
  await tab.type(/azimuth value$/, "-60");
  await tab.find(/Goal met/);
  await tab.page.reload();
  await tab.find("A preferred direction");
  await tab.click("Lessons");
  await tab.find(/1 of \d/);
  assert.match((await handIn(tab, "A", ["Hand in your work…"])).text, /One tuned neuron/);
});

inTab("picked files are decoded as on the desktop, also after a reload", async (tab) => {
  const { errors } = desktop("decode", fixture("trials.csv"));
  await tab.open();
  await tab.pick(fixture("trials.nwb"));
  await tab.find(/959 spike times/);
  await readoutComesTo(tab, "linear", errors.linear, 0.006);
  await tab.pick(fixture("trials.csv"));
  await tab.find(/^recordings: trials.csv/);
  await readoutComesTo(tab, "vector", errors.vector, 0.006);
  await tab.page.reload();
  await readoutComesTo(tab, "vector", errors.vector, 0.006);
  await tab.click("File");
  await tab.click(/^Copy as command/);
  await tab.find(/^Copied the command/);
  assert.match(await tab.clipboard(), /^popscope run recordings --set data=trials.csv /);
});

inTab("a dropped file opens, and a broken one is named", async (tab) => {
  const drop = (name, text) => tab.page.evaluate(([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.getElementById("window").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [name, text]);
  await tab.open();
  await drop("mine.toml", 'format = 1\nlab = "attractor"\nparams.eta = 0.75');
  await tab.find("Attractor network");
  assert.equal(await damping(tab), 0.75);
  assert.equal(await tab.page.title(), "Attractor network · popscope");
  await drop("broken.toml", 'format = 1\nlab = "atractor"');
  await tab.find(/^broken.toml, line 2: unknown lab/);
});

inTab("a spike sorter's folder is dropped whole", async (tab) => {
  await tab.open();
  const session = await tab.context.newCDPSession(tab.page);
  const data = { items: [], files: [fixture("sorter")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) await session.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data });
  await tab.find(/folder has no directions/);
}, { skip: onlyChromiumHas("drags of folders") });

inTab("a figure downloads as SVG, and a page as PNG", async (tab) => {
  await tab.open("#attractor");
  await tab.click("Export The bump");
  await tab.click(/as SVG/);
  const figure = await tab.download(() => tab.click("Download"));
  assert.match(figure.name, /^attractor-\w+\.svg$/);
  assert.match(String(figure.bytes), /^<svg[^]*The bump[^]*<\/svg>\s*$/);
  await tab.click("File");
  await tab.click(/^Export page…/);
  const page = await tab.download(() => tab.click("Download"));
  assert.deepEqual([String(page.bytes.subarray(1, 4)), page.bytes.readUInt32BE(16)], ["PNG", 2560]);
});

inTab("without a connection a scene is saved, and a figure exported", async (tab) => {
  await tab.open("#attractor");
  await tab.context.route(`${site.origin}/**`, (route) => route.abort());
  await tab.click("Export The bump");
  await tab.click(/as SVG/);
  assert.match(String((await tab.download(() => tab.click("Download"))).bytes), /^<svg/);
  await tab.click("File");
  await tab.click(/^Save scene/);
  assert.match(String((await tab.download(() => tab.click("Download"))).bytes), /lab = "attractor"/);
});

inTab("a lesson grows by one downloaded step after another", async (tab) => {
  await tab.open("#population");
  for (const steps of [1, 2]) {
    await tab.click("Lessons");
    await tab.click("Add this scene as a step…");
    const download = tab.page.waitForEvent("download", (file) => file.suggestedFilename() === "my-lesson.toml");
    await tab.click("Add");
    assert.equal(String(readFileSync(await (await download).path())).match(/^\[\[step\]\]/gm).length, steps);
    await tab.find(new RegExp(`Added step ${steps}`));
  }
});

inTab("a second link keeps the scene among the earlier ones", async (tab) => {
  await tab.open("#attractor");
  await tab.type("η  damping value", "0.55");
  await readoutComesTo(tab, "γ", desktop("run", "attractor", "--set", "eta=0.55").readouts.gamma, 0.001);
  await follow(tab, "population");
  await tab.find("Population vector");
  await tab.click("File");
  await tab.click(/^Earlier scenes/);
  await tab.click(/^1\. Attractor/);
  await tab.find("Attractor network");
  assert.equal(await damping(tab), 0.55);
});

inTab("a copied link reopens its scene for someone else", async (tab) => {
  await tab.open("#attractor");
  await tab.type("η  damping value", "0.55");
  await tab.find("reset η  damping");
  await tab.click("File");
  await tab.click(/^Copy link/);
  const link = await tab.clipboard();
  assert.equal(tab.page.url(), link);
  const other = await Tab.of(browser, site);
  await other.open(link.slice(site.address.length));
  assert.deepEqual([await damping(other), other.faults], [0.55, []]);
  await other.context.close();
});

inTab("a circuit's convolution gives the desktop's bump", async (tab) => {
  await tab.open("#circuit-travelling-bump");
  await readoutComesTo(tab, "bump mean", desktop("run", "circuit-travelling-bump", "--time", "5").readouts.bump_mean, 0.001);
});

inTab("a circuit is edited while it runs, and its link and a reload keep the edit", async (tab) => {
  await tab.open("#circuit");
  await tab.click("Edit the circuit");
  await tab.click("The circuit's text", "MultilineTextInput");
  await tab.page.keyboard.press("Control+a");
  await tab.nodes();
  const text = 'format = 2\nlab = "circuit"\nknobs."β" = 2\n[groups.cell]\nspace = "point"\ninput = "3 * β"';
  await tab.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
  await tab.page.keyboard.press("Control+v");
  await readoutComesTo(tab, "cell", 6, 0.01);
  await tab.page.keyboard.press("Enter");
  await tab.page.keyboard.type('rate = "(u"');
  await tab.find(/Line 7: rate of cell/);
  await clockRuns(tab);
  await tab.type("β value", "3");
  await readoutComesTo(tab, "cell", 9, 0.01);
  await tab.click("File");
  await tab.click(/^Copy link/);
  await tab.find(/^Copied/);
  const other = await Tab.of(browser, site);
  await other.open(`${(await tab.clipboard()).slice(site.address.length)}&controls=β`);
  await other.type("β value", "4");
  await readoutComesTo(other, "cell", 12, 0.01);
  assert.deepEqual(other.faults, []);
  await other.context.close();
  await tab.page.reload();
  await readoutComesTo(tab, "cell", 9, 0.01);
});

inTab("a damaged or prying link gives a message and the normal start", async (tab) => {
  await tab.open("#scene=eNpLyy_KTSxR");
  await tab.find(/damaged or cut short/);
  await tab.find("New here?");
  // The same server under another name is another site.
  await follow(tab, `lesson=//localhost:${new URL(site.origin).port}/course/prying.toml`);
  await tab.find(/only by a page on the same site/);
  await follow(tab, "lesson=../prying.toml");
  await tab.find(/trials.csv is not a file of this site/);
  assert(!(await tab.shows("<b>Look</b>")));
});

inTab("a lesson on the site opens with its scene and its data, and its text stays text", async (tab) => {
  await tab.open("#lesson=../week 1/lesson.toml");
  await tab.find("<b>Look</b>");
  await readoutComesTo(tab, "vector", desktop("decode", fixture("trials.csv")).errors.vector, 0.006);
});

inTab("an embedded view has only its figure and its control, and keeps nothing", async (tab) => {
  await tab.page.goto(`${site.origin}/course/notes.html`);
  tab.frame = tab.page.frames()[1];
  await tab.find("Timeline");
  const before = await damping(tab);
  await tab.slide("η  damping", 0.8);
  assert.notEqual(await damping(tab), before);
  const count = async (role) => (await tab.nodes()).filter((node) => node.role === role).length;
  assert.deepEqual([await count("Image"), await count("Slider"), await tab.shows("File")], [1, 2, false]);
  await tab.page.mouse.move(500, 200);
  await tab.page.mouse.wheel(0, 300);
  await tab.page.waitForFunction(() => scrollY > 0);
  await tab.page.reload();
  assert.equal(await tab.page.evaluate(() => localStorage.length), 0);
});

inTab("a frame whose link was cut short keeps nothing, and lets the notes scroll", async (tab) => {
  await tab.page.goto(`${site.origin}/course/cut.html`);
  tab.frame = tab.page.frames()[1];
  await tab.find(/damaged or cut short/);
  await tab.slide("η  damping", 0.8);
  await tab.page.reload();
  tab.frame = tab.page.frames()[1];
  await tab.find(/damaged or cut short/);
  assert.equal(await tab.page.evaluate(() => localStorage.length), 0);
  await tab.swipe([600, 400], [0, -200], { hasty: true });
  await tab.page.waitForFunction(() => scrollY > 100);
}, TABLET);

inTab("a finger moves a slider and presses a button", async (tab) => {
  await tab.open("#attractor");
  await tab.swipe(await onDamping(tab, 0.3), [130, 10]);
  assert((await damping(tab)) > 0.8);
  await tab.page.touchscreen.tap(...(await onDamping(tab, 0.1)));
  assert((await damping(tab)) < 0.2);
  await tab.page.touchscreen.tap(...(await tab.pointOf("Pause")));
  await tab.find("paused");
}, TABLET);

inTab("a swipe up from a slider or its number scrolls the panel, and changes nothing", async (tab) => {
  await tab.open("#attractor");
  for (const [name, role] of [["β_v  vector input", "Slider"], ["β_v  vector input value"]]) {
    const start = await tab.pointOf(name, role, 0.4);
    await tab.swipe(start, [5, -40]);
    assert((await tab.pointOf(name, role))[1] < start[1] - 20);
    assert(!(await tab.shows(/^reset /)));
  }
}, { hasTouch: true, viewport: { width: 1180, height: 400 } });

inTab("a flick up from a slider that ends within one frame changes nothing", async (tab) => {
  await tab.open("#attractor");
  const [x, y] = await tab.pointOf("β_v  vector input", "Slider", 0.4);
  await tab.swipe([x, y], [0, -40], { flick: true });
  await tab.nodes();
  assert(!(await tab.shows(/^reset /)));
  assert((await tab.pointOf("β_v  vector input", "Slider"))[1] < y - 20);
}, { hasTouch: true, viewport: { width: 1180, height: 400 } });

inTab("a swipe over an embedded view scrolls the notes, and its slider still works", async (tab) => {
  await tab.page.goto(`${site.origin}/course/notes.html`);
  tab.frame = tab.page.frames()[1];
  await tab.swipe(await onDamping(tab, 0.3), [80, 5]);
  assert((await damping(tab)) > 0.6);
  await tab.page.touchscreen.tap(...(await onDamping(tab, 0.4)));
  const tapped = await damping(tab);
  assert(tapped < 0.5);
  await tab.swipe([500, 400], [0, -200], { hasty: true });
  await tab.page.waitForFunction(() => scrollY > 100);
  assert.equal(await damping(tab), tapped);
}, TABLET);

inTab("a sweep and a lesion's refit are done beside the scene", async (tab) => {
  await tab.open("#recordings");
  const { label: before } = await tab.find(/^linear: /);
  await tab.click("More");
  await tab.type("lesioned share value", "0.8");
  await tab.until((nodes) => nodes.some((node) => node.label?.startsWith("linear: ") && numberIn(node.label) > 1.5 * numberIn(before)));
  await follow(tab, "population");
  await tab.click("Experiments");
  await tab.click(/^Sweep/);
  await tab.click("Run the sweep");
  await tab.find(/ over /, "Image");
  await tab.find("Run the sweep");
});

inTab("refits end well, whenever the scene's turns fall", async (tab) => {
  await tab.open("#recordings");
  await tab.click("More");
  // With this clock, about every third check of a task gives the scene a turn.
  await tab.page.workers()[0].evaluate(() => {
    const { now } = popscopeHost;
    let readings = 0;
    popscopeHost.now = () => now() + 3 * ++readings;
  });
  for (const share of ["0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8"]) {
    const { label: before } = await tab.find(/^linear: /);
    await tab.type("lesioned share value", share);
    await tab.until((nodes) => nodes.some((node) => node.label?.startsWith("linear: ") && node.label !== before));
  }
  await clockRuns(tab);
}, { skip: onlyChromiumHas("scripts inside workers") });

inTab("a long build is cancelled, and the last scene goes on", async (tab) => {
  await tab.open("#reach");
  await tab.click("More");
  const { value: before } = await tab.find("neurons per product value");
  await tab.type("neurons per product value", "20000");
  await tab.click("Cancel: Building the network");
  await tab.until((nodes) => nodes.some((node) => node.label === "neurons per product value" && node.value === before));
  await clockRuns(tab);
  // The revoked address, by which the worker learns of it.
  tab.faults = tab.faults.filter((fault) => !fault.includes("ERR_FILE_NOT_FOUND"));
});

inTab("after a fault in the worker the scene comes back", async (tab) => {
  await tab.open("#attractor");
  await tab.type("η  damping value", "0.55");
  await tab.find("reset η  damping");
  await clockRuns(tab);
  await tab.page.workers()[0].evaluate(() => {
    popscopeHost.now = () => { throw new WebAssembly.RuntimeError("unreachable"); };
  });
  await tab.click("Restart the simulation");
  await clockRuns(tab);
  assert.equal(await damping(tab), 0.55);
}, { skip: onlyChromiumHas("scripts inside workers") });

inTab("without WebGL 2 there is a plain message", async (tab) => {
  await tab.page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
  await tab.page.goto(site.address);
  await tab.page.getByText("WebGL 2, which this browser lacks").waitFor();
});
