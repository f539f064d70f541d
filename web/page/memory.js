// What outlasts a reload: the program's small files in local storage, and the user's latest files in IndexedDB.
// A browser may refuse both, and then nothing is kept.

import { MEMORY, isIn } from "./common.js";

const PREFIX = "popscope:";
const MOST_KEPT_BYTES = 32 << 20;

function openStorage() {
  try {
    return localStorage;
  } catch {
    return {};
  }
}
const storage = openStorage();

export function recall(path) {
  const text = storage[PREFIX + path];
  return text === undefined ? undefined : new TextEncoder().encode(text);
}

export function memorise(path, bytes) {
  storage[PREFIX + path] = new TextDecoder().decode(bytes);
}

export function forget(path) {
  delete storage[PREFIX + path];
}

/** The memory as entries of `files`, since a worker has no local storage. */
export function memoryAsFiles() {
  const paths = Object.keys(storage).filter((key) => isIn(PREFIX + MEMORY, key)).map((key) => key.slice(PREFIX.length));
  return paths.map((path) => [path, { blob: new Blob([recall(path)]), version: 0 }]);
}

async function withShelf(mode, act) {
  const outcome = (request) => new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));
  try {
    const opening = indexedDB.open("popscope");
    opening.onupgradeneeded = () => opening.result.createObjectStore("shelf");
    const database = await outcome(opening);
    const result = await outcome(act(database.transaction("shelf", mode).objectStore("shelf")));
    database.close();
    return result;
  } catch {
    return undefined;
  }
}

/** Keeps those of the `files` that fit, the latest first. */
export function shelve(files) {
  let room = MOST_KEPT_BYTES;
  const kept = [];
  for (const [path, file] of [...files].reverse()) {
    if (file.blob.size > room) continue;
    room -= file.blob.size;
    kept.unshift([path, file]);
  }
  return withShelf("readwrite", (shelf) => shelf.put(kept, "files"));
}

export async function shelved() {
  return (await withShelf("readonly", (shelf) => shelf.get("files"))) ?? [];
}
