package site

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"mime"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/tools/notices"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// hideSiteOnly hides links to the site's other files, which do not travel with the single one.
const hideSiteOnly = "[data-site-only] { display: none !important; }"

// endsScript matches what an HTML parser would not read as part of an inline script.
var endsScript = regexp.MustCompile(`(?i)<(/script|!--)`)

// inlineStyles moves the style sheets into the pages that use them: browsers ignore a sheet that
// arrives under a wrong MIME type.
func (s Site) inlineStyles() error {
	for name := range s {
		if path.Ext(name) != ".html" {
			continue
		}
		page, err := s.rewrite(name, func(document *html.Node) error { return each(document, atom.Link, s.inlineSheet) })
		if err != nil {
			return err
		}
		s[name] = page
	}
	maps.DeleteFunc(s, func(name string, _ []byte) bool { return path.Ext(name) == ".css" })
	return nil
}

// singleFile returns index.html with its icon and scripts inside it.
func (s Site) singleFile() ([]byte, error) {
	return s.rewrite(indexName, func(document *html.Node) error {
		// The parser always supplies a head and a body.
		head, body := elements(document, atom.Head)[0], elements(document, atom.Body)[0]
		head.AppendChild(textElement(atom.Style, hideSiteOnly))
		body.AppendChild(s.noticesElement())
		return errors.Join(
			each(document, atom.Link, s.inlineIcon),
			each(document, atom.Script, func(script *html.Node) error { return s.inlineScript(script, body) }),
		)
	})
}

// noticesElement returns the licences of others' works, folded away under the page.
func (s Site) noticesElement() *html.Node {
	details := &html.Node{Type: html.ElementNode, DataAtom: atom.Details, Data: "details", Attr: []html.Attribute{{Key: "id", Val: "notices"}}}
	details.AppendChild(textElement(atom.Summary, "Licences"))
	details.AppendChild(textElement(atom.Pre, string(s[notices.FileName])))
	return details
}

func (s Site) rewrite(name string, edit func(document *html.Node) error) ([]byte, error) {
	document, err := html.Parse(bytes.NewReader(s[name]))
	if err == nil {
		err = edit(document)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var out bytes.Buffer
	err = html.Render(&out, document)
	return out.Bytes(), err
}

func (s Site) inlineSheet(link *html.Node) error {
	href := linkedFile(link, "stylesheet")
	if href == nil {
		return nil
	}
	content, err := s.file(href.Val)
	link.Parent.InsertBefore(textElement(atom.Style, string(content)), link)
	link.Parent.RemoveChild(link)
	return err
}

func (s Site) inlineIcon(link *html.Node) error {
	href := linkedFile(link, "icon")
	if href == nil {
		return nil
	}
	content, err := s.file(href.Val)
	href.Val = "data:" + mime.TypeByExtension(path.Ext(href.Val)) + ";base64," + base64.StdEncoding.EncodeToString(content)
	return err
}

// inlineScript moves a deferred script to the end of the body, since an inline one runs at once.
func (s Site) inlineScript(script, body *html.Node) error {
	src := attribute(script, "src")
	if src == nil {
		return nil
	}
	content, err := s.file(src.Val)
	if err != nil {
		return err
	}
	inline := textElement(atom.Script, endsScript.ReplaceAllString(string(content), `\x3C$1`))
	if attribute(script, "defer") != nil {
		body.AppendChild(inline)
	} else {
		script.Parent.InsertBefore(inline, script)
	}
	script.Parent.RemoveChild(script)
	return nil
}

func (s Site) file(reference string) ([]byte, error) {
	content, ok := s[path.Clean(reference)]
	if !ok {
		return nil, fmt.Errorf("%q is not a file of the site", reference)
	}
	return content, nil
}

// linkedFile returns the href of a link that has the given relation and points at a file.
func linkedFile(link *html.Node, relation string) *html.Attribute {
	rel, href := attribute(link, "rel"), attribute(link, "href")
	if rel == nil || rel.Val != relation || href == nil || strings.HasPrefix(href.Val, "data:") {
		return nil
	}
	return href
}

func each(document *html.Node, tag atom.Atom, edit func(*html.Node) error) error {
	for _, element := range elements(document, tag) {
		if err := edit(element); err != nil {
			return err
		}
	}
	return nil
}

func elements(document *html.Node, tag atom.Atom) []*html.Node {
	return slices.DeleteFunc(slices.Collect(document.Descendants()), func(n *html.Node) bool { return n.DataAtom != tag })
}

func attribute(element *html.Node, key string) *html.Attribute {
	for i := range element.Attr {
		if element.Attr[i].Key == key {
			return &element.Attr[i]
		}
	}
	return nil
}

func textElement(tag atom.Atom, text string) *html.Node {
	element := &html.Node{Type: html.ElementNode, DataAtom: tag, Data: tag.String()}
	element.AppendChild(&html.Node{Type: html.TextNode, Data: text})
	return element
}
