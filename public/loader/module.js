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

const DAMAGED = "its program arrived damaged. Reload; if that fails, get a new copy of the page.";

/** @returns {Promise<Uint8Array<ArrayBuffer>>} the gzipped module, from module.js */
async function findModule() {
  const shared = /** @type {{asianmcModule?: Uint8Array<ArrayBuffer> | null}} */ (globalThis);
  if (shared.asianmcModule === undefined) await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  if (shared.asianmcModule === undefined) {
    throw new Error(document.querySelector("script[src]")
      ? "module.js did not load. Reload; if that fails, check that it lies beside this page, and that you are signed in."
      : "this file is incomplete. Download it again.");
  }
  if (!shared.asianmcModule) throw new Error(DAMAGED);
  return shared.asianmcModule;
}

/**
 * Frees a buffer now. Left to the garbage collector, it would add to the peak of the page's memory.
 * @param {ArrayBuffer} buffer
 */
function free(buffer) {
  /** @type {{transfer?: (length: number) => void}} */ (buffer).transfer?.(0);
}

/**
 * @param {Uint8Array<ArrayBuffer>} gzipped
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function gunzip(gzipped) {
  /** A browser unzips all that it is given at once, so small pieces keep its buffers small. */
  const PIECE = 1 << 17;
  /** A module is well under this many times its gzipped size, which the last four bytes give. */
  const MOST_RATIO = 16;
  const size = new DataView(gzipped.buffer).getUint32(gzipped.length - 4, true);
  const bytes = new Uint8Array(Math.min(size, MOST_RATIO * gzipped.length));
  let read = 0, written = 0;
  await new ReadableStream({
    pull: (source) => (read < gzipped.length ? source.enqueue(gzipped.subarray(read, (read += PIECE))) : source.close()),
  }).pipeThrough(new DecompressionStream("gzip")).pipeTo(new WritableStream({
    write(chunk) {
      bytes.set(chunk, written);
      written += chunk.length;
      free(chunk.buffer);
    },
  }));
  return bytes;
}

/**
 * @param {Blob | Uint8Array<ArrayBuffer>} gzipped
 * @returns {Promise<WebAssembly.Module>}
 */
async function compileModule(gzipped) {
  const bytes = await gunzip(gzipped instanceof Blob ? new Uint8Array(await gzipped.arrayBuffer()) : gzipped).catch((cause) => {
    throw new Error(DAMAGED, { cause });
  });
  const compiling = WebAssembly.compile(bytes);
  // The browser has taken a copy.
  free(bytes.buffer);
  return compiling.catch((cause) => {
    throw new Error(`this browser would not compile it (${cause}). Close other tabs and reload, or try another browser.`, { cause });
  });
}
