// What the files of tests share.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT, Tab, launch, onlyChromiumHas, serve } from "./driver.js";

export const desktop = (...words) => JSON.parse(execFileSync("popscope", [...words, "--json"]));
export const fixture = (name) => join(ROOT, "tests/fixtures/data", name);
export const lesson = (scene, more = "") => `format = 2\ntitle = "Week 1"\n[[step]]\ntitle = "<b>Look</b>"\ntext = "x"\nscene = "${scene}"\n${more}`;

/** Starts a browser, and a site with these further files, for one file of tests. */
export async function setUp(extras) {
  const site = await serve(extras);
  const browser = await launch();
  after(() => browser.close().then(site.close));

  /** A test in a new tab. It fails on any error in the console, and on any request to another site. */
  function inTab(title, act, { skip, ...options } = {}) {
    test(title, { skip: skip || (options.hasTouch && onlyChromiumHas("touch")) }, async () => {
      const tab = await Tab.of(browser, site, options);
      try {
        await act(tab);
        assert.deepEqual(tab.faults, []);
      } finally {
        await tab.context.close();
      }
    });
  }
  return { site, browser, inTab };
}

export const numberIn = (text) => parseFloat(text.split(": ").pop().replace("−", "-"));
export const follow = (tab, fragment) => tab.page.evaluate((hash) => (location.hash = hash), fragment);
export const damping = async (tab) => numberIn((await tab.find("η  damping value")).value);

/** Waits until the control of this `name` has the `expected` value. */
export const comesTo = (tab, name, expected) =>
  tab.until((nodes) => nodes.some((node) => node.label === `${name} value` && numberIn(node.value) === expected), `${name} = ${expected}`);

export function readoutComesTo(tab, name, expected, within) {
  const isNear = (node) => node.label?.startsWith(`${name}: `) && Math.abs(numberIn(node.label) - expected) <= within;
  return tab.until((nodes) => nodes.some(isNear), `${name} = ${expected}`);
}

/** Clicks the `items` one after the other. Each is a name, or a name and a role. */
export async function choose(tab, ...items) {
  for (const item of items) await tab.click(...[item].flat());
}

/** A file for the dialog, which is on no disk. */
export const textFile = (name, text) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(text) });

/** Gives `files` to the dialog that the last of the `items` opens. */
export async function pickBy(tab, items, files) {
  const [chooser] = await Promise.all([tab.page.waitForEvent("filechooser"), choose(tab, ...items)]);
  assert(await chooser.element().evaluate((input) => input.isConnected), "an iPad would lose the answer");
  await chooser.setFiles(files);
}

/** Hands in the work under a student's `name`, and gives the file's name and its text. */
export async function handIn(tab, name, items = ["Lessons", "Hand in your work…"]) {
  await choose(tab, ...items);
  const { name: file, bytes } = await tab.download(() => tab.type("Your name", name));
  return { name: file, text: String(bytes) };
}

/** Meets the goal of the first lesson's first step. */
export async function meetFirstGoal(tab) {
  await tab.type(/azimuth value$/, "-60");
  await tab.find(/Goal met/);
}
