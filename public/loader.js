// Unpacks the module that module.js carries, and starts it as the page and in each Web Worker.
"use strict";

(() => {
  /**
   * What module.js, this loader and the Go program share.
   * @type {{
   *   asianmcModule?: {runtime: () => void, wasm: string},
   *   asianmcStartWorker?: () => Worker,
   *   asianmcFail?: (reason: unknown) => void,
   * }}
   */
  const shared = /** @type {object} */ (globalThis);

  /**
   * Runs in a worker, from its source text. The first message is the compiled module.
   * An error that is reported makes the page replace the worker.
   */
  function serve() {
    const worker = /** @type {{asianmcAnswer: (message: string) => string}} */ (/** @type {unknown} */ (self));
    self.onmessageerror = () => reportError(new Error("the worker could not receive the module"));
    self.onmessage = ({ data: module }) => {
      const go = new Go();
      go.exit = () => reportError(new Error("the worker ran out of memory or stopped"));
      const started = WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (module), go.importObject).then(
        (instance) => void go.run(instance),
      );
      self.onmessage = ({ data }) => started.then(() => postMessage(worker.asianmcAnswer(data))).catch(reportError);
    };
  }

  /** @param {string} base64 */
  function decode(base64) {
    const builtIn = /** @type {{fromBase64?: (text: string) => Uint8Array<ArrayBuffer>}} */ (Uint8Array).fromBase64;
    if (builtIn) {
      return builtIn(base64);
    }
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) {
      bytes[i] = binary.charCodeAt(i);
    }
    return bytes;
  }

  /**
   * @param {string} base64 a gzipped module
   * @returns {Promise<WebAssembly.Module>}
   */
  async function compile(base64) {
    const unzipped = new Response(decode(base64)).body?.pipeThrough(new DecompressionStream("gzip"));
    return WebAssembly.compile(await new Response(unzipped).arrayBuffer());
  }

  /** @param {unknown} reason */
  function fail(reason) {
    const message = document.getElementById("loading") ?? document.createElement("div");
    message.id = "loading";
    message.className = "failed";
    message.setAttribute("role", "alert");
    message.textContent = `The pricer could not run: ${reason instanceof Error ? reason.message : reason}. Reload to try again.`;
    document.body.prepend(message);
  }

  async function start() {
    const packed = shared.asianmcModule;
    if (!packed) {
      throw new Error("module.js did not load");
    }
    if (typeof WebAssembly === "undefined" || typeof DecompressionStream === "undefined") {
      throw new Error("it needs a current browser with WebAssembly switched on");
    }
    const module = await compile(packed.wasm);
    delete shared.asianmcModule;

    // Only a blob worker starts in a sandboxed frame or from file://.
    const source = new Blob([`(${packed.runtime})();\n(${serve})();`], { type: "text/javascript" });
    const address = URL.createObjectURL(source);
    shared.asianmcStartWorker = () => {
      const worker = new Worker(address);
      worker.postMessage(module);
      return worker;
    };
    shared.asianmcFail = fail;

    packed.runtime();
    const go = new Go();
    go.exit = (code) => code === 0 || fail("it stopped unexpectedly");
    await go.run(await WebAssembly.instantiate(module, go.importObject));
  }

  start().catch(fail);
})();
