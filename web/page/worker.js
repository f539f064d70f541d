// Runs the simulation or one job, in an instance of the program of its own.

import { SITE, commonHost, files, fill, isIn, isReadAgain, sizeAmongFiles } from "./common.js";
import { hearPage, initSync, serve, wake } from "./popscope.js";

/** Readers ask for a few bytes at a time, and each read of a blob is slow. */
const BLOCK_BYTES = 1 << 18;

let token;
let hasFailed = false;
let block = {};
const fetched = new Map();

function request(address) {
  const pending = new XMLHttpRequest();
  pending.open("GET", address, false);
  // A corrected lesson must not stay stale in the browser's cache.
  if (!address.startsWith("blob:")) pending.setRequestHeader("Cache-Control", "no-cache");
  pending.responseType = "blob";
  pending.send();
  return pending;
}

function fetchFromSite(path) {
  const address = location.origin + path.slice(SITE.length).split("/").map(encodeURIComponent).join("/");
  const { status, response, responseURL } = request(address);
  if (new URL(responseURL).origin !== location.origin) throw "its address leads to another site";
  if (status !== 200 && status !== 404) throw `the site answers with the status ${status}`;
  return status === 200 ? response : undefined;
}

function blobAt(path) {
  if (!isIn(SITE, path)) return files.get(path)?.blob;
  if (!fetched.has(path)) fetched.set(path, fetchFromSite(path));
  return fetched.get(path);
}

function bytesOf(blob) {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch {
    throw "it has been changed or moved since it was opened. Open it again";
  }
}

function fail(cause) {
  if (!hasFailed) postMessage({ failure: cause });
  hasFailed = true;
}

/** After a panic the program's memory is not to be trusted, so nothing more is done. */
function guarded(act) {
  try {
    if (!hasFailed) act();
  } catch (error) {
    fail(`internal fault, or too little memory (${error})`);
  }
}

// A timeout of zero would soon be stretched to 4 ms.
const immediately = new MessageChannel();
let isWakeDue = false;
let timer;
immediately.port1.onmessage = () => {
  isWakeDue = false;
  guarded(wake);
};

function wakeSoon() {
  if (!isWakeDue) immediately.port2.postMessage(null);
  isWakeDue = true;
}

globalThis.popscopeHost = {
  ...commonHost,
  fail,
  fileSize: (path) => blobAt(path)?.size ?? sizeAmongFiles(path),
  readFile(path, offset, buffer) {
    const blob = blobAt(path);
    if (block.blob !== blob || offset < block.start || offset >= block.start + block.bytes.length) {
      const piece = blob.slice(offset, offset + Math.max(BLOCK_BYTES, buffer.length));
      block = { blob, start: offset, bytes: bytesOf(piece) };
    }
    return fill(buffer, block.bytes.subarray(offset - block.start));
  },
  writeFile(path, bytes) {
    const blob = new Blob([bytes]);
    if (isReadAgain(path)) files.set(path, { blob, version: 0 });
    postMessage({ written: path, blob });
  },
  removeFile: (path) => files.delete(path),
  sendToPage(isAboutJobs, bytes) {
    const copy = bytes.slice();
    postMessage({ isAboutJobs, bytes: copy }, [copy.buffer]);
  },
  isInterrupted() {
    try {
      if (token) request(token);
      return false;
    } catch {
      token = undefined;
      return true;
    }
  },
  wakeAfter(milliseconds) {
    clearTimeout(timer);
    if (milliseconds > 0) timer = setTimeout(wakeSoon, Math.ceil(milliseconds));
    else wakeSoon();
  },
};

onmessage = ({ data }) => guarded(() => {
  token = data.token ?? token;
  for (const [path, file] of data.files ?? []) files.set(path, file);
  if (data.forgetsSite) fetched.clear();
  if (data.module) {
    initSync({ module: data.module });
    serve(data.role);
  }
  if (data.bytes) hearPage(data.bytes);
});
