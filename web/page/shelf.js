// @ts-check
// The user's files that outlast a reload.

import { files } from "./common.js";
import { readAll, write } from "./database.js";

/** @typedef {{ blob: Blob, version: number }} KeptFile */

/** The most bytes that are kept of the files that were handed over together, and of all files. */
const MOST_BYTES_TOGETHER = 32 << 20;
const MOST_BYTES = 128 << 20;

/**
 * The folder of the files that were handed over together with the one at `path`. Any other file stands alone.
 * @param {string} path
 * @returns {string}
 */
const groupOf = (path) => path.match(/^\/files\/[^/]+/)?.[0] ?? path;

/**
 * Those of the `entries` that can be kept. They are the smallest, so that a spike sorter's labels are there whenever its
 * spikes are.
 * @param {[string, Blob][]} entries
 * @returns {Set<string>} Their paths.
 */
export function keepable(entries) {
  let room = MOST_BYTES_TOGETHER;
  const ascending = [...entries].sort(([, first], [, second]) => first.size - second.size);
  return new Set(ascending.filter(([, blob]) => (room -= blob.size) >= 0).map(([path]) => path));
}

/**
 * The paths of the oldest groups, for which there is no room. Half a group could be misread, so each goes whole.
 * @param {Map<string, KeptFile>} shelved
 * @returns {string[]}
 */
function surplus(shelved) {
  const newestFirst = [...shelved].sort(([, first], [, second]) => second.version - first.version);
  let room = MOST_BYTES;
  const full = new Set(newestFirst.filter(([, { blob }]) => (room -= blob.size) < 0).map(([path]) => groupOf(path)));
  return [...shelved.keys()].filter((path) => full.has(groupOf(path)));
}

/**
 * Keeps these files. If the browser refuses, the program asks for them again after a reload.
 * @param {[string, KeptFile][]} entries
 * @returns {Promise<void>}
 */
export async function shelve(entries) {
  try {
    await write("files", (store) => entries.forEach(([path, file]) => store.put(file, path)));
    const dropped = surplus(await readAll("files"));
    if (dropped.length > 0) await write("files", (store) => dropped.forEach((path) => store.delete(path)));
  } catch {
    return;
  }
}

/**
 * Adds to `files` what this tab has kept before a reload, or another tab since.
 * @returns {Promise<string[]>} The paths that are new.
 */
export async function unshelve() {
  /** @type {Map<string, KeptFile>} */
  const shelved = await readAll("files").catch(() => new Map());
  const news = [...shelved].filter(([path, file]) => file.version > (files.get(path)?.version ?? -1));
  for (const [path, file] of news) files.set(path, file);
  return news.map(([path]) => path);
}
