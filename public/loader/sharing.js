// Lets the labs of a course page share one program. A compiled module cannot leave its sandboxed frame,
// so one lab runs the program, and <asianmc-lab> gives each of the others a port to it.
/* global createProgram */
/* exported followElement */

/** @param {(connect: Connect) => void} use joins this frame's screen to a program */
function followElement(use) {
  /** @type {ReturnType<typeof createProgram> | undefined} */
  let program;
  /** @type {Map<number, () => void>} Ends the service of each other lab, by the element's number for it. */
  const served = new Map();

  /**
   * @param {number} lab
   * @param {MessagePort} [port] is absent if the lab has gone
   */
  function serve(lab, port) {
    served.get(lab)?.();
    served.delete(lab);
    if (!port || !program) return;
    const send = program.connect((reply) => port.postMessage(reply));
    port.onmessage = ({ data }) => send(data);
    served.set(lab, () => {
      port.onmessage = null;
      port.close();
      send({ kind: "close" });
    });
  }

  addEventListener("message", ({ source, data, ports: [port] }) => {
    if (source !== parent) return;
    if (data?.type === "asianmc:module") {
      program = createProgram(Promise.resolve(data.module), true);
      use(program.connect);
    } else if (data?.type === "asianmc:serve") {
      serve(data.lab, port);
    } else if (data?.type === "asianmc:connect") {
      use((receive) => {
        port.onmessage = ({ data }) => receive(data);
        return (event) => port.postMessage(event);
      });
    }
  });
}
