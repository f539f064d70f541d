// Files come by picker or drop, and leave as downloads. None is sent anywhere.

import { SITE, files, isOwn, isReadAgain } from "./common.js";
import { openFiles } from "./popscope.js";
import { keepable, shelve } from "./shelf.js";
import { shareFile } from "./workers.js";

const TYPES = { svg: "image/svg+xml", png: "image/png", pdf: "application/pdf", gif: "image/gif", csv: "text/csv", html: "text/html" };

/** A course system's archive of hand-ins has a folder for each student, and at times another in that. */
const DEEPEST = 4;

let versions = 0;

function keep(path, blob) {
  versions = Math.max(versions + 1, Date.now());
  files.set(path, { blob, version: versions });
  shareFile(path);
  return [path, files.get(path)];
}

const pathFor = (name) => (`/${name}` === SITE ? `/${name}_` : `/${name}`);

/** Takes `[path, blob]` pairs into a folder of their own, or into the `wanted` one if no file there has one of their names. */
async function open(entries, areDropped, wanted = "") {
  const canJoin = wanted.startsWith("/files/") && entries.every(([path]) => !files.has(wanted + path));
  const folder = canJoin ? wanted : `/files/${Math.random().toString(36).slice(2)}`;
  const small = keepable(entries);
  // A copy cannot change under the program, as the file on the disk can.
  const copyOf = (blob) => blob.arrayBuffer().then((bytes) => new Blob([bytes]), () => blob);
  const blobs = await Promise.all(entries.map(([path, blob]) => (small.has(path) ? copyOf(blob) : blob)));
  const kept = entries.map(([path], index) => keep(folder + path, blobs[index]));
  shelve(kept.filter((_, index) => small.has(entries[index][0])));
  if (kept.length > 0) openFiles(kept.map(([path]) => path), areDropped);
}

export function pickFiles(folder) {
  document.getElementById("picker")?.remove();
  // An iPad loses the answer of an input that is not in the document.
  const input = Object.assign(document.createElement("input"), { id: "picker", type: "file", multiple: true, hidden: true });
  input.onchange = () => open([...input.files].map((file) => [pathFor(file.name), file]), false, folder);
  document.body.appendChild(input).click();
}

/** The files of a dropped folder, and of the folders in it down to so many `levels`. */
async function filesIn(folder, path, levels) {
  const called = (object, method) => new Promise((resolve, reject) => object[method](resolve, reject));
  const reader = folder.createReader();
  const found = [];
  for (let batch; (batch = await called(reader, "readEntries")).length > 0; ) {
    for (const entry of batch.filter((entry) => !entry.name.startsWith("."))) {
      if (entry.isFile) found.push([`${path}/${entry.name}`, await called(entry, "file")]);
      else if (levels > 1) found.push(...(await filesIn(entry, `${path}/${entry.name}`, levels - 1)));
    }
  }
  return found;
}

async function takeDrop(transfer) {
  const entriesOf = (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? filesIn(entry, pathFor(entry.name), DEEPEST) : [[pathFor(file.name), file]];
  };
  const items = [...transfer.items].filter((item) => item.kind === "file");
  open((await Promise.all(items.map(entriesOf))).flat(), true);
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
  if (isReadAgain(path)) shelve([keep(path, blob)]);
  if (isOwn(path)) return;
  const href = URL.createObjectURL(new Blob([blob], { type: TYPES[extension] ?? "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
