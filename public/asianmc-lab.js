// Defines <asianmc-lab>: the page in a sandboxed iframe that fits its content. See docs/embedding.md.
(() => {
  "use strict";

  const TAG = "asianmc-lab";
  if (customElements.get(TAG)) return;

  /** Attributes that become link parameters of the same name. */
  const PARAMETERS = [
    "view", "preset", "request", "methods", "controls", "theme", "workers",
    "against", "level", "table", "scale", "size",
  ];
  const SCRIPT = document.currentScript;
  const DEFAULT_PAGE = new URL("index.html", (SCRIPT instanceof HTMLScriptElement && SCRIPT.src) || document.baseURI);
  /** Pixels to reserve until the page reports its height. */
  const DEFAULT_HEIGHT = 720;

  /**
   * A call of price() that awaits its answer.
   * @typedef {object} Call
   * @property {object} request
   * @property {(result: object) => void} resolve
   * @property {(error: Error) => void} reject
   * @property {(result: object) => void} [onProgress]
   */

  class Lab extends HTMLElement {
    static observedAttributes = [...PARAMETERS, "src", "paused", "label"];

    #root = this.attachShadow({ mode: "open" });
    /** @type {HTMLIFrameElement | undefined} */
    #frame;
    #ready = false;
    /** @type {Map<number, Call>} */
    #calls = new Map();
    #lastId = 0;
    #loadQueued = false;

    constructor() {
      super();
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(`:host { display: block } :host([hidden]) { display: none }
        iframe { display: block; width: 100%; border: 0 }`);
      this.#root.adoptedStyleSheets = [sheet];
    }

    connectedCallback() {
      window.addEventListener("message", this.#receive);
      this.#queueLoad();
    }

    disconnectedCallback() {
      window.removeEventListener("message", this.#receive);
      this.#queueLoad();
    }

    attributeChangedCallback() {
      this.#queueLoad();
    }

    /**
     * Prices a request and shows it, whether or not the element is in sight.
     * A refused request rejects with an Error whose `field` names the key at fault.
     * @param {object} request
     * @param {(result: object) => void} [onProgress] receives the estimate so far
     * @returns {Promise<object>} the result
     */
    price(request, onProgress) {
      return new Promise((resolve, reject) => {
        if (!this.isConnected) throw new Error(`Add the <${TAG}> to the document before calling price().`);
        const id = ++this.#lastId;
        this.#calls.set(id, { request: structuredClone(request), resolve, reject, onProgress });
        if (this.#ready) this.#post(id);
        else if (this.#frame) this.#frame.loading = "eager";
      });
    }

    /** Several changes in a row load the page once. Unanswered calls carry over to the new frame. */
    #queueLoad() {
      this.#ready = false;
      if (this.#loadQueued) return;
      this.#loadQueued = true;
      queueMicrotask(() => {
        this.#loadQueued = false;
        if (this.isConnected) this.#load();
        else this.#unload();
      });
    }

    #load() {
      const frame = document.createElement("iframe");
      frame.title = this.getAttribute("label") ?? "Multilevel Monte Carlo lab";
      frame.sandbox.add("allow-scripts", "allow-downloads", "allow-popups", "allow-popups-to-escape-sandbox");
      // A sandboxed frame has no origin that could be named.
      frame.allow = "clipboard-write *";
      frame.loading = this.#calls.size > 0 ? "eager" : "lazy";
      frame.height = this.#frame?.height ?? this.getAttribute("height") ?? String(DEFAULT_HEIGHT);
      frame.src = this.#address();
      this.#frame = frame;
      this.#root.replaceChildren(frame);
    }

    #unload() {
      this.#frame = undefined;
      this.#root.replaceChildren();
      for (const call of this.#calls.values()) call.reject(new Error(`The <${TAG}> was removed before it answered.`));
      this.#calls.clear();
    }

    #address() {
      const parts = ["embed=1", `run=${this.hasAttribute("paused") ? 0 : 1}`];
      for (const name of PARAMETERS) {
        const value = this.getAttribute(name);
        if (value !== null) parts.push(`${name}=${encodeURIComponent(value.trim())}`);
      }
      const address = new URL(this.getAttribute("src") ?? DEFAULT_PAGE, document.baseURI);
      address.hash = parts.join("&");
      return address.href;
    }

    /** @param {number} id */
    #post(id) {
      this.#frame?.contentWindow?.postMessage({ type: "asianmc:price", id, request: this.#calls.get(id)?.request }, "*");
    }

    /** @param {MessageEvent} event */
    #receive = ({ source, data }) => {
      if (!this.#frame || source !== this.#frame.contentWindow) return;
      const call = this.#calls.get(data?.id);
      switch (data?.type) {
        case "asianmc:ready":
          this.#ready = true;
          for (const id of this.#calls.keys()) this.#post(id);
          this.dispatchEvent(new Event("ready"));
          break;
        case "asianmc:height":
          this.#frame.height = String(Math.ceil(data.height));
          break;
        case "asianmc:progress":
          call?.onProgress?.(data.result);
          break;
        case "asianmc:result":
          this.#calls.delete(data.id);
          call?.resolve(data.result);
          break;
        case "asianmc:error":
          this.#calls.delete(data.id);
          call?.reject(Object.assign(new Error(data.error), { field: data.field }));
          break;
      }
    };
  }

  customElements.define(TAG, Lab);
})();
