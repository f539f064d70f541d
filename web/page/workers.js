// The page's end of the workers.

import { files } from "./common.js";
import { hearWorker, workerFailed } from "./popscope.js";

/** By id, each as `{ worker, token }`. */
const running = new Map();

// A busy worker reads no messages, and shared memory needs special headers. But it can still ask for a blob's
// address. So revoking that address interrupts it.
const newToken = () => URL.createObjectURL(new Blob());

export function shareFile(path) {
  for (const { worker } of running.values()) worker.postMessage({ files: [[path, files.get(path)]] });
}

/** Makes the workers fetch the site's files anew, which a teacher may have corrected. */
export function forgetSite() {
  for (const { worker } of running.values()) worker.postMessage({ forgetsSite: true });
}

/** The functions of `popscopeHost` for the compiled `module` and the address of the workers' `script`. What a worker writes goes to `download`. */
export const workerHost = (module, script, download) => ({
  startWorker(id, role) {
    const worker = new Worker(script, { type: "module", name: role });
    const token = newToken();
    running.set(id, { worker, token });
    worker.onerror = (event) => {
      event.preventDefault();
      workerFailed(id, event.message ?? "the browser could not start a worker");
    };
    worker.onmessage = ({ data }) => {
      if (data.failure) workerFailed(id, data.failure);
      else if (data.written) download(data.written, data.blob);
      else hearWorker(id, data.isAboutJobs, data.bytes);
    };
    worker.postMessage({ module, role, token, files: [...files] });
  },
  sendToWorker(id, bytes) {
    const copy = bytes.slice();
    running.get(id)?.worker.postMessage({ bytes: copy }, [copy.buffer]);
  },
  interruptWorker(id) {
    const entry = running.get(id);
    if (!entry) return;
    URL.revokeObjectURL(entry.token);
    entry.token = newToken();
    entry.worker.postMessage({ token: entry.token });
  },
  stopWorker(id) {
    const { worker, token } = running.get(id);
    worker.terminate();
    URL.revokeObjectURL(token);
    running.delete(id);
  },
});
