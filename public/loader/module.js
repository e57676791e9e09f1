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

/** @returns {Promise<string>} the gzipped module in base64, from module.js */
async function findModule() {
  const shared = /** @type {{asianmcModule?: string}} */ (globalThis);
  if (shared.asianmcModule === undefined) await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  if (shared.asianmcModule === undefined) {
    throw new Error(document.querySelector("script[src]")
      ? "module.js did not load. Reload; if that fails, check that it lies beside this page, and that you are signed in."
      : "this file is incomplete. Download it again.");
  }
  return shared.asianmcModule;
}

/**
 * Frees a buffer now. Left to the garbage collector, it would add to the peak of the page's memory.
 * @param {ArrayBuffer} buffer
 */
function free(buffer) {
  /** @type {{transfer?: (length: number) => void}} */ (buffer).transfer?.(0);
}

/** @param {string} base64 */
function decode(base64) {
  const builtIn = /** @type {{fromBase64?: (text: string) => Uint8Array<ArrayBuffer>}} */ (Uint8Array).fromBase64;
  if (builtIn) return builtIn(base64);
  const binary = atob(base64), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/**
 * @param {string} packed the gzipped module in base64
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function unpack(packed) {
  /** A browser unzips all that it is given at once, so small pieces keep its buffers small. */
  const PIECE = 1 << 17;
  /** A module is well under this many times its packed size. Gzip's last four bytes give its own. */
  const MOST_RATIO = 16;
  const tail = decode(packed.slice(-8)), size = new DataView(tail.buffer).getUint32(tail.length - 4, true);
  const bytes = new Uint8Array(Math.min(size, MOST_RATIO * packed.length));
  let read = 0, written = 0;
  await new ReadableStream({
    pull: (source) => (read < packed.length ? source.enqueue(decode(packed.slice(read, (read += PIECE)))) : source.close()),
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
 * @param {Blob | string} packed
 * @returns {Promise<WebAssembly.Module>}
 */
async function compileModule(packed) {
  const bytes = await unpack(packed instanceof Blob ? await packed.text() : packed).catch((cause) => {
    throw new Error("its program arrived damaged. Reload; if that fails, get a new copy of the page.", { cause });
  });
  const compiling = WebAssembly.compile(bytes);
  // The browser has taken a copy.
  free(bytes.buffer);
  return compiling.catch((cause) => {
    throw new Error(`this browser would not compile it (${cause}). Close other tabs and reload, or try another browser.`, { cause });
  });
}
