package site

import (
	"fmt"
	"maps"
	"path"
	"slices"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

const (
	loaderName = "loader.js"
	labName    = "asianmc-lab.js"
	// frameName is the page that <asianmc-lab> loads. A sandboxed frame's own requests carry no
	// session cookie and cannot read from disk, so it makes none.
	frameName = "frame.html"
)

// joinScripts makes the loader, with Go's runtime support and Vugu's renderer, and the element's script.
func (s Site) joinScripts(support, renderer string) {
	s.join(loaderName, "loader", fmt.Sprintf("function defineGo() {\n%s}\nfunction defineRenderer(window) {\n%s\n}\n", support, renderer), "main")
	s.join(labName, "lab", "", "defineLab")
}

// join replaces a folder by one script, which calls start and leaves no names in the global scope.
func (s Site) join(script, folder, preamble, start string) {
	joined := []byte("(() => {\n\"use strict\";\n" + preamble)
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if path.Dir(name) == folder {
			joined = append(append(joined, '\n'), s[name]...)
			delete(s, name)
		}
	}
	s[script] = fmt.Appendf(joined, "\n%s();\n})();\n", start)
}

// frame returns index.html with its loader inside it, and without the module, which its parent supplies.
func (s Site) frame() ([]byte, error) {
	return s.rewrite(indexName, func(document *html.Node) error {
		root, body := elements(document, atom.Html)[0], elements(document, atom.Body)[0]
		root.Attr = append(root.Attr, html.Attribute{Key: "data-frame"})
		return each(document, atom.Script, func(script *html.Node) error {
			if src := attribute(script, "src"); src != nil && src.Val == moduleName {
				script.Parent.RemoveChild(script)
				return nil
			}
			return s.inlineScript(script, body)
		})
	})
}
