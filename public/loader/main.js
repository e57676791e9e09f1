// Runs the Go program. It starts it again after a crash, and when an embed that has given its memory
// back comes into sight. The build joins this folder and Go's runtime support into loader.js.
/* global defineGo, createAddress, createProgram, collectGarbage, createWorkers, findModule, compileModule, checkBrowser */
/* exported main */

/**
 * What the Go program finds in globalThis.asianmcShell. It sets the two handlers.
 * @typedef {object} Shell
 * @property {AbortSignal} signal removes the program's listeners when it ends
 * @property {string} page the address of the page, without its fragment
 * @property {ReturnType<typeof createAddress>} address
 * @property {ReturnType<typeof createWorkers>} workers
 * @property {(json: string) => void} post sends a message to the parent page
 * @property {{name: string, value: string}} [crashed] is set after a crash, to the input that caused it, if any
 * @property {(message: unknown) => void} [onMessage]
 * @property {() => void} [onAddress]
 */

function main() {
  /** A program that crashes again within this time is not started a third time. */
  const CRASH_LOOP_MS = 5000;
  const shared = /** @type {Record<string, unknown>} */ (globalThis);
  const fedByParent = document.documentElement.hasAttribute("data-frame");
  const page = fedByParent ? new URL("index.html", location.href).href : location.href.split("#")[0];
  // Only a sandbox makes it safe to run a module that comes from whoever embeds the page.
  if (fedByParent && (origin !== "null" || parent === window)) {
    location.replace(page + location.hash);
    return;
  }

  /** @type {Shell | undefined} */
  let shell;
  let asleep = false, failure = "", announced = false, crashedAt = -Infinity;
  /** The input event being handled. If it ends the program, the address does not hold it yet. */
  let lastInput = { name: "", value: "" };
  /** @type {unknown[]} Messages that wait for a program. */
  const inbox = [];
  /** @type {unknown[]} The ids of the requests that have no answer yet. */
  const unanswered = [];
  const address = createAddress(() => (shell ? shell.onAddress?.() : wake()));
  const workers = createWorkers();

  /** @param {object} message */
  function tellParent(message) {
    // A frame has one parent for life, so there is no other origin to keep the message from.
    if (parent !== window) parent.postMessage(message, "*");
  }

  /** @param {string} json */
  function post(json) {
    const message = JSON.parse(json);
    if (message.type === "asianmc:ready") {
      if (announced) return;
      announced = true;
    } else if (message.type === "asianmc:result" || message.type === "asianmc:error") {
      const index = unanswered.findIndex((id) => JSON.stringify(id) === JSON.stringify(message.id));
      if (index >= 0) unanswered.splice(index, 1);
    }
    tellParent(message);
  }

  /** @param {string} error */
  function refuseAll(error) {
    inbox.length = 0;
    for (const id of unanswered.splice(0)) tellParent({ type: "asianmc:error", id, error });
  }

  /** @param {unknown} reason */
  function fail(reason) {
    failure = `The pricer could not run: ${reason instanceof Error ? reason.message : reason}`;
    workers.unload();
    const box = document.getElementById("loading") ?? document.createElement("div");
    Object.assign(box, { id: "loading", className: "failed", textContent: failure }).setAttribute("role", "alert");
    document.body.prepend(box);
    refuseAll(failure);
    tellParent({ type: "asianmc:failed", error: failure });
  }

  /**
   * Runs the program until it ends, and resolves to its exit code.
   * @param {Shell["crashed"]} crashed
   */
  async function runOnce(crashed) {
    const module = await compileModule(await bytes);
    workers.load(module);
    const program = createProgram(() => (shell = undefined));
    const instance = await WebAssembly.instantiate(module, program.imports);
    shared.asianmcShell = shell = { signal: program.signal, page, address, workers, post, crashed };
    const code = program.run(instance);
    while (shell && inbox.length > 0) shell.onMessage?.(inbox.shift());
    return code;
  }

  /** @param {Shell["crashed"]} [crashed] */
  async function run(crashed) {
    const code = await runOnce(crashed);
    workers.unload();
    // Vugu's globals hold on to the program, and so to its memory.
    for (const name of Object.keys(shared)) if (/^vugu|^asianmcShell$/.test(name)) delete shared[name];
    if (code === 0) {
      asleep = true;
      collectGarbage();
      sight.observe(document.getElementById("app") ?? document.body);
      if (inbox.length > 0) wake();
      return;
    }
    if (performance.now() - crashedAt < CRASH_LOOP_MS) {
      throw new Error("it keeps stopping. What you typed is in this page's address: reload, or open it in another browser.");
    }
    crashedAt = performance.now();
    refuseAll("The pricer stopped unexpectedly, and has been started again.");
    await run(lastInput);
  }

  function wake() {
    if (!asleep) return;
    asleep = false;
    sight.disconnect();
    run().catch(fail);
  }

  const sight = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && wake());
  addEventListener("input", ({ target }) => {
    const { id, type, name, value } = /** @type {HTMLInputElement} */ (target);
    lastInput = { name: id.startsWith("f-") && type !== "checkbox" ? name : "", value };
    setTimeout(() => (lastInput = { name: "", value: "" }));
  }, true);
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || typeof data?.type !== "string" || !data.type.startsWith("asianmc:") || data.type === "asianmc:module") return;
    if (data.type === "asianmc:price" && parent !== window) unanswered.push(plain(data.id));
    if (shell) shell.onMessage?.(data);
    else inbox.push(data);
    if (failure) refuseAll(failure);
    wake();
  });

  /** @param {unknown} id returned as it comes back through JSON */
  function plain(id) {
    try {
      return JSON.parse(JSON.stringify(id));
    } catch {
      return undefined;
    }
  }

  tellParent({ type: "asianmc:loading" });
  const unfit = checkBrowser();
  if (unfit) {
    fail(unfit);
    return;
  }
  defineGo();
  if (!/[#&]embed=/.test(location.hash)) workers.warmUp();
  const bytes = findModule(fedByParent);
  run().catch(fail);
}
