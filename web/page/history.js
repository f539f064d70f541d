// @ts-check
// Gives each scene an entry in the tab's history, so that a reload and Back bring it back as it was left.
//
// An entry cannot be changed once the tab has moved on from it, and the page hears of that only afterwards. So an entry holds just
// a key, and the scene is kept under that key in the tab's session storage.

const PREFIX = "popscope-entry:";

/**
 * The states by their keys, for a browser that blocks session storage or has no room in it.
 * @type {Map<string, string>}
 */
const states = new Map();

/**
 * The key of the entry whose scene is on screen. The tab is at another while a link is being opened, or if that has failed.
 * @type {string | undefined}
 */
let shownKey;

/** @returns {string | undefined} */
const presentKey = () => history.state?.key;

/**
 * @param {string} key
 * @returns {string | undefined}
 */
function stateOf(key) {
  try {
    return states.get(key) ?? sessionStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * What the tab's present entry is to show.
 * @returns {[link: string | undefined, state: string | undefined]}
 */
export function presentEntry() {
  const key = presentKey();
  // The first release marked the entries whose link it had opened, and showed the last scene on a return to them.
  const hasLink = location.hash.length > 1 && history.state !== location.hash;
  return [hasLink ? location.hash : undefined, key === undefined ? undefined : stateOf(key)];
}

/**
 * Safari refuses more than so many changes of the history in a short time. The next change makes up for one that is lost.
 * @param {() => void} change
 */
function attempt(change) {
  try {
    change();
  } catch {
    return;
  }
}

export function beginHistoryEntry() {
  const state = { key: Math.random().toString(36).slice(2) };
  if (presentKey() === undefined) attempt(() => history.replaceState(state, ""));
  // A frame shares its history with the page around it, whose Back button it must not take over.
  else if (presentKey() === shownKey && top === self) attempt(() => history.pushState(state, ""));
  shownKey = presentKey();
}

/**
 * @param {string} fragment What is to stand after the `#`.
 * @param {string} state
 */
export function updateHistoryEntry(fragment, state) {
  if (shownKey === undefined) return;
  const name = PREFIX + shownKey;
  states.set(shownKey, state);
  attempt(() => {
    // An outdated state must not stay if there is no room for the new one.
    sessionStorage.removeItem(name);
    sessionStorage.setItem(name, state);
  });
  const hash = fragment && `#${fragment}`;
  if (presentKey() === shownKey && location.hash !== hash) {
    attempt(() => history.replaceState(history.state, "", location.pathname + location.search + hash));
  }
}
