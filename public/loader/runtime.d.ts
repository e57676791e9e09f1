/** Defines the class Go. The build wraps Go's wasm_exec.js in it, so that a worker can be given its source. */
declare function defineGo(): void;

/** Gives an object the members of Vugu's DOM renderer, whose script the build wraps in this function. */
declare function defineRenderer(window: object): void;
