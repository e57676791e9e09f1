// The build makes module.js of this function and its argument. Whichever page loads that script
// unpacks the module once, and may share the result with its frames without a copy.
/* exported unpack */

/**
 * @param {string} base64 a gzipped WebAssembly module
 * @returns {Promise<Blob>}
 */
async function unpack(base64) {
  const builtIn = /** @type {{fromBase64?: (text: string) => Uint8Array<ArrayBuffer>}} */ (Uint8Array).fromBase64;
  const binary = builtIn ? "" : atob(base64);
  const bytes = builtIn?.(base64) ?? new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  const unzipped = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(unzipped).blob();
}
