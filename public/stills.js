// Gives the lesson's labs pictures of themselves when it is printed, since a browser does not wait for
// those that the reader has not reached. The build draws the pictures, and adds the call.
/* exported offerStills */

/** @param {{attributes: Record<string, string>, html: string}[]} stills */
function offerStills(stills) {
  addEventListener("beforeprint", () => {
    for (const lab of document.querySelectorAll("asianmc-lab:empty")) {
      // A lab that an author has changed no longer matches its picture.
      const still = stills.find(({ attributes }) => Object.keys(attributes).length === lab.attributes.length &&
        [...lab.attributes].every(({ name, value }) => attributes[name] === value));
      lab.innerHTML = still?.html ?? "";
    }
  });
}
