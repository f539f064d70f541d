// @ts-check
// Takes over what the first release stored, which all courses on a host shared.
//
// Each course makes its own copy, once. The original stays, since another course may still run that release.

import { MEMORY } from "./common.js";
import { outcomeOf } from "./database.js";
import { shelve } from "./shelf.js";
import { local, memoriseInDatabase, recall, storageTrouble } from "./storage.js";

const OLDER_PREFIX = "popscope:";
const OLDER_KEY = new RegExp(`^${OLDER_PREFIX}${MEMORY}/[^/]+$`);

/** The mark of a course that has its copy. */
const INHERITED = `${MEMORY}/inherited`;

/** @returns {Promise<[string, import("./shelf.js").KeptFile][]>} */
async function olderFiles() {
  const opening = indexedDB.open("popscope");
  opening.onupgradeneeded = () => opening.result.createObjectStore("shelf");
  const database = await outcomeOf(opening);
  const entries = await outcomeOf(database.transaction("shelf").objectStore("shelf").get("files"));
  database.close();
  return entries ?? [];
}

/** @returns {Promise<void>} */
export async function inherit() {
  const older = Object.entries(local ?? {}).filter(([key]) => OLDER_KEY.test(key));
  if (older.length === 0 || recall(INHERITED)) return;
  await shelve(await olderFiles().catch(() => []));
  const entries = older.map(([key, text]) => [key.slice(OLDER_PREFIX.length), text]);
  await Promise.all(entries.filter(([path]) => !recall(path)).map(([path, text]) => memoriseInDatabase(path, text)));
  if (!storageTrouble()) await memoriseInDatabase(INHERITED, "yes");
}
