// The Worker as the tests rig it: the clock stands still while it computes, as on Cloudflare,
// and the header X-Fault makes a request fail in a way that no input is known to. The header
// X-Worker marks the replies that came from the Worker.
import worker from "./worker.mjs";

const realNow = Date.now;
let now = 0;
Date.now = () => now;
Object.defineProperty(performance, "now", { value: () => now });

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
    response.headers.set("X-Worker", "ran");
    return response;
  },
};
