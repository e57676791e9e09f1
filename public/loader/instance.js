// Runs one instance of the Go program, and lets go of its memory when it ends.
/* exported createInstance */

/** @param {() => void} returned is called whenever the program has handled an event */
function createInstance(returned) {
  const go = new Go();
  let over = false;
  /** @type {Promise<void>} */
  const ended = new Promise((resolve) => {
    go.exit = () => {
      over = true;
      resolve();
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
      if (!over) resume();
    } catch (error) {
      crash(error);
    }
    if (!over) returned();
  };

  return {
    imports: go.importObject,
    end: () => go.exit(0),

    /**
     * @param {WebAssembly.Instance} instance
     * @returns {Promise<void>} settles when the program has ended or crashed
     */
    run(instance) {
      go.run(instance).catch(crash);
      return ended;
    },
  };
}
