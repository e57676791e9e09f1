// Runs one instance of the Go program, and lets go of its memory when it ends.
/* exported createProgram, collectGarbage */

/** @param {() => void} ended is called as soon as the program exits or crashes */
function createProgram(ended) {
  const go = new Go(), life = new AbortController();
  /** @type {Promise<number>} */
  const code = new Promise((resolve) => {
    go.exit = (code) => {
      life.abort();
      ended();
      resolve(code);
      for (const timer of go._scheduledTimeouts.values()) clearTimeout(timer);
      go._scheduledTimeouts.clear();
      // Every callback that the program has left behind leads here, and would keep its memory.
      queueMicrotask(() => Object.assign(go, { mem: undefined, _inst: undefined }));
    };
  });

  /** @param {unknown} error */
  function crash(error) {
    console.error(error);
    go.exit(1);
  }

  // Timers and promises may still call a program that has ended, and a trap raises no exit.
  const resume = go._resume.bind(go);
  go._resume = () => {
    try {
      if (!life.signal.aborted) resume();
    } catch (error) {
      crash(error);
    }
  };

  return {
    imports: go.importObject,
    signal: life.signal,

    /**
     * @param {WebAssembly.Instance} instance
     * @returns {Promise<number>} the exit code
     */
    run(instance) {
      go.run(instance).catch(crash);
      return code;
    },
  };
}

/**
 * A quiet page may never collect its garbage. V8 collects all that it can before it refuses an array,
 * and no browser grants one of this size. The delay lets the next lab's unpacking be collected too.
 */
function collectGarbage() {
  const TOO_LARGE = 2 ** 34, DELAY_MS = 150;
  setTimeout(() => {
    try {
      new ArrayBuffer(TOO_LARGE);
    } catch {
      // The refusal is expected.
    }
  }, DELAY_MS);
}
