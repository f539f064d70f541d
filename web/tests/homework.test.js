// A student's work in the page: across tabs, full or blocked storage, students, courses and frames.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, Tab, onlyChromiumHas } from "./driver.js";
import { choose, comesTo, follow, handIn, lesson, meetFirstGoal, pickBy, setUp, textFile } from "./support.js";

const RIGHT_OPTION = "Both that one and a weaker input at 0°";
const framed = (sandbox) => `<link rel="icon" href="data:,"><body style="margin: 0"><iframe src="popscope/#lesson=1" sandbox="${sandbox}" width="1260" height="700" style="border: 0"></iframe>`;
const built = readdirSync(join(ROOT, "target/web")).map((name) => [`/other/${name}`, readFileSync(join(ROOT, "target/web", name))]);

const extras = {
  "/empty.html": '<link rel="icon" href="data:,">',
  "/course/closed.html": framed("allow-scripts allow-same-origin"),
  "/course/half-open.html": framed("allow-scripts allow-same-origin allow-popups allow-popups-to-escape-sandbox"),
  "/course/no-escape.html": framed("allow-scripts allow-same-origin allow-popups"),
  ...Object.fromEntries(built),
};
const { site, browser, inTab } = await setUp(extras);

const released = (name) => readFileSync(join(ROOT, "tests/fixtures/released", name), "utf8");

async function addFigure(tab) {
  await tab.click("Your note and figure");
  await tab.find("Add the present figure");
  // The section slides open.
  await tab.page.waitForTimeout(500);
  await tab.click("Add the present figure");
  await tab.find("Replace the figure");
}

inTab("two tabs take in each other's work, and neither undoes it", async (first) => {
  await first.open("#lesson=1");
  const second = await first.sibling();
  await second.open("#lesson=1");
  await meetFirstGoal(second);
  await addFigure(second);
  await first.page.bringToFront();
  await first.find(/Met earlier/);
  await choose(first, "Next", RIGHT_OPTION);
  await first.find("✓ Right");
  await first.page.goto(`${site.origin}/empty.html`);
  await second.page.bringToFront();
  const { name, text } = await handIn(second, "Ada King");
  assert.match(name, /^Ada-King-\d{4}-\d\d-\d\d-popscope\.html$/);
  assert.match(text, /Made on <time>\d{4}-\d\d-\d\d \d\d:\d\d [+-]\d\d:\d\d<[^]*2 of 4 steps done[^]*data:image\/png/);
  await first.page.bringToFront();
  await first.open("#lesson=1");
  assert.match((await handIn(first, "Ada King")).text, /2 of 4 steps done[^]*data:image\/png/);
});

inTab("the first release's storage opens whole in each course, even when it is full", async (tab) => {
  await tab.page.goto(`${site.origin}/empty.html`);
  const files = readdirSync(join(ROOT, "tests/fixtures/released/storage")).map((name) => [name, released(`storage/${name}`)]);
  await tab.page.evaluate((files) => {
    for (const [name, text] of files) localStorage[`popscope:/memory/${name}`] = text;
    const work = JSON.parse(localStorage["popscope:/memory/lessons.json"]);
    const pictured = (number) => ({ title: `Step ${number}`, picture: { png_in_base64: `${number}`.padEnd(120_000, "A"), command: "" } });
    work.Pictures = { steps: Array.from({ length: 41 }, (_, number) => pictured(`${number}x`)) };
    localStorage["popscope:/memory/lessons.json"] = JSON.stringify(work);
    for (let size = 1 << 20; size > 0; size >>= 1) {
      try {
        localStorage[`filler ${size}`] = "x".repeat(size);
      } catch {
        continue;
      }
    }
  }, files);
  const pictures = ({ text }) => text.match(/data:image\/png/g).length;
  await tab.open();
  await tab.find(/One tuned neuron · 3 of 4/);
  await addFigure(tab);
  await choose(tab, "File", /^Earlier scenes/, /Attractor network/);
  await comesTo(tab, "η  damping", 0.55);
  await tab.page.reload();
  await comesTo(tab, "η  damping", 0.55);
  const work = await handIn(tab, "A");
  assert.equal(pictures(work), 43);
  assert.match(work.text, /=second line[^]*was told the answer/);
  assert(!(await tab.shows(/Not all your work/)));
  await tab.page.goto(`${site.origin}/other/index.html`);
  assert.equal(pictures(await handIn(tab, "A")), 42);
  // A tab of that release is still open, and goes on.
  await tab.page.evaluate((key) => (localStorage[key] = localStorage[key].replace("second line", "later words")), "popscope:/memory/lessons.json");
  await tab.page.reload();
  assert.match((await handIn(tab, "A")).text, /later words/);
});

inTab("two courses on one host keep their work apart", async (tab) => {
  await tab.open("#lesson=1");
  await meetFirstGoal(tab);
  for (const other of [`${site.origin}/other/index.html#lesson=1`, `${site.address}?course=b#lesson=1`]) {
    await tab.page.goto(other);
    await tab.find("Not met yet.");
  }
  await tab.open("index.html#lesson=1");
  await tab.find(/Met earlier/);
});

