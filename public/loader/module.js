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
 * Returns the gzipped module. The page has it from module.js, and frame.html from its parent,
 * which can fetch it once for all its frames and with the reader's cookies.
 * @param {boolean} fromParent
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function findModule(fromParent) {
  const shared = /** @type {{asianmcModule?: string}} */ (globalThis);
  await new Promise((resolve) => {
    if (fromParent) {
      addEventListener("message", ({ source, data }) => {
        if (source === parent && data?.type === "asianmc:module") resolve((shared.asianmcModule = data.module));
      });
    } else if (shared.asianmcModule) {
      resolve(undefined);
    } else {
      addEventListener("DOMContentLoaded", resolve);
    }
  });
  const base64 = shared.asianmcModule;
  delete shared.asianmcModule;
  if (!base64) {
    throw new Error(document.querySelector("script[src]")
      ? "module.js did not load. Reload; if that fails, check that it lies beside this page, and that you are signed in."
      : "this file is incomplete. Download it again.");
  }
  const builtIn = /** @type {{fromBase64?: (text: string) => Uint8Array<ArrayBuffer>}} */ (Uint8Array).fromBase64;
  if (builtIn) return builtIn(base64);
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/**
 * @param {Uint8Array<ArrayBuffer>} gzipped
 * @returns {Promise<WebAssembly.Module>}
 */
async function compileModule(gzipped) {
  const unzipped = new Response(gzipped).body?.pipeThrough(new DecompressionStream("gzip"));
  const bytes = await new Response(unzipped).arrayBuffer().catch(() => {
    throw new Error("its program arrived damaged. Reload; if that fails, get a new copy of the page.");
  });
  return WebAssembly.compile(bytes).catch((error) => {
    throw new Error(`this browser would not compile it (${error.message}). Close other tabs and reload, or try another browser.`);
  });
}
