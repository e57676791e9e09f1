// Gets the WebAssembly module, and compiles it.
/* exported findModule, compileModule, checkBrowser */

/** @returns {string} why this browser cannot run the module, or "" */
function checkBrowser() {
  const advice = "Open it in Safari 16.4, Chrome 111, Firefox 115 or a later one";
  if (typeof WebAssembly === "undefined") {
    return `WebAssembly is switched off, as it is in Lockdown Mode. Allow it for this site. ${advice}.`;
  }
  try {
    // Vugu's renderer needs eval, and WebAssembly is allowed wherever that is.
    (0, eval)("");
  } catch {
    return "this site's content security policy forbids it. The site's owner has to allow script-src 'unsafe-eval'.";
  }
  // The smallest module that has a vector: one function type, with a v128 parameter.
  const vectors = WebAssembly.validate(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0));
  if (!vectors) return `this browser has no vector instructions (SIMD) in its WebAssembly. ${advice}.`;
  return typeof DecompressionStream === "undefined" ? `this browser is too old. ${advice}.` : "";
}

/**
 * Returns the module's bytes. The page has them from module.js, and frame.html from its parent,
 * which can fetch them once for all its frames and with the reader's cookies.
 * @param {boolean} fromParent
 * @returns {Promise<Blob>}
 */
async function findModule(fromParent) {
  if (fromParent) {
    return new Promise((resolve) => addEventListener("message", ({ source, data }) => {
      if (source === parent && data?.type === "asianmc:module") resolve(data.module);
    }));
  }
  const shared = /** @type {{asianmcModule?: Promise<Blob | undefined>}} */ (globalThis);
  if (!shared.asianmcModule) await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  if (!shared.asianmcModule) {
    throw new Error(document.querySelector("script[src]")
      ? "module.js did not load. Reload; if that fails, check that it lies beside this page, and that you are signed in."
      : "this file is incomplete. Download it again.");
  }
  const module = await shared.asianmcModule;
  if (!module) throw new Error("its program arrived damaged. Reload; if that fails, get a new copy of the page.");
  return module;
}

/**
 * @param {Blob} bytes
 * @returns {Promise<WebAssembly.Module>}
 */
async function compileModule(bytes) {
  try {
    return await WebAssembly.compileStreaming(new Response(bytes, { headers: { "Content-Type": "application/wasm" } }));
  } catch (error) {
    throw new Error(`this browser would not compile it (${error}). Close other tabs and reload, or try another browser.`, { cause: error });
  }
}
