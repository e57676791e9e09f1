package ui

import "github.com/asianmc/asianmc/ui/internal/state"

// A Host is the browser, as the page needs it. Vugu's renderer delivers its events, unless it has the
// further methods of wasm/page's host; that one passes them to [Page.Dispatch].
type Host = state.BasicHost

// basicHost does without what a [Host] need not offer.
type basicHost struct{ Host }

func (h basicHost) RedrawResults() { h.Redraw() }
func (basicHost) Branch()          {}
func (basicHost) Sleep()           {}
func (basicHost) Discard(string)   {}
func (basicHost) Listen(string)    {}
