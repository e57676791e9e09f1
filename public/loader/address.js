// Keeps the page's state in its address. Browsers limit both the length of an address and how often
// it may change, so what cannot be written there yet, or at all, is kept beside the history entry.
/* exported createAddress */

/** @param {() => void} changed is called when the reader has gone to another address of the page */
function createAddress(changed) {
  /** Firefox allows 1 MiB, and the others more. */
  const LONGEST = 500_000;
  /** Safari refuses more than 100 changes in 30 seconds. This allows a burst, and then a steady pace. */
  const BURST = 50, PACE_MS = 650;

  let allowance = BURST, countedAt = performance.now(), timer = 0;
  /** Whether the store may hold this entry's fragment. A page's first use of the store has to wait for the browser. */
  let stored = false;
  let current = recall();
  /** Whether this entry has been written since the reader came to it. Until then its address may lag. */
  let written = false;

  /** @returns {{id: string, fragment?: string} | undefined} */
  function entry() {
    return history.state?.asianmc;
  }

  /**
   * Runs a call that a sandboxed frame, or a full store, may refuse.
   * @template T
   * @param {() => T} call
   */
  function attempt(call) {
    try {
      return call();
    } catch {
      return undefined;
    }
  }

  /** @returns {string} the newest fragment of the present history entry */
  function recall() {
    const { id, fragment } = entry() ?? {};
    stored = id !== undefined;
    return (id && attempt(() => sessionStorage.getItem(id))) ?? fragment ?? location.hash;
  }

  /** @param {"pushState" | "replaceState"} change */
  function commit(change) {
    clearTimeout(timer);
    timer = 0;
    allowance--;
    written = true;
    const id = (change === "replaceState" && entry()?.id) || `asianmc-${Math.random()}`;
    const long = current.length > LONGEST;
    const shown = long ? `#long=1&${current.slice(1).split("&").filter((part) => part.length < 1000).join("&")}` : current;
    attempt(() => {
      history[change]({ asianmc: { id, fragment: long ? current : undefined } }, "", new URL(shown, location.href));
      if (stored) sessionStorage.removeItem(id);
      stored = false;
    });
  }

  function follow() {
    clearTimeout(timer);
    timer = 0;
    written = false;
    const before = current;
    current = recall();
    if (current !== before) changed();
  }
  addEventListener("popstate", follow);

  return {
    read: () => current,

    /** @param {string} fragment */
    replace(fragment) {
      if (fragment === current && written) return;
      current = fragment;
      const now = performance.now(), id = entry()?.id;
      allowance = Math.min(BURST, allowance + (now - countedAt) / PACE_MS);
      countedAt = now;
      if (allowance >= 1) {
        commit("replaceState");
        return;
      }
      stored = true;
      if (id) attempt(() => sessionStorage.setItem(id, fragment));
      timer ||= setTimeout(() => commit("replaceState"), (1 - allowance) * PACE_MS);
    },

    /** Starts a new history entry, so that Back returns to the present one. A frame has no Back of its own. */
    branch() {
      if (parent !== window) return;
      if (timer) commit("replaceState");
      commit("pushState");
    },
  };
}
