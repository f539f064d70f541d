// The part of `popscopeHost` that the page and the workers share. src/platform/web/host.rs declares the whole.

export const SITE = "/site";
export const MEMORY = "/memory";
const FOLDER = -1;

export const isIn = (folder, path) => path.startsWith(`${folder}/`);

/** What the program makes for itself is not downloaded. */
export const isOwn = (path) => isIn("/files/made", path);

/** Downloaded scenes and lessons are kept as files too, so that a lesson can grow by one step after another. */
export const isReadAgain = (path) => path.endsWith(".toml") || isOwn(path);

/** The user's files by path, each as `{ blob, version }`. */
export const files = new Map();

export function sizeAmongFiles(path) {
  if (files.has(path)) return files.get(path).blob.size;
  const isFolder = path === "/" || [...files.keys()].some((other) => isIn(path, other));
  return isFolder ? FOLDER : undefined;
}

export function namesAmong(paths, folder) {
  const start = folder.endsWith("/") ? folder : `${folder}/`;
  const below = paths.filter((path) => path.startsWith(start));
  return [...new Set(below.map((path) => path.slice(start.length).split("/")[0]))].sort();
}

export const commonHost = {
  now: () => performance.now(),
  unixMilliseconds: () => Date.now(),
  isWindows: () => navigator.userAgent.includes("Windows"),
  fileVersion: (path) => files.get(path)?.version,
  namesIn: (folder) => namesAmong([...files.keys()], folder),
};

/** Copies what fits of `bytes` into `buffer`, and gives the count. */
export function fill(buffer, bytes) {
  const fitting = bytes.subarray(0, buffer.length);
  buffer.set(fitting);
  return fitting.length;
}
