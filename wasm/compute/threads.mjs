// Hides the differences between Node's worker threads and a browser's Web Workers.
import { script } from "./module.mjs";

/**
 * @typedef {import("./session.mjs").Message} Message
 *
 * @typedef {object} Thread
 * @property {(message: Message) => void} send
 * @property {() => void} end
 * @property {(needed: boolean) => void} hold Says whether the thread should keep Node running.
 */

// Unlike an import, this means nothing to a bundler. A window with Node built in keeps to Web Workers.
const node = typeof document === "undefined" ? globalThis.process?.getBuiltinModule?.bind(globalThis.process) : undefined;

/** @returns {number} */
export function cores() {
  return node?.("node:os").availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** @type {string | undefined} */
let address;

/**
 * Starts a thread. If it fails, listen gets a message of the kind "died".
 * @param {(message: Message) => void} listen
 * @returns {Thread}
 */
export function startThread(listen) {
  const died = (/** @type {{message?: string}} */ error) =>
    listen({ kind: "died", id: 0, text: error.message ?? "a worker could not start; a Content-Security-Policy must allow worker-src blob:" });
  if (node) {
    // The caller's own flags, such as --input-type, must not change how the script is read.
    const worker = new (node("node:worker_threads").Worker)(script, { eval: true, execArgv: [] });
    worker.on("message", listen).on("error", died);
    return {
      send: (message) => worker.postMessage(message),
      end: () => worker.terminate(),
      hold: (needed) => (needed ? worker.ref() : worker.unref()),
    };
  }
  address ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(address);
  worker.onmessage = ({ data }) => listen(data);
  worker.onerror = died;
  return { send: (message) => worker.postMessage(message), end: () => worker.terminate(), hold: () => {} };
}
