// Serves target/web in a subfolder on loopback, and steers the page by the names of its controls.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { launchFirefox, mendTextInput } from "./firefox.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = "/course/popscope/";
// As on a careless server, the program itself has no type.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
/** Only so that a hang ends as a failure. */
const PATIENCE_MS = Number(process.env.POPSCOPE_PATIENCE_MS ?? 90_000);
/** The program that takes Chromium's place, if any. */
const FIREFOX = process.env.POPSCOPE_FIREFOX;

/**
 * A test's `skip` option, which is false in Chromium.
 * @param {string} need What only Chromium's own protocol can do.
 */
export const onlyChromiumHas = (need) => Boolean(FIREFOX) && `only Chromium's protocol has ${need}`;

/** `extras` are further files of the site, by path. */
export async function serve(extras = {}) {
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, "http://127.0.0.1").pathname);
    const name = path.slice(FOLDER.length) || "index.html";
    const built = join(ROOT, "target/web", name);
    const body = extras[path] ?? (path.startsWith(FOLDER) && existsSync(built) ? readFileSync(built) : undefined);
    const type = TYPES[extname(path) || ".html"] ?? "application/octet-stream";
    // It lets the browser keep everything, as many servers do.
    response.writeHead(body === undefined ? 404 : 200, { "Content-Type": type, "Cache-Control": "max-age=3600" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { origin, address: origin + FOLDER, close: () => server.close() };
}

export function launch() {
  if (FIREFOX) return launchFirefox(FIREFOX);
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
}

const matches = (pattern, text) => (pattern instanceof RegExp ? pattern.test(text ?? "") : pattern === text);

/** One user's tab, with storage of its own. */
export class Tab {
  /** Errors on the console, and requests to anyone else. */
  faults = [];

  static async of(browser, site, options = {}) {
    const permissions = FIREFOX ? [] : ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, permissions, ...options });
    const faults = [];
    context.on("request", (request) => {
      const isOwn = request.url().replace("blob:", "").startsWith(site.origin) && request.method() === "GET";
      if (!isOwn) faults.push(`${request.method()} ${request.url()}`);
    });
    return Object.assign(new Tab(), { context, site, faults }).sibling();
  }

  /** Another tab of the same user, with the same storage and the same list of faults. */
  async sibling() {
    const { context, site, faults } = this;
    const tab = Object.assign(new Tab(), { context, site, faults, page: await context.newPage() });
    if (FIREFOX) mendTextInput(tab.page);
    tab.frame = tab.page.mainFrame();
    tab.page.on("console", (message) => message.type() === "error" && tab.faults.push(message.text()));
    tab.page.on("pageerror", (error) => tab.faults.push(String(error)));
    return tab;
  }

  async open(fragment = "") {
    await this.page.goto(this.site.address + fragment);
    await this.find("Timeline");
  }

  /** The controls and texts of a frame that is drawn after this call. */
  nodes() {
    return this.frame.evaluate(async () => {
      if (!document.getElementById("cover")?.hidden) return [];
      const { outline } = await import("./popscope.js");
      outline();
      for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
      return JSON.parse(outline());
    });
  }

  /** Waits until `seek` finds something among the nodes, and gives that. */
  async until(seek, what = seek) {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const nodes = await this.nodes();
      const found = seek(nodes);
      if (found) return found;
      assert(Date.now() < deadline, `never came to ${what}, among:\n${nodes.map((node) => node.label ?? node.value).filter(Boolean).join("\n")}\n${this.faults}`);
      await this.page.waitForTimeout(50);
    }
  }

  find(name, role) {
    const fits = (node) => (matches(name, node.label) || matches(name, node.value)) && (!role || node.role === role);
    return this.until((nodes) => nodes.findLast(fits), name);
  }

  async shows(name) {
    return (await this.nodes()).some((node) => matches(name, node.label) || matches(name, node.value));
  }

  /** The point at this `share` of a control's width. */
  async pointOf(name, role, share = 0.5) {
    await this.find(name, role);
    // A menu's first frame only measures it.
    const [left, top, right, bottom] = (await this.find(name, role)).place;
    return [left + share * (right - left), (top + bottom) / 2];
  }

  async click(name, role) {
    await this.page.mouse.click(...(await this.pointOf(name, role)));
    await this.nodes();
  }

  async slide(name, share) {
    const { mouse } = this.page;
    await mouse.move(...(await this.pointOf(name, "Slider")));
    await mouse.down();
    await this.nodes();
    await mouse.move(...(await this.pointOf(name, "Slider", share)), { steps: 3 });
    await this.nodes();
    await mouse.up();
  }

  /** Moves a finger by `[right, down]`. Unless it is `hasty`, each step is drawn before the next. Of a `flick`, only the first touch is. */
  async swipe([x, y], [right, down], { hasty = false, flick = false } = {}) {
    const session = await this.context.newCDPSession(this.page);
    const touch = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    const sent = [];
    for (const share of flick ? [0, 0.5, 1] : [0, 0.25, 0.5, 0.75, 1]) {
      sent.push(touch(share ? "touchMove" : "touchStart", [{ x: x + share * right, y: y + share * down }]));
      if (flick ? share === 0 : !hasty) await sent.at(-1).then(() => this.nodes());
    }
    await Promise.all([...sent, touch("touchEnd", [])]);
  }

  async type(name, text, role) {
    await this.click(name, role);
    await this.page.keyboard.press("Control+a");
    await this.nodes();
    await this.page.keyboard.insertText(text);
    await this.nodes();
    await this.page.keyboard.press("Enter");
  }

  /** Gives the file that `act` downloads. */
  async download(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download", { timeout: PATIENCE_MS }), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async pick(...files) {
    const choosing = this.page.waitForEvent("filechooser");
    await this.click("File");
    await this.click(/^Open…/);
    await (await choosing).setFiles(files);
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}
