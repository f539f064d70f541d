// Loads the program, and gives it what only a page can do.

import { MEMORY, SITE, commonHost, fill, isIn, namesAmong, sizeAmongFiles } from "./common.js";
import { watchDatabase } from "./database.js";
import { date } from "./date.js";
import { mayDownload, openTab } from "./frame.js";
import { beginHistoryEntry, presentEntry, updateHistoryEntry } from "./history.js";
import { inherit } from "./inherit.js";
import init, { isEmbedded, navigate, openWindow, remember, storageChanged } from "./popscope.js";
import { unshelve } from "./shelf.js";
import { PROGRAM_BYTES } from "./size.js";
import { askToKeepStorage, forget, memorise, recall, refreshStorage, storageTrouble, storageVersion, storedPaths, watchStorage } from "./storage.js";
import { leaveSwipesToPage } from "./swipes.js";
import { acceptDrops, download, pickFiles } from "./transfers.js";
import { forgetSite, shareFile, workerHost } from "./workers.js";

const element = (id) => document.getElementById(id);
const isInFrame = () => top !== self;

function fail(cause) {
  element("progress").hidden = true;
  element("message").textContent ||= cause;
  element("cover").hidden = false;
}

function lack() {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  if (!context) return "popscope draws with WebGL 2, which this browser lacks or has turned off. Try another browser, or the desktop program.";
  if (!globalThis.WebAssembly) return "popscope needs WebAssembly, which this browser lacks or has turned off.";
}

async function fetchOwn(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`the server answers for ${name} with the status ${response.status}`);
  return response;
}

/** An address of the workers' script that still answers when the site is out of reach. */
async function keepWorkerScript() {
  const text = await (await fetchOwn("worker.js")).text();
  return URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
}

/** Compiles the program while it comes in, whatever type the server gives it. */
async function compile() {
  const response = await fetchOwn("popscope_bg.wasm");
  let received = 0;
  const transform = (chunk, output) => {
    received += chunk.length;
    element("progress").value = received / PROGRAM_BYTES;
    output.enqueue(chunk);
  };
  const counted = response.body.pipeThrough(new TransformStream({ transform }));
  return WebAssembly.compileStreaming(new Response(counted, { headers: { "Content-Type": "application/wasm" } }));
}

function pathOnSite(address) {
  try {
    const { origin, pathname } = new URL(address, location.href);
    return origin === location.origin ? SITE + decodeURIComponent(pathname) : undefined;
  } catch {
    return undefined;
  }
}

function copyBySelection(text) {
  const focused = document.activeElement;
  const field = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  focused?.focus();
  if (!isCopied) setTimeout(() => prompt("The browser keeps the clipboard closed. Copy this:", text));
}

let audio;

/** Half a millisecond of a spike's shape. */
function click(delaySeconds) {
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: 2000 });
  tone.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
  tone.start(audio.currentTime + delaySeconds);
  tone.stop(audio.currentTime + delaySeconds + 0.0005);
}

const pageHost = {
  fail: (cause) => fail(`The window has stopped (${cause}). Reload the page, and your scene comes back.`),
  fileSize(path) {
    if (isIn(MEMORY, path)) return recall(path)?.length;
    // Only a worker can wait to find out.
    return isIn(SITE, path) ? 0 : sizeAmongFiles(path);
  },
  readFile(path, offset, buffer) {
    if (!isIn(MEMORY, path)) throw "only a worker can read it";
    return fill(buffer, recall(path).subarray(offset));
  },
  fileVersion: (path) => (isIn(MEMORY, path) ? storageVersion() : commonHost.fileVersion(path)),
  namesIn: (folder) => (folder === MEMORY ? namesAmong(storedPaths(), folder) : commonHost.namesIn(folder)),
  writeFile: memorise,
  removeFile: forget,
  pathOnSite,
  site: () => location.href.split("#")[0],
  date,
  beginHistoryEntry,
  updateHistoryEntry,
  storageTrouble,
  askToKeepStorage,
  mayDownload,
  openTab,
  setTitle(scene) {
    const title = `${scene} · popscope`;
    if (document.title !== title) document.title = title;
  },
  isInFrame,
  copy(text) {
    if (navigator.clipboard) navigator.clipboard.writeText(text).catch(() => copyBySelection(text));
    else copyBySelection(text);
  },
  fillScreen(fills) {
    // A browser may refuse, and then the presentation fills the tab.
    if (fills) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  },
  pickFiles,
  click,
};

/** Keeps the browser from acting on the program's own keys too. */
function claimKeys(event) {
  const hasCommand = event.ctrlKey || event.metaKey;
  const keys = hasCommand ? ["e", "l", "+", "=", "-", "0"] : ["f1", "f5", "pageup", "pagedown"];
  if (keys.includes(event.key.toLowerCase())) event.preventDefault();
}

async function start() {
  watchDatabase(() => {
    refreshStorage();
    unshelve().then((paths) => paths.forEach(shareFile));
  });
  const [module, script] = await Promise.all([compile(), keepWorkerScript(), refreshStorage().then(inherit).then(unshelve)]);
  globalThis.popscopeHost = { ...commonHost, ...pageHost, ...workerHost(module, script, download) };
  await init({ module_or_path: module });
  const isEmbeddedView = isEmbedded(location.hash);
  // egui smooths its own edges. Firefox would smooth them again, and blur those of a heat map.
  element("window").getContext("webgl2", { antialias: false });
  await openWindow(element("window"), ...presentEntry());
  element("cover").hidden = true;

  acceptDrops();
  watchStorage(storageChanged);
  addEventListener("popstate", () => {
    forgetSite();
    navigate(...presentEntry());
  });
  addEventListener("blur", () => remember());
  addEventListener("pagehide", () => remember());
  // A tablet may drop a hidden page without another word.
  document.addEventListener("visibilitychange", () => document.hidden && remember());
  element("window").addEventListener("webglcontextlost", () => pageHost.fail("the browser took its drawing surface away"));
  // A frame must not take the keyboard from the page around it.
  if (!isInFrame()) {
    addEventListener("keydown", claimKeys, { capture: true });
    element("window").focus();
  } else {
    // Nor the wheel, or a reader could not scroll past it.
    addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
    if (isEmbeddedView) leaveSwipesToPage(element("window"));
  }
}

element("stalled").remove();
const lacking = lack();
if (lacking) fail(lacking);
else start().catch((error) => fail(`popscope could not be loaded: ${error.message ?? error}. If the site has just been updated, a reload helps.`));
