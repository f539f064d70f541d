// @ts-check
// Takes over what the first release stored, which all courses on a host shared.
//
// Each course makes its own copy. The original stays, since another course may still run that release.

import { MEMORY } from "./common.js";
import { outcomeOf } from "./database.js";
import { shelve } from "./shelf.js";
import { local, memoriseInDatabase, recall, storageTrouble } from "./storage.js";

const OLDER_PREFIX = "popscope:";
const OLDER_KEY = new RegExp(`^${OLDER_PREFIX}${MEMORY}/[^/]+$`);

const OLDER_WORK = `${MEMORY}/lessons.json`;

/** The mark of a course that has its copy. It holds a checksum of the work, which a tab of that release may still add to. */
const INHERITED = `${MEMORY}/inherited`;

/**
 * @param {string} text
 * @returns {string}
 */
function checksum(text) {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return String(sum);
}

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
  const entries = older.map(([key, text]) => [key.slice(OLDER_PREFIX.length), text]);
  const mark = checksum(entries.find(([path]) => path === OLDER_WORK)?.[1] ?? "");
  const marked = recall(INHERITED);
  if (entries.length === 0 || (marked && new TextDecoder().decode(marked) === mark)) return;
  if (!marked) await shelve(await olderFiles().catch(() => []));
  const wanted = entries.filter(([path]) => path === OLDER_WORK || (!marked && !recall(path)));
  await Promise.all(wanted.map(([path, text]) => memoriseInDatabase(path, text)));
  if (!storageTrouble()) await memoriseInDatabase(INHERITED, mark);
}
