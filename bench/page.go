package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/tools/browser"
)

// A page is the built site in Chromium, which starts when it is first needed.
type page struct {
	server   browser.Server
	chromium *browser.Browser
	// tabs hold the page in an iframe, by its number of Web Workers.
	tabs map[int]*browser.Tab
}

func (p *page) open(ctx context.Context) (err error) {
	if p.chromium, err = browser.Launch(ctx); err == nil {
		p.server, p.tabs = browser.Serve("dist/site"), map[int]*browser.Tab{}
	}
	return err
}

func (p *page) close() {
	if p.tabs != nil {
		p.chromium.Close()
		p.server.Close()
		*p = page{}
	}
}

// roundTrip times a request from its message to the answer's. It does not poll, which would take
// time from the workers.
const roundTrip = `new Promise(resolve => {
	const id = Math.random(), start = performance.now();
	addEventListener("message", function listen({data}) {
		if (data.id !== id || data.type === "asianmc:progress") return;
		removeEventListener("message", listen);
		resolve({...data, seconds: (performance.now() - start) / 1000});
	});
	$("iframe").contentWindow.postMessage({type: "asianmc:price", id, request: args[0]}, "*");
})`

// with returns the page with some Web Workers. Its laps have no processor time.
func (p *page) with(workers int) contender {
	return func(r pricing.Request) (lap, error) {
		tab, err := p.tab(workers)
		if err != nil {
			return lap{}, err
		}
		answer, err := browser.Eval[struct {
			Result  pricing.Result `json:"result"`
			Error   string         `json:"error"`
			Seconds float64        `json:"seconds"`
		}](tab.Frame, roundTrip, r)
		if answer.Error != "" {
			err = errors.New(answer.Error)
		}
		return lap{Result: answer.Result, wall: answer.Seconds}, err
	}
}

func (p *page) tab(workers int) (*browser.Tab, error) {
	if p.tabs == nil {
		if err := p.open(context.Background()); err != nil {
			return nil, err
		}
	}
	if tab := p.tabs[workers]; tab != nil {
		return tab, nil
	}
	tab, err := p.chromium.NewTab()
	if err != nil {
		return nil, err
	}
	if err := tab.Open(p.server.URL); err != nil {
		return nil, err
	}
	p.tabs[workers] = tab
	_, err = tab.Embed(p.server.Address(fmt.Sprint("index.html#embed=1&workers=", workers)))
	return tab, err
}
