// Relays between the caller, the session's thread and its workers. All scheduling is Go's, in
// internal/worker, which the page uses too: orders and answers pass through here unread.
import { wasm } from "./module.mjs";
import { startThread } from "./threads.mjs";

/**
 * @typedef {{kind: string, id: number, text: string, module?: WebAssembly.Module}} Message
 * @typedef {import("./threads.mjs").Thread} Thread
 */

/** Threads with nothing to do give their memory back after this long. */
const IDLE_MILLISECONDS = 10_000;

/**
 * The listeners of the calls in progress.
 * @type {Map<number, (message: Message) => void>}
 */
const calls = new Map();
/** @type {Map<number, Thread>} */
const workers = new Map();
/** @type {Thread | undefined} */
let session;
/** @type {WebAssembly.Module | undefined} */
let module;
/** @type {any} */
let idleTimer;
let lastCall = 0;

function startSession() {
  const thread = startThread((message) => thread === session && hear(message));
  thread.send({ kind: "module", id: 0, text: module ? "" : wasm, module });
  return thread;
}

function endSession() {
  for (const thread of [session, ...workers.values()]) thread?.end();
  workers.clear();
  session = undefined;
}

/** @param {Message} message */
function hear(message) {
  const { kind, id, text } = message;
  if (kind === "compiled") {
    module = message.module;
  } else if (kind === "start") {
    startWorker(id);
  } else if (kind === "order") {
    workers.get(id)?.send(message);
  } else if (kind === "end") {
    workers.get(id)?.end();
    workers.delete(id);
  } else if (kind === "died") {
    endSession();
    const failure = JSON.stringify({ message: `the pricer could not run: ${text}` });
    for (const [id, listen] of [...calls]) listen({ kind: "error", id, text: failure });
  } else {
    calls.get(id)?.(message);
  }
}

/** @param {number} id */
function startWorker(id) {
  try {
    const worker = startThread((message) => workers.get(id) === worker && session?.send({ ...message, id }));
    workers.set(id, worker);
    worker.hold(false);
    worker.send({ kind: "module", id, text: "", module });
  } catch (error) {
    session?.send({ kind: "died", id, text: String(error) });
  }
}

/**
 * Sends a call to the session, and returns the function that ends it, finished or not.
 * @param {string} kind
 * @param {string} text
 * @param {(message: Message) => void} listen
 */
export function open(kind, text, listen) {
  const id = ++lastCall;
  clearTimeout(idleTimer);
  session ??= startSession();
  session.hold(true);
  session.send({ kind, id, text });
  calls.set(id, listen);
  return () => {
    if (!calls.delete(id)) return;
    session?.send({ kind: "cancel", id, text: "" });
    if (calls.size > 0) return;
    session?.hold(false);
    idleTimer = setTimeout(endSession, IDLE_MILLISECONDS);
    idleTimer.unref?.();
  };
}
