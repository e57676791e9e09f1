// The Worker's entry. It stands in for the shim of syumai/workers, which starts Go anew for each
// request: here one instance answers request after request.
//
// That is safe because Go never waits for I/O. Bodies cross as bytes, not streams, so a request
// runs to its end within one call, and none can touch the streams of another.
import "./wasm_exec.js";
import program from "./app.wasm";

/**
 * @typedef {object} Env
 * @property {{fetch(request: Request): Promise<Response>}} ASSETS
 * @property {{limit(options: {key: string}): Promise<{success: boolean}>}} [RATE_LIMITER]
 *
 * @typedef {object} Instance What Go puts into the binding of its runtime context.
 * @property {number} maxBodyBytes
 * @property {(request: {method: string, url: string, headers: Headers, body: Body}) => Promise<Response>} handleRequest
 *
 * @typedef {{bytes: Uint8Array, throttled: boolean}} Body What main.go finds in place of a stream.
 */

const API_PATH = /^\/(v1\/|healthz$|openapi\.json$)/;

/**
 * An instance leaves this slot for each call and comes back only when it has answered. So one that
 * crashed, or that the runtime stopped for its CPU time, is never used again.
 * @type {{instance: Instance, env: Env} | undefined}
 */
let idle;

/**
 * Returns the idle instance, or a new one if there is none or the variables have changed.
 * @param {Env} env
 */
function warmInstance(env) {
  if (!idle || !sameVariables(idle.env, env)) idle = { instance: start(env), env };
  return idle.instance;
}

/** @param {object} a @param {object} b */
function sameVariables(a, b) {
  const variables = (/** @type {object} */ env) =>
    JSON.stringify(Object.entries(env).filter(([name]) => name.startsWith("ASIANMC_")));
  return a === b || variables(a) === variables(b);
}

/**
 * Runs Go's main up to its call of workers.Ready, which nothing asynchronous precedes.
 * @param {Env} env
 * @returns {Instance}
 */
function start(env) {
  const go = new Go();
  const binding = /** @type {Instance} */ ({});
  let ready = false;
  const imports = { ...go.importObject, workers: { ready: () => (ready = true) } };
  go.run(new WebAssembly.Instance(program, imports), { env, binding }).catch(console.error);
  if (!ready) throw new Error("the Go program did not start");
  return binding;
}

/**
 * Keeps only as much of a body as shows that it is over the limit. The rest is read all the same,
 * since a body left unread breaks the connection for the next request.
 * @param {Request} request
 * @param {number} limit
 */
async function readBody(request, limit) {
  const chunks = [];
  let size = 0;
  const reader = request.body?.getReader();
  while (reader) {
    const { value } = await reader.read();
    if (!value) break;
    if (size > limit) continue;
    chunks.push(value);
    size += value.length;
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** @param {Request} request @param {URL} url @param {Env} env */
async function isThrottled(request, url, env) {
  if (!env.RATE_LIMITER || !url.pathname.startsWith("/v1/") || request.method === "OPTIONS") return false;
  const { success } = await env.RATE_LIMITER.limit({ key: request.headers.get("CF-Connecting-IP") ?? "" });
  return !success;
}

/** @param {Request} request @param {URL} url @param {Env} env */
async function askGo(request, url, env) {
  const throttled = await isThrottled(request, url, env);
  const bytes = await readBody(request, warmInstance(env).maxBodyBytes);
  // Go refuses a path with a stray %, which is then simply a path that does not exist.
  url.pathname = url.pathname.replace(/%(?![0-9a-f]{2})/gi, "%25");

  const instance = warmInstance(env);
  idle = undefined;
  const { method, headers } = request;
  const answer = instance.handleRequest({ method, url: url.href, headers, body: { bytes, throttled } });
  // An answer that is not there yet will never come: the program has died.
  const response = await Promise.race([answer, undefined]);
  if (!response) throw new Error("the Go program stopped without an answer");
  idle = { instance, env };
  return response;
}

/**
 * Returns the page's file at the URL, if there is one.
 * @param {Request} request @param {URL} url @param {Env} env
 */
async function pageFile(request, url, env) {
  if (API_PATH.test(url.pathname) || (request.method !== "GET" && request.method !== "HEAD")) return undefined;
  const response = await env.ASSETS.fetch(new Request(url.pathname === "/" ? new URL("/index.html", url) : url, request));
  return response.status < 400 ? response : undefined;
}

function failure() {
  const problem = {
    type: "about:blank",
    title: "Internal Server Error",
    status: 500,
    detail: "the server failed on this request; later ones are not affected",
    field: "",
  };
  return Response.json(problem, {
    status: problem.status,
    headers: { "Content-Type": "application/problem+json", "Cache-Control": "no-store" },
  });
}

export default {
  /** @param {Request} request @param {Env} env */
  async fetch(request, env) {
    try {
      const url = new URL(request.url);
      return (await pageFile(request, url, env)) ?? (await askGo(request, url, env));
    } catch (error) {
      console.error(error);
      return failure();
    }
  },
};
