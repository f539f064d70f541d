// @ts-check
// The course's database in IndexedDB, and the news that another tab has written to it.

/** @typedef {"memory" | "files"} StoreName */

const name = new URLSearchParams(location.search).get("course");

/** What keeps two courses on one host apart: the page's folder, and any `?course=NAME` in its address. */
export const COURSE = `popscope:${new URL(".", import.meta.url).pathname}${name ? `?${name}` : ""}:`;

/** @type {IDBDatabase | undefined} */
let database;
/** @type {BroadcastChannel | undefined} */
let channel;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
export function outcomeOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @returns {Promise<IDBDatabase>} */
async function connect() {
  const opening = indexedDB.open(COURSE);
  opening.onupgradeneeded = () => ["memory", "files"].forEach((store) => opening.result.createObjectStore(store));
  const opened = await outcomeOf(opening);
  // The user has cleared the site's data.
  opened.onclose = opened.onversionchange = () => {
    opened.close();
    database = undefined;
  };
  database = opened;
  return opened;
}

/**
 * Everything in a store, by its key.
 * @param {StoreName} storeName
 * @returns {Promise<Map<string, any>>}
 */
export async function readAll(storeName) {
  const store = (database ?? (await connect())).transaction(storeName).objectStore(storeName);
  const [keys, values] = await Promise.all([outcomeOf(store.getAllKeys()), outcomeOf(store.getAll())]);
  return new Map(keys.map((key, index) => [String(key), values[index]]));
}

/**
 * Makes all the changes or none. With the database open they begin at once, so that they can outlast a closing page.
 * @param {StoreName} storeName
 * @param {(store: IDBObjectStore) => void} change
 * @returns {Promise<void>}
 */
export async function write(storeName, change) {
  const transaction = (database ?? (await connect())).transaction(storeName, "readwrite");
  change(transaction.objectStore(storeName));
  transaction.commit();
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  channel?.postMessage(null);
}

/**
 * Calls `refresh` whenever another tab may have written. A page that was put to sleep has missed the news.
 * @param {() => void} refresh
 */
export function watchDatabase(refresh) {
  channel = new BroadcastChannel(COURSE);
  channel.onmessage = refresh;
  addEventListener("pageshow", (event) => event.persisted && refresh());
}
