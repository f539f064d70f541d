// Three classic circuits are built from the empty drawing, with the mouse alone.

import assert from "node:assert/strict";
import { choose, numberIn, readoutComesTo, setUp } from "./support.js";

const { inTab } = await setUp();

async function drag(tab, from, to) {
  const { mouse } = tab.page;
  await mouse.move(...from);
  await tab.nodes();
  await mouse.down();
  await tab.nodes();
  for (const share of [0.5, 1]) {
    await mouse.move(...from.map((start, axis) => start + share * (to[axis] - start)));
    await tab.nodes();
  }
  await mouse.up();
  await tab.nodes();
}

/** A point of a group's activity, at this `share` of the way along x. */
async function inBox(tab, group, share) {
  const [x, y] = await tab.pointOf(`group ${group}`, undefined, share);
  return [x, y + 50];
}

const connect = async (tab, from, to) => drag(tab, await tab.pointOf(`arrow from ${from}`), await inBox(tab, to, 0.5));
const poke = async (tab, group, share) => drag(tab, await inBox(tab, group, share - 0.1), await inBox(tab, group, share));
const valueOf = async (tab, name) => numberIn((await tab.find(name)).value);
const readout = async (tab, name) => numberIn((await tab.find(new RegExp(`^${name}: `))).label);

/** Drags a `handle` until the `field` has about this `height`. With a `share`, it also goes that far along x. */
async function shape(tab, handle, field, height, share) {
  for (let drags = 0; drags < 6; drags++) {
    const [left, top, right, bottom] = (await tab.find(/ over (place|offset)$/, "Image")).place;
    const along = (part) => left + part * (right - left);
    // Of two handles with one name, the new one starts in the middle.
    const distance = (node) => Math.abs(node.place[0] - along(drags === 0 ? 0.5 : (share ?? 0.5)));
    const namesakes = (await tab.nodes()).filter((node) => node.label === handle);
    const [x0, y0, x1, y1] = namesakes.sort((one, other) => distance(one) - distance(other))[0].place;
    const [x, y, zero, now] = [(x0 + x1) / 2, (y0 + y1) / 2, (top + bottom) / 2, await valueOf(tab, field)];
    if (drags > 0 && Math.abs(now / height - 1) < 0.1) return;
    const wanted = Math.min(Math.max(zero + ((y - zero) * height) / now, top), bottom);
    await drag(tab, [x, y], [share === undefined ? x : along(share), wanted]);
  }
  assert.fail(`${field} never came to ${height}`);
}

inTab("the ring model sharpens a weakly tuned input", async (tab) => {
  await tab.open("#circuit-empty");
  await choose(tab, "Add a group", "A ring", "Add an input", ["cosine", "Button"]);
  await shape(tab, "height of the cosine", "height of term 2", 0.3, 0.75);
  await connect(tab, "ring", "ring");
  await choose(tab, "Add a kernel", ["uniform", "Button"]);
  await shape(tab, "weight of the uniform", "weight of term 2", -3);
  await shape(tab, "height of the cosine", "height of term 1", 4);
  await readoutComesTo(tab, "ring angle", 90, 4);
  assert((await readout(tab, "ring peak")) > 2.5 * (await readout(tab, "ring mean")));
});

inTab("Amari's field selects one of two inputs", async (tab) => {
  await tab.open("#circuit-empty");
  await choose(tab, "Add a group", "A line");
  await shape(tab, "level of the uniform", "level of term 1", -1);
  await choose(tab, "Add an input", ["bump", "Button"]);
  await shape(tab, "height of the bump", "height of term 2", 2.2, 0.25);
  await choose(tab, "Add an input", ["bump", "Button"]);
  await shape(tab, "height of the bump", "height of term 3", 1.6, 0.75);
  await choose(tab, "Rate", "Choose a nonlinearity", ["step", "Button"]);
  await connect(tab, "line", "line");
  await choose(tab, "Add a kernel", ["uniform", "Button"]);
  await shape(tab, "weight of the uniform", "weight of term 2", -16);
  await shape(tab, "height of the Gaussian", "height of term 1", 38);
  // One peak is about 3.6 wide, of the line's 20. Two would have to be narrower, and together wider.
  await choose(tab, "Restart", "Activity");
  await readoutComesTo(tab, "line mean", 0.17, 0.04);
  const [left, , right, bottom] = (await tab.find("line", "Image")).place;
  for (const [share, rate] of [[0.25, "1"], [0.75, "0"]]) {
    for (let y = bottom - 5; !(await tab.shows(new RegExp(`x ${share < 0.5 ? "−" : ""}[45]\\.\\d+, activity ${rate}`))); y -= 16) {
      assert(y > 100, `no neuron at ${share} has the rate ${rate}`);
      await tab.page.mouse.move(left + share * (right - left), y);
    }
  }
});

inTab("two rings make a compass that holds still and turns both ways", async (tab) => {
  const use = (number, knob) => choose(tab, `Choose a knob for ${number}`, [knob, "Button"]);
  await tab.open("#circuit-empty");
  await choose(tab, "Add a group", "A ring", "Add an input", ["uniform", "Button"], "Make level of term 2 a knob");
  await choose(tab, "Add a group", "A ring", "Add an input", ["uniform", "Button"]);
  await use("level of term 2", "−level");
  await tab.slide("level", 0.5);
  await connect(tab, "ring", "ring");
  await choose(tab, "Make height of term 1 a knob", "Make shift of term 1 a knob");
  await tab.slide("cosine", 0.5);
  for (const [from, to, shift] of [["ring", "ring2", "shift"], ["ring2", "ring", "−shift"], ["ring2", "ring2", "−shift"]]) {
    await connect(tab, from, to);
    await use("height of term 1", "cosine");
    await use("shift of term 1", shift);
  }
  await tab.slide("shift", 0.59);
  await tab.slide("cosine", 0.68);
  await poke(tab, "ring", 0.75);
  await readoutComesTo(tab, "ring angle", 90, 90);
  await tab.page.waitForTimeout(1000);
  for (const [share, way] of [[0.5, 0], [0.55, 1], [0.45, -1]]) {
    await tab.slide("level", share);
    await tab.page.waitForTimeout(500);
    await tab.click("Pause");
    const before = await readout(tab, "ring angle");
    await choose(tab, "Step", "Step", "Step");
    await tab.page.waitForTimeout(200);
    const turned = (((await readout(tab, "ring angle")) - before + 540) % 360) - 180;
    assert.equal(Math.abs(turned) < 0.1 ? 0 : Math.sign(turned), way, `it turned by ${turned}°`);
    await tab.click("Play");
  }
});

inTab(
  "a finger connects a ring to itself and pokes it",
  async (tab) => {
    await tab.open("#circuit-empty");
    for (const name of ["Add a group", "A ring"]) await tab.page.touchscreen.tap(...(await tab.pointOf(name)));
    await tab.swipe(await tab.pointOf("arrow from ring"), [-100, -60]);
    await tab.swipe(await tab.pointOf("height of the cosine"), [0, -26]);
    await tab.until((nodes) => nodes.some((node) => node.label === "height of term 1" && numberIn(node.value) > 2.2));
    await tab.swipe(await inBox(tab, "ring", 0.15), [30, 0]);
    await readoutComesTo(tab, "ring angle", -90, 25);
  },
  { hasTouch: true },
);
