// Stock Firefox, driven over WebDriver BiDi, and what Playwright leaves undone there.
//
// playwright-core 1.65 and 1.66 open no tab in Firefox 153, which lacks the command emulation.setMediaFeaturesOverride.

import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { firefox } from "playwright-core";

/** @import { Browser, Page } from "playwright-core" */

const POLL_MS = 50;

/**
 * Starts Firefox on the present display.
 * @param {string} executablePath
 * @returns {Promise<Browser>}
 */
export async function launchFirefox(executablePath) {
  const scratch = mkdtempSync(join(tmpdir(), "popscope-firefox-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  const downloadsPath = join(scratch, "downloads");
  mkdirSync(downloadsPath);
  // Firefox has no permissions for the clipboard, and would ask before each read.
  const firefoxUserPrefs = { "dom.events.testing.asyncClipboard": true };
  const browser = await firefox.launch({ channel: "moz-firefox", executablePath, headless: false, downloadsPath, firefoxUserPrefs });
  const timer = setInterval(() => announceDownloads(browser, downloadsPath, scratch), POLL_MS);
  browser.on("disconnected", () => clearInterval(timer));
  return browser;
}

/**
 * Firefox gives a blob's download no id, so Playwright ignores it. This gives every open page a `download` event,
 * with `suggestedFilename` and `path`, for each file that Firefox has finished.
 * @param {Browser} browser
 * @param {string} folder Where Firefox puts its downloads.
 * @param {string} store Where they are moved to, so that the next download can have the same name.
 */
function announceDownloads(browser, folder, store) {
  // An empty file holds the name while the bytes go to a ".part" file.
  const isFinished = (/** @type {string} */ name) =>
    !name.endsWith(".part") && statSync(join(folder, name), { throwIfNoEntry: false })?.size;
  for (const name of readdirSync(folder).filter(isFinished)) {
    const path = join(mkdtempSync(join(store, "file-")), name);
    renameSync(join(folder, name), path);
    for (const page of browser.contexts().flatMap((context) => context.pages())) {
      const emitter = /** @type {NodeJS.EventEmitter} */ (/** @type {unknown} */ (page));
      emitter.emit("download", { suggestedFilename: () => name, path: async () => path });
    }
  }
}

/**
 * Playwright's `keyboard.insertText` makes up an event without an `inputType`, which eframe ignores. This has Firefox
 * insert the text itself.
 * @param {Page} page
 */
export function mendTextInput(page) {
  page.keyboard.insertText = async (text) => {
    for (const frame of page.frames()) {
      await frame.evaluate((inserted) => document.hasFocus() && document.execCommand("insertText", false, inserted), text);
    }
  };
}
