// @ts-check
// The program's own files, which outlast a reload and which all tabs of a course share.
//
// The program reads and writes without waiting. Local storage can do that, but has only about 5 MB for the whole host. So pictures,
// long texts and whatever it refuses go to IndexedDB, of which this script holds a copy.

import { MEMORY } from "./common.js";
import { COURSE, readAll, write } from "./database.js";

/** The start of the paths of a student's pictures, as src/app/storage/work.rs names them. */
const PICTURES = `${MEMORY}/picture-`;
const MOST_LOCAL_CHARACTERS = 300_000;

/** @returns {Storage | undefined} */
function openLocal() {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

/** Local storage, unless the browser blocks it. */
export const local = openLocal();

/**
 * The texts in the database by their paths, with those that are still to be written there.
 * @type {Map<string, string>}
 */
let copies = new Map();
/**
 * The paths whose texts the database does not have yet, each with the reason if writing it has failed.
 * @type {Map<string, string | undefined>}
 */
const unwritten = new Map();
/**
 * The paths that this tab has removed, but which the database still has.
 * @type {Set<string>}
 */
const forgotten = new Set();
/** @type {Promise<unknown>} */
let writing = Promise.resolve();
let version = 0;
let tell = () => {};
let lastRecalled = { text: "", bytes: new Uint8Array() };

/** A number that changes whenever another tab has written. */
export const storageVersion = () => version;

/**
 * Why something is not stored, if that is so.
 * @returns {string | undefined}
 */
export const storageTrouble = () => [...unwritten.values()].find(Boolean);

/**
 * @param {string} path
 * @returns {Uint8Array | undefined}
 */
export function recall(path) {
  const text = (unwritten.has(path) ? undefined : local?.getItem(COURSE + path)) ?? copies.get(path);
  if (text === undefined) return undefined;
  // A file is read in many pieces.
  if (text !== lastRecalled.text) lastRecalled = { text, bytes: new TextEncoder().encode(text) };
  return lastRecalled.bytes;
}

/** @returns {string[]} */
export function storedPaths() {
  const keys = Object.keys(local ?? {}).filter((key) => key.startsWith(COURSE + MEMORY));
  return [...new Set([...keys.map((key) => key.slice(COURSE.length)), ...copies.keys()])];
}

/**
 * @param {string} path
 * @param {string} text
 * @returns {Promise<void>}
 */
async function writeToDatabase(path, text) {
  const isStillWanted = () => unwritten.has(path) && copies.get(path) === text;
  try {
    await write("memory", (store) => store.put(text, path));
    if (!isStillWanted()) return;
    unwritten.delete(path);
    local?.removeItem(COURSE + path);
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    const cause = isFull ? "the browser has no more room for this site" : "the browser blocks this site's storage";
    if (isStillWanted()) unwritten.set(path, cause);
  }
  tell();
}

/**
 * Stores a `text` in the database. This tab can read it at once, and for as long as it is open even if that fails.
 * @param {string} path
 * @param {string} text
 * @returns {Promise<unknown>}
 */
export function memoriseInDatabase(path, text) {
  copies.set(path, text);
  forgotten.delete(path);
  unwritten.set(path, unwritten.get(path));
  writing = Promise.all([writing, writeToDatabase(path, text)]);
  return writing;
}

/**
 * @param {string} path
 * @param {string} text
 * @returns {boolean} Whether local storage has taken the text.
 */
function memoriseLocally(path, text) {
  if (!local || path.startsWith(PICTURES) || text.length > MOST_LOCAL_CHARACTERS) return false;
  try {
    local.setItem(COURSE + path, text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} path
 * @param {Uint8Array} bytes
 */
export function memorise(path, bytes) {
  const text = new TextDecoder().decode(bytes);
  if (memoriseLocally(path, text)) dropCopy(path);
  else memoriseInDatabase(path, text);
  // There may be room again.
  for (const [other, cause] of unwritten) {
    if (cause && other !== path) memoriseInDatabase(other, copies.get(other) ?? "");
  }
}

/** @param {string} path */
function dropCopy(path) {
  unwritten.delete(path);
  if (!copies.delete(path)) return;
  forgotten.add(path);
  // It may be the only lasting copy of what earlier writes hold, so it stays if any of them has failed.
  const isSafe = () => forgotten.has(path) && !storageTrouble();
  const remove = () => write("memory", (store) => store.delete(path)).then(() => forgotten.delete(path));
  writing.then(() => isSafe() && remove()).catch(() => {});
}

/** @param {string} path */
export function forget(path) {
  local?.removeItem(COURSE + path);
  dropCopy(path);
}

/**
 * Takes in what the database holds.
 * @returns {Promise<void>}
 */
export async function refreshStorage() {
  const stored = await readAll("memory").catch(() => copies);
  const own = [...copies].filter(([path]) => unwritten.has(path));
  copies = new Map([...[...stored].filter(([path]) => !forgotten.has(path)), ...own]);
  version += 1;
  tell();
}

/**
 * Calls `changed` whenever another tab has written, or a write to the database has ended.
 * @param {() => void} changed
 */
export function watchStorage(changed) {
  tell = changed;
  addEventListener("storage", ({ key }) => {
    if (key !== null && !key.startsWith(COURSE)) return;
    version += 1;
    tell();
  });
}

let hasAsked = false;

/** Some browsers ask the user in turn, so this waits until there is work to keep. */
export function askToKeepStorage() {
  if (!hasAsked) navigator.storage?.persist?.().catch(() => {});
  hasAsked = true;
}
