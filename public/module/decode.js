// The build makes module.js of this function and its argument.
/* exported decode */

/**
 * @param {string} base64
 * @returns {Uint8Array<ArrayBuffer> | null} the bytes, or null if the text is damaged
 */
function decode(base64) {
  try {
    const builtIn = /** @type {{fromBase64?: (text: string) => Uint8Array<ArrayBuffer>}} */ (Uint8Array).fromBase64;
    const binary = builtIn ? "" : atob(base64);
    const bytes = builtIn?.(base64) ?? new Uint8Array(binary.length);
    for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes;
  } catch {
    return null;
  }
}
