// Joins the screen to a program. Events go one at a time, so that those which wait can be merged, and
// none is lost if the page is closed: by sleep, by a crash, or with the frame that ran its program.
/* global createScreen, createAddress */
/* exported createSession */

/**
 * @typedef {object} Parent
 * @property {(json: string) => void} post
 * @property {(fragment: string) => void} keep
 * @property {() => ParentEvent[]} unanswered returns the messages that a new page has to be given
 * @property {(error: string) => void} refuseAll
 */

/**
 * @param {string} base the address of the page, without its fragment
 * @param {Parent} parentPage
 * @param {(reason: string) => void} failed
 */
function createSession(base, parentPage, failed) {
  /** A program that crashes again within this time is not started a third time. */
  const CRASH_LOOP_MS = 5000;
  /** Of several such events that wait, only the last matters. */
  const MERGED = ["input", "pointermove", "size"];

  /** @typedef {{event: ScreenEvent, control?: Element}} Entry */
  /** @type {Entry[]} */
  let queue = [];
  /** @type {Entry | undefined} The event that awaits its reply. */
  let sent;
  /** @type {((event: ScreenEvent) => void) | undefined} */
  let send;
  /** The number of the page that is open, or 0. Replies and answers may still come for an earlier one. */
  let opened = 0, lastPage = 0;
  /** @type {LastInput | undefined} */
  let crashed;
  let asleep = false, replying = false, used = false, crashedAt = -Infinity;

  const screen = createScreen(raise);
  const address = createAddress(() => raise({ kind: "address", address: base + address.read() }));

  /** @param {Entry} entry */
  const typeOf = ({ event }) => (event.kind === "control" ? event.type : event.kind);
  /** @param {Entry} entry */
  const isEdit = (entry) => ["input", "change"].includes(typeOf(entry));
  /** @param {ScreenEvent} event */
  const wakes = (event) => (event.kind === "sight" ? event.inSight : ["control", "message", "address"].includes(event.kind));

  /**
   * @param {ScreenEvent} event
   * @param {Element} [control]
   */
  function raise(event, control) {
    asleep &&= !wakes(event);
    const entry = { event, control }, last = queue.findLast((earlier) => earlier.event.kind === event.kind);
    used ||= Boolean(control);
    // A sleeping page cannot say that the window has changed its height.
    if (asleep && event.kind === "size") parentPage.post(JSON.stringify({ type: "asianmc:height", height: event.size.height }));
    if (last && last.control === control && typeOf(last) === typeOf(entry) && MERGED.includes(typeOf(entry))) queue.splice(queue.indexOf(last), 1);
    queue.push(entry);
    sendNext();
  }

  function sendNext() {
    if (!send || sent || replying || asleep) return;
    if (!opened) {
      opened = ++lastPage;
      const finished = screen.isFinished() && !queue.some(({ event }) => event.kind === "address");
      /** @type {ScreenEvent[]} */
      const first = [
        { kind: "open", page: opened, address: base + address.read(), size: screen.size(), inSight: screen.isInSight(), finished, crashed },
        ...parentPage.unanswered(),
      ];
      queue = [...first.map((event) => ({ event })), ...queue.filter(({ control }) => control)];
      crashed = undefined;
    }
    sent = queue.shift();
    if (sent) send(sent.event);
  }

  /** Keeps for the next page what the reader has done, and this one has not handled. */
  function close() {
    if (opened) send?.({ kind: "close" });
    if (sent) queue.unshift(sent);
    [opened, sent] = [0, undefined];
  }

  const commands = {
    ...screen.commands,
    post: parentPage.post,
    branch: address.branch,

    /** @param {string} fragment */
    setAddress(fragment) {
      address.replace(fragment);
      if (used) parentPage.keep(fragment);
    },

    /**
     * @param {number} number
     * @param {keyof typeof screen.questions} name
     * @param {...unknown} args
     */
    async ask(number, name, ...args) {
      const asker = opened, value = await Reflect.apply(screen.questions[name], undefined, args);
      if (asker === opened) raise({ kind: "answer", number, value });
    },

    sleep() {
      close();
      asleep = !screen.isInSight() && !queue.some(({ event }) => wakes(event));
    },

    crash() {
      // The address does not hold the input that was being handled.
      const { id = "", type, name = "" } = /** @type {Partial<HTMLInputElement>} */ (sent?.control ?? {});
      const value = (sent?.event.kind === "control" && sent.event.target.value) || "";
      crashed = { name: id.startsWith("f-") && type !== "checkbox" ? name : "", value };
      sent = undefined;
      close();
      if (performance.now() - crashedAt < CRASH_LOOP_MS) {
        commands.fail("it keeps stopping. What you typed is in this page's address: reload, or open it in another browser.");
      }
      crashedAt = performance.now();
      parentPage.refuseAll("The pricer stopped unexpectedly, and has been started again.");
    },

    /** @param {string} reason */
    fail(reason) {
      close();
      send = undefined;
      failed(reason);
    },
  };

  /** @param {Reply} reply */
  function receive(reply) {
    if (reply.page !== opened) return;
    if (reply.handled) sent = undefined;
    const ahead = [...(sent ? [sent] : []), ...queue].flatMap((entry) => (isEdit(entry) && entry.control) || []);
    replying = true;
    try {
      screen.draw(() => {
        for (const [name, ...args] of reply.commands) Reflect.apply(Reflect.get(commands, name), undefined, args);
      }, ahead);
    } catch (error) {
      // Something else has changed the document, and only a new page would draw all of it again.
      console.error(error);
      commands.crash();
    }
    replying = false;
    sendNext();
  }

  return {
    raise,

    /** @param {Connect} connect replaces the program that the screen had, if any */
    use(connect) {
      close();
      send = connect(receive);
      sendNext();
    },
  };
}
