package state

import (
	"bytes"
	"encoding/json"

	"github.com/asianmc/asianmc/ui/internal/link"
)

// A Snippet is one way to pass the present request on.
type Snippet struct{ Name, Label, Hint, Text string }

// Snippets returns the texts that the share buttons copy.
func (p *Page) Snippets() []Snippet {
	to, page := p.link(), p.Host.Address()
	to.Run, to.Workers = true, 0
	whole := to
	whole.Embed, whole.Controls = false, nil
	var indented bytes.Buffer
	_ = json.Indent(&indented, []byte(to.Request), "", "  ") // the link's request is valid JSON
	snippets := []Snippet{
		{"link", "Link", "It opens this view with this request and seed.", whole.Address(page)},
		{"iframe", "Embed", "Paste it into a page to show this view alone.", to.Frame(page)},
	}
	if command := p.View.Command; command != nil {
		return append(snippets, Snippet{"command", "Command line", "It gives the same figures in a terminal.", command(to.Settings)})
	}
	return append(snippets,
		Snippet{"request", "Request", "The command line, the endpoint and the Go library all take it.", indented.String()},
		Snippet{"command", "Command line", "It gives the same price in a terminal.", link.Command(to.Request)},
		Snippet{"curl", "curl", "It calls asianmc serve; change the address for your own endpoint.", link.Curl(page, to.Request)},
	)
}

// CanShare reports whether there is a request and an experiment of it to share.
func (p *Page) CanShare() bool { return p.experiment != nil && p.Refusal == "" }

// DownloadCSV saves the view's results as a sheet.
func (p *Page) DownloadCSV() {
	p.Host.Download("asianmc-"+p.View.Name+".csv", "text/csv", p.experiment.Export().CSV())
}

// DownloadJSON saves the view's results in full.
func (p *Page) DownloadJSON() {
	text, err := p.experiment.Export().JSON()
	if err != nil {
		p.Notice = "The results could not be saved: " + err.Error()
		return
	}
	p.Host.Download("asianmc-"+p.View.Name+".json", "application/json", text)
}
