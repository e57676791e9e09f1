// Browsers collect garbage when scripts allocate much, and the program's work allocates little that they
// count. A course page would keep what every lab has left behind.
/* exported collectGarbage, promptCollection */

/** V8 collects all that it can before it refuses an array, and no browser grants one of this size. The page stops meanwhile. */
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

let promptedAt = 0;

/** Has the browser start an ordinary collection, beside the page's work, unless it did so just now. */
function promptCollection() {
  const BYTES = 2 ** 27, PAUSE_MS = 600;
  if (performance.now() - promptedAt < PAUSE_MS) return;
  promptedAt = performance.now();
  try {
    // The pages of a resizable array take no room until they are written.
    Reflect.construct(ArrayBuffer, [BYTES, { maxByteLength: BYTES }]);
  } catch {
    // A browser that refuses is short of memory, and collects anyway.
  }
}
