// Files come by picker or drop, and leave as downloads. None is sent anywhere.

import { MEMORY, SITE, files, isReadAgain } from "./common.js";
import { shelve } from "./memory.js";
import { openFile } from "./popscope.js";
import { shareFile } from "./workers.js";

const TYPES = { svg: "image/svg+xml", png: "image/png", gif: "image/gif", csv: "text/csv", html: "text/html" };

let versions = Date.now();

function keep(path, blob) {
  // So that the latest comes last.
  files.delete(path);
  files.set(path, { blob, version: ++versions });
  shareFile(path);
}

const pathFor = (name) => ([SITE, MEMORY].includes(`/${name}`) ? `/${name}_` : `/${name}`);

/** Takes `[path, blob]` pairs, and opens the one that the others most likely belong to. */
function open(entries) {
  for (const [path, blob] of entries) keep(path, blob);
  shelve(files);
  const paths = entries.sort(([, a], [, b]) => b.size - a.size).map(([path]) => path);
  const ending = (end) => paths.find((path) => path.toLowerCase().endsWith(end));
  const main = ending("/spike_times.npy") ?? ending(".toml") ?? paths[0];
  if (main) openFile(main);
}

export function pickFiles() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => open([...input.files].map((file) => [pathFor(file.name), file]));
  input.click();
}

/** The files of a dropped folder, without those of the folders in it. */
async function filesIn(folder) {
  const called = (object, method) => new Promise((resolve, reject) => object[method](resolve, reject));
  const reader = folder.createReader();
  const found = [];
  for (let batch; (batch = await called(reader, "readEntries")).length > 0; ) {
    for (const entry of batch.filter((entry) => entry.isFile)) {
      found.push([`${pathFor(folder.name)}/${entry.name}`, await called(entry, "file")]);
    }
  }
  return found;
}

async function takeDrop(transfer) {
  const entriesOf = (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? filesIn(entry) : [[pathFor(file.name), file]];
  };
  const items = [...transfer.items].filter((item) => item.kind === "file");
  open((await Promise.all(items.map(entriesOf))).flat());
}

/** eframe would give the program a file's name alone, so these events never reach it. */
export function acceptDrops() {
  const take = (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") takeDrop(event.dataTransfer);
  };
  for (const type of ["dragover", "drop"]) addEventListener(type, take, { capture: true });
}

export function download(path, blob) {
  const name = path.split("/").pop();
  const extension = name.split(".").pop();
  if (isReadAgain(path)) keep(path, blob);
  const href = URL.createObjectURL(new Blob([blob], { type: TYPES[extension] ?? "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
