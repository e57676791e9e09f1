// tools/jspackage writes module.mjs beside the other modules.

/** Go's wasm_exec.js, lzma.js and thread.js, as text. */
export const script: string;
/** The WebAssembly module, in LZMA and then base64. */
export const wasm: string;

declare global {
  /** Node's, where there is one. */
  var process: { getBuiltinModule?(name: string): any } | undefined;
}
