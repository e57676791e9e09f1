// Files that the build puts beside worker.mjs.
declare module "*/wasm_exec.js";

declare module "*.wasm" {
  const program: WebAssembly.Module;
  export default program;
}
