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
	loaderDir  = "loader"
	loaderName = "loader.js"
	// frameName is the page that <asianmc-lab> loads. A sandboxed frame's own requests carry no
	// session cookie and cannot read from disk, so it makes none.
	frameName = "frame.html"
)

// joinLoader replaces the loader's folder by one script with Go's runtime support, which leaves no names in the global scope.
func (s Site) joinLoader(support string) {
	loader := fmt.Appendf(nil, "(() => {\n\"use strict\";\nfunction defineGo() {\n%s}\n", support)
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if path.Dir(name) == loaderDir {
			loader = append(append(loader, '\n'), s[name]...)
			delete(s, name)
		}
	}
	s[loaderName] = append(loader, "\nmain();\n})();\n"...)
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
