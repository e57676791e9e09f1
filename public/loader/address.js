// Keeps the page's state in its address. Browsers limit both the length of an address and how often
// it may change, so what cannot be written there yet, or at all, is kept beside the history entry.
/* exported createAddress */

/** @param {() => void} changed is called when the reader has gone to another address of the page */
function createAddress(changed) {
  /** Firefox allows 1 MiB, and the others more. */
  const LONGEST = 500_000;
  /** Safari refuses more than 100 changes in 30 seconds. This allows a burst, and then a steady pace. */
  const BURST = 50, PACE_MS = 650;

  /** Changing the address takes long enough to delay the answer to a key, so it waits for that frame. */
  const FRAME_MS = 30;

  let allowance = BURST, countedAt = performance.now(), timer = 0;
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
    return (id && attempt(() => sessionStorage.getItem(id))) ?? fragment ?? location.hash;
  }

  function stopTimer() {
    clearTimeout(timer);
    timer = 0;
  }

  /**
   * Keeps the newest fragment of an entry, for a reload that comes before the address has it.
   * @param {string} id
   * @returns {boolean} whether the store took it
   */
  function store(id) {
    return attempt(() => {
      // A full store must not be left with an older fragment.
      sessionStorage.removeItem(id);
      sessionStorage.setItem(id, current);
      return true;
    }) ?? false;
  }

  /** @param {"pushState" | "replaceState"} change */
  function commit(change) {
    stopTimer();
    allowance--;
    written = true;
    const id = (change === "replaceState" && entry()?.id) || `asianmc-${Math.random()}`;
    const long = current.length > LONGEST;
    const shown = long ? `#long=1&${current.slice(1).split("&").filter((part) => part.length < 1000).join("&")}` : current;
    attempt(() => history[change]({ asianmc: { id, fragment: long ? current : undefined } }, "", new URL(shown, location.href)));
    store(id);
  }

  function follow() {
    stopTimer();
    written = false;
    const before = current;
    current = recall();
    if (current !== before) changed();
  }
  addEventListener("popstate", follow);
  // Chromium forgets an entry's state if its address changes while a reload is under way.
  addEventListener("beforeunload", stopTimer);

  return {
    read: () => current,

    /** @param {string} fragment */
    replace(fragment) {
      if (fragment === current && written) return;
      current = fragment;
      const now = performance.now(), id = entry()?.id;
      allowance = Math.min(BURST, allowance + (now - countedAt) / PACE_MS);
      countedAt = now;
      // Only what a reload could not lose may wait: the page as it opened, and what the store has taken.
      const opening = !written && !timer && !id;
      const stored = id && store(id);
      if (allowance >= 1 && !stored && !opening) commit("replaceState");
      else timer ||= setTimeout(() => commit("replaceState"), Math.max(FRAME_MS, (1 - allowance) * PACE_MS));
    },

    /** Starts a new history entry, so that Back returns to the present one. A frame has no Back of its own. */
    branch() {
      if (parent !== window) return;
      if (timer) commit("replaceState");
      commit("pushState");
    },
  };
}
