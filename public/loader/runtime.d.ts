/** Defines the class Go. The build wraps Go's wasm_exec.js in it, so that a worker can be given its source. */
declare function defineGo(): void;
