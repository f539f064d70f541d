// Plays seeded sequences of what a student does in two tabs, and finds everything again. POPSCOPE_SEEDS names other seeds.

import assert from "node:assert/strict";
import { choose, comesTo, follow, handIn, setUp, textFile } from "./support.js";

const TURNS = 36;
const STEPS = 4;
const OPTIONS = ["a", "b", "c"];
const DAMPING = "η  damping";

const step = (number) => `[[step]]\ntitle = "Step ${number}"\ntext = "x"\nscene = "attractor"\nfigures = ["profile"]\n` +
  `question = { text = "Which in ${number}?", options = ${JSON.stringify(OPTIONS)}, answer = 1, why = "w" }\n`;
const quiz = `format = 2\ntitle = "Quiz"\n${Array.from({ length: STEPS }, (_, index) => step(index + 1)).join("")}`;
const { inTab } = await setUp({ "/course/quiz.toml": quiz });

/** Gives a function that draws a whole number below its argument, by Park and Miller's generator. */
function generator(seed) {
  let state = 1000 + seed;
  const next = () => (state = (state * 48271) % 2147483647);
  next();
  return (count) => next() % count;
}

/** What the student should find. An entry of a tab's history is a scene's `{ title, eta }`, or the quiz's `{ page }`. */
class Student {
  scenes = [];
  /** For each step, the options that were chosen, in order. */
  answers = Array.from({ length: STEPS }, () => []);
  values = 0;

  constructor(draw) {
    this.draw = draw;
  }

  /** Waits until the tab shows its present entry. */
  async sees({ tab, entries, at }) {
    const { title, eta, page } = entries[at];
    if (title === undefined) {
      await tab.find(`Quiz · ${page + 1} of ${STEPS}`);
      // Either tab may have given the answers.
      const chosen = this.answers[page];
      return chosen.length > 0 && tab.find(chosen.includes("a") ? "✓ Right" : /^Not quite/);
    }
    await tab.until((nodes) => nodes.some((node) => node.label === "Preset" && node.value === title), title);
    return comesTo(tab, DAMPING, eta);
  }

  enter(seat, entry) {
    seat.entries.splice(++seat.at, Infinity, entry);
  }

  newValue() {
    return (300 + 5 * this.values++) / 1000;
  }

  async openScene(seat) {
    const scene = { title: `Scene ${this.scenes.length}`, eta: this.newValue() };
    await seat.tab.pick(textFile("same.toml", `format = 1\nlab = "attractor"\ntitle = "${scene.title}"\nparams.eta = ${scene.eta}`));
    this.scenes.push(scene);
    this.enter(seat, scene);
  }

  /** The quiz opens on the page that either tab was on last, which depends on when each has stored. */
  async openQuiz(seat) {
    await follow(seat.tab, "lesson=../quiz.toml");
    const { value } = await seat.tab.find(/^Quiz · \d/);
    this.enter(seat, { page: Number(value.match(/\d/)[0]) - 1 });
  }

  async work(seat) {
    const entry = seat.entries[seat.at];
    if (entry.title !== undefined) {
      entry.eta = this.newValue();
      return seat.tab.type(`${DAMPING} value`, String(entry.eta));
    }
    const option = OPTIONS[this.draw(OPTIONS.length)];
    await seat.tab.click(option, "RadioButton");
    this.answers[entry.page].push(option);
    const isLast = entry.page === STEPS - 1;
    await seat.tab.click(isLast ? "Back" : "Next");
    entry.page += isLast ? -1 : 1;
  }

  async closeAndOpen(seat) {
    const closed = seat.tab;
    seat.tab = await closed.sibling();
    await closed.page.close({ runBeforeUnload: true });
    await seat.tab.open("#population");
    Object.assign(seat, { entries: [], at: -1 });
    await this.openScene(seat);
  }

  async act(seat) {
    const { tab, entries, at } = seat;
    const kind = this.draw(12);
    if (kind === 0) await this.openScene(seat);
    else if (kind <= 2 && entries[at].title !== undefined) await this.openQuiz(seat);
    else if (kind === 3) await tab.page.reload();
    else if (kind === 4) await this.closeAndOpen(seat);
    else if (kind <= 6 && at > 0) await tab.page.goBack().then(() => seat.at--);
    else if (kind === 7 && at < entries.length - 1) await tab.page.goForward().then(() => seat.at++);
    else await this.work(seat);
    await this.sees(seat);
  }
}

const skip = Boolean(process.env.POPSCOPE_FIREFOX) && "in Firefox it hangs while typing after a tab was closed, for a cause that is not known";

for (const seed of (process.env.POPSCOPE_SEEDS ?? "1 2").split(" ").map(Number)) {
  inTab(`random work in two tabs is all found again, with the seed ${seed}`, async (first) => {
    const student = new Student(generator(seed));
    const seats = [first, await first.sibling()].map((tab) => ({ tab, entries: [], at: -1 }));
    for (const seat of seats) {
      await seat.tab.page.bringToFront();
      await seat.tab.open("#population");
      await student.openScene(seat);
      await student.sees(seat);
    }
    for (let turn = 0, last = seats[1]; turn < TURNS; turn++) {
      const seat = seats[student.draw(2)];
      // A driven browser does not tell a tab that the user has left it.
      if (seat !== last) await last.tab.page.evaluate(() => dispatchEvent(new Event("blur")));
      await seat.tab.page.bringToFront();
      await student.act((last = seat));
    }

    // Whatever was drawn, both tabs end by answering in turn.
    for (const seat of seats) {
      await seat.tab.page.bringToFront();
      if (seat.entries[seat.at].title !== undefined) await student.openQuiz(seat);
    }
    for (const seat of [...seats, ...seats]) {
      await seat.tab.page.bringToFront();
      await student.work(seat);
      await student.sees(seat);
      await seat.tab.page.evaluate(() => dispatchEvent(new Event("blur")));
    }

    const tab = await first.sibling();
    for (const seat of seats) await seat.tab.page.goto("about:blank");
    await tab.open("#population");
    const sections = (await handIn(tab, "A")).text.split("<h3>").slice(1);
    assert(student.answers.flat().length > 0);
    student.answers.forEach((chosen, index) => {
      const found = [...sections[index].matchAll(/answer<\/dt><dd>(\w) </g)].map((match) => match[1]);
      const kept = chosen.length === 0 ? [] : [chosen[0], chosen.includes("a") ? "a" : chosen.at(-1)];
      assert.deepEqual(found, [...new Set(kept)], `step ${index + 1} after ${chosen}`);
    });
    await choose(tab, "File", /^Earlier scenes/);
    for (const { title, eta } of student.scenes) await tab.find(new RegExp(`\\. ${title} · η ${eta.toFixed(3)}`));
  }, { viewport: { width: 1120, height: 600 }, skip });
}
