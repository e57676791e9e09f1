//go:build e2e

package e2e

import (
	"fmt"
	"testing"
)

// saboteur does something to the first Web Worker in place of posting it its fifth message, so
// that a chunk is always lost, however fast the machine is.
const saboteur = `
	window.workers = [];
	window.Worker = class extends Worker {
		posts = 0;
		constructor(...args) { super(...args); workers.push(this); }
		postMessage(...args) {
			if (this !== workers[0] || ++this.posts !== 5) return super.postMessage(...args);
			window.sabotaged = true;
			%s;
		}
	};`

func TestDeadWorkerIsReplacedAndTheResultStands(t *testing.T) {
	request := paperCase(250, "rmlmc", `"replications":5000000`)
	for name, death := range map[string]string{
		"silently":      `this.terminate()`,
		"with an error": `this.terminate(); setTimeout(() => this.dispatchEvent(new ErrorEvent("error", {message: "out of memory"})))`,
	} {
		t.Run(name, func(t *testing.T) {
			p := newPage(t)
			must(t, p.tab.Preload(fmt.Sprintf(saboteur, death)))
			p.load(host.Address("#workers=1&methods=rmlmc&" + link(request)))
			p.waitShows(request)
			p.check("no worker died and was replaced", `sabotaged && workers.length > 1`)
		})
	}
}