inTab("blocked storage is warned of, and the work can still be handed in", async (tab) => {
  await tab.page.addInitScript(() => {
    const blocked = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage", "indexedDB"]) Object.defineProperty(window, name, { get: blocked });
  });
  await tab.open("#lesson=1");
  await tab.find(/Not all your work is being kept: the browser blocks this site's storage/);
  await meetFirstGoal(tab);
  assert.match((await handIn(tab, "A", ["Hand in…"])).text, /1 of 4 steps done/);
});

inTab("a picture that finds no room is warned of and stops nothing else, and the browser is asked to keep the rest", async (tab) => {
  await tab.open("#lesson=1");
  await tab.page.evaluate(() => {
    navigator.storage.persist = async () => (window.wasAsked = true);
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await addFigure(tab);
  await tab.find(/the browser has no more room for this site/);
  await meetFirstGoal(tab);
  await choose(tab, "Lessons", "Hand in your work…");
  await tab.find(/Safari clears a site after seven days/);
  assert(await tab.page.evaluate(() => window.wasAsked));
  await tab.page.reload();
  assert.match((await handIn(tab, "A")).text, /1 of 4 steps done[^]*was added, but is missing/);
});

inTab("someone else starts with nothing in every tab, and the first student goes on from the hand-in", async (tab) => {
  await tab.open("#lesson=1");
  await meetFirstGoal(tab);
  await addFigure(tab);
  const other = await tab.sibling();
  await other.open("#lesson=1");
  await other.find(/Met earlier/);
  await tab.page.bringToFront();
  const { text } = await handIn(tab, "First", ["Lessons", "Start as someone else…", "Hand it in first…"]);
  await tab.find(/^Downloaded/);
  await tab.click("Remove it and start");
  await tab.find("Not met yet.");
  await other.page.bringToFront();
  await other.find("Not met yet.");
  await other.page.reload();
  assert.match((await handIn(other, "Second")).text, /No lesson has been begun/);

  const elsewhere = await Tab.of(browser, site);
  await elsewhere.open();
  await elsewhere.pick(textFile("mine.html", text));
  await elsewhere.find(/Met earlier/);
  const undated = (html) => html.replace(/<time>.*<\/time>/, "");
  assert.equal(undated((await handIn(elsewhere, "First")).text), undated(text));
  await elsewhere.context.close();
});

inTab("a frame that blocks downloads says so, and offers a tab that has the work", async (tab) => {
  for (const [notes, canOpen] of [["closed", false], ["no-escape", false], ["half-open", true]]) {
    await tab.page.goto(`${site.origin}/course/${notes}.html`);
    tab.frame = tab.page.frames()[1];
    await tab.find(/This frame blocks downloads/);
    if (notes === "closed") {
      await meetFirstGoal(tab);
      await choose(tab, "Lessons", "Hand in your work…");
      await tab.type("Your name", "A");
      await tab.find(/was not downloaded/);
    }
    await tab.click("Open in a tab of its own");
    await tab.find(canOpen ? /^Opened a tab/ : /paste it into a new tab/);
    assert.equal(tab.context.pages().filter((page) => page.url() !== "about:blank").length, canOpen ? 2 : 1);
  }
  // A browser of its own stands for the other storage that a frame from another site has.
  const own = await Tab.of(browser, site);
  await own.page.goto(await tab.clipboard());
  await own.find(/Met earlier/);
  await own.until(() => own.page.url().endsWith("#lesson=1"));
  await own.context.close();
  tab.faults.splice(0, Infinity, ...tab.faults.filter((fault) => !/Download is disallowed/.test(fault)));
}, { skip: onlyChromiumHas("new tabs that a page opens") });

inTab("hand-ins become a table, and their text stays text", async (tab) => {
  const old = released("hand-in.html");
  await tab.open();
  await pickBy(tab, ["Lessons", "Grade hand-ins…"], [textFile("a.html", old), textFile("b.html", old.replaceAll("Student &lt;A&gt;", "=B()"))]);
  await tab.find(/step 2: 0 of 2 right at first/);
  await tab.find("Student <A>");
  await tab.click("Export every step as CSV…");
  const table = String((await tab.download(() => tab.click("Download"))).bytes);
  assert.match(table, /^student,[^]*\n'=B\(\),,b.html,One tuned neuron,2,[^]*\nStudent <A>,/);
});

inTab("a lesson's author is told what check finds", async (tab) => {
  await tab.open();
  await tab.pick(textFile("mine.toml", lesson("frames", 'question = { text = "q", options = ["a", "a"], answer = 1, why = "w" }')));
  await tab.find(/mine.toml, line 7: the option "a" stands twice/);
});

inTab("a lesson's link that has failed works after a reload, and a corrected lesson is fetched again", async (tab) => {
  await tab.open("#lesson=../late.toml");
  await tab.find(/this site has no such file/);
  extras["/course/late.toml"] = lesson("attractor", 'set = { eta = 0.6 }\ncontrols = ["eta"]');
  await tab.page.reload();
  await comesTo(tab, "η  damping", 0.6);
  extras["/course/late.toml"] = extras["/course/late.toml"].replace("0.6", "0.7");
  await tab.page.reload();
  await comesTo(tab, "η  damping", 0.7);
  assert(tab.page.url().endsWith("#lesson=/course/late.toml"));
  tab.faults.splice(0, Infinity, ...tab.faults.filter((fault) => !fault.includes("404")));
});

inTab("a lesson goes on growing after a reload, and after it has been picked with its scenes", async (tab) => {
  const downloads = [];
  tab.page.on("download", (file) => downloads.push(file));
  const addStep = async (tab, number) => {
    await choose(tab, "Lessons", "Add this scene as a step…", "Add");
    await tab.find(new RegExp(`Added step ${number} to my-lesson.toml`));
  };
  await tab.open("#population");
  await addStep(tab, 1);
  await tab.page.reload();
  await addStep(tab, 2);
  await tab.until(() => downloads.length === 4);
  const texts = await Promise.all(downloads.map(async (file) => [file.suggestedFilename(), readFileSync(await file.path())]));
  const other = await Tab.of(browser, site);
  await other.open();
  await other.pick(...[...new Map(texts)].map(([name, text]) => textFile(name, text)));
  await other.find(/my-lesson · 1 of 2/);
  await follow(other, "attractor");
  await other.find("Attractor network");
  await addStep(other, 3);
  await other.context.close();
});
