// The Worker as the tests rig it: the clock stands still while it computes, as on Cloudflare,
// and the header X-Fault makes a request fail in a way that no input is known to. The header
// X-Memory-Bytes gives the size of the memory of the instance that answered.
import worker from "./worker.mjs";

const realNow = Date.now;
let now = 0;
Date.now = () => now;
Object.defineProperty(performance, "now", { value: () => now });

/** @type {Go | undefined} */
let latest;
const prototype = /** @type {any} */ (Go.prototype);
const resume = prototype._resume;
prototype._resume = function () {
  latest = this;
  resume.call(this);
};

/** @type {Record<string, [any, string]>} */
const faults = {
  // Go reads the headers through Array.from, and panics if that throws.
  panic: [Array, "from"],
  // The runtime stops a Worker in the middle of a call when its CPU time is up.
  kill: [Go.prototype, "_resume"],
};

export default {
  /** @type {typeof worker.fetch} */
  async fetch(request, env) {
    now = realNow();
    const fault = faults[request.headers.get("X-Fault") ?? ""];
    if (fault) {
      const [owner, name] = fault;
      const original = owner[name];
      owner[name] = () => {
        owner[name] = original;
        throw new Error("a fault that the test asked for");
      };
    }
    const response = await worker.fetch(request, env);
    response.headers.set("X-Memory-Bytes", String(latest?.mem.byteLength));
    return response;
  },
};
