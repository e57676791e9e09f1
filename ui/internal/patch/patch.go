// Package patch stands between Vugu's build and its DOM renderer.
//
// The renderer rewrites every node on every frame, which is slow and wipes the reader's text
// selection. It fails on a string over 16 KB, and a handler's panic ends the program. It does,
// however, leave alone the DOM children of a node that has none. So a [Patcher] strips the
// children of unchanged nodes, clips long strings and guards every handler.
package patch

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/vugu/vugu"
)

// longest is safely under the size of the renderer's instruction buffer.
const longest = 15000

// A Patcher remembers the last tree that was rendered.
type Patcher struct {
	// Guard runs each event handler.
	Guard func(handler func())

	shown *vugu.VGNode
	fills []Fill
}

// A Fill is an input's value that is too long for the renderer, to be set after it has run.
type Fill struct{ ID, Value string }

// Trim rewrites a build so that rendering it touches only what changed since the last one.
func (p *Patcher) Trim(build *vugu.BuildResults) []Fill {
	root := build.Out.Out[0]
	flatten(build, root)
	p.fills = nil
	build.Out.Out[0], build.Out.Components = p.changes(p.shown, root, nil), nil
	p.shown = root
	return p.fills
}

// flatten replaces the components and templates under n by their content, and drops indentation.
func flatten(build *vugu.BuildResults, n *vugu.VGNode) {
	for child := n.FirstChild; child != nil; {
		previous := child.PrevSibling
		switch {
		case child.IsComponent():
			n.InsertBefore(build.ResultFor(child.Component).Out[0], child)
		case child.IsTemplate():
			for child.FirstChild != nil {
				inner := child.FirstChild
				child.RemoveChild(inner)
				n.InsertBefore(inner, child)
			}
		case !isIndentation(child):
			flatten(build, child)
			child = child.NextSibling
			continue
		}
		n.RemoveChild(child)
		if child = n.FirstChild; previous != nil {
			child = previous.NextSibling
		}
	}
}

func isIndentation(n *vugu.VGNode) bool {
	return n.Type == vugu.CommentNode ||
		n.Type == vugu.TextNode && strings.HasPrefix(n.Data, "\n") && strings.TrimSpace(n.Data) == ""
}

// changes copies n, which replaces old at the given path, without its unchanged descendants.
func (p *Patcher) changes(old, n *vugu.VGNode, path []int) *vugu.VGNode {
	out := &vugu.VGNode{Type: n.Type, Data: clip(n.Data), Namespace: n.Namespace}
	if n.Type != vugu.ElementNode {
		return out
	}
	p.copyDetails(out, n, path)
	if old == nil || old.Type != n.Type || old.Data != n.Data {
		old = &vugu.VGNode{InnerHTML: new("unknown")}
	}
	switch {
	case sameContent(old, n):
	case n.InnerHTML != nil:
		out.InnerHTML = n.InnerHTML
	case n.FirstChild == nil:
		out.InnerHTML = new("")
	default:
		counterpart := old.FirstChild
		for i, child := 0, n.FirstChild; child != nil; i, child = i+1, child.NextSibling {
			out.AppendChild(p.changes(counterpart, child, append(path, i)))
			if counterpart != nil {
				counterpart = counterpart.NextSibling
			}
		}
	}
	return out
}

func (p *Patcher) copyDetails(out, n *vugu.VGNode, path []int) {
	id := ""
	out.Attr = slices.Clone(n.Attr)
	for i, attr := range n.Attr {
		out.Attr[i].Val = clip(attr.Val)
		if attr.Key == "id" {
			id = attr.Val
		}
	}
	for _, prop := range n.Prop {
		if len(prop.JSONVal) <= longest {
			out.Prop = append(out.Prop, prop)
		} else if fill := (Fill{ID: id}); json.Unmarshal(prop.JSONVal, &fill.Value) == nil {
			p.fills = append(p.fills, fill)
		}
	}
	for _, spec := range n.DOMEventHandlerSpecList {
		spec.Func = p.dispatcher(slices.Clone(path), spec.EventType)
		out.DOMEventHandlerSpecList = append(out.DOMEventHandlerSpecList, spec)
	}
}

// dispatcher finds the handler in the newest tree, as an unchanged node keeps its old listener.
func (p *Patcher) dispatcher(path []int, eventType string) func(vugu.DOMEvent) {
	return func(event vugu.DOMEvent) {
		p.Guard(func() {
			n := p.shown
			for _, index := range path {
				for n = n.FirstChild; index > 0; index-- {
					n = n.NextSibling
				}
			}
			for _, spec := range n.DOMEventHandlerSpecList {
				if spec.EventType == eventType {
					spec.Func(event)
				}
			}
		})
	}
}

func clip(s string) string {
	if len(s) <= longest {
		return s
	}
	return strings.ToValidUTF8(s[:longest], "")
}

func sameContent(a, b *vugu.VGNode) bool {
	if a.InnerHTML != nil || b.InnerHTML != nil {
		return a.InnerHTML != nil && b.InnerHTML != nil && *a.InnerHTML == *b.InnerHTML
	}
	for a, b = a.FirstChild, b.FirstChild; a != nil && b != nil; a, b = a.NextSibling, b.NextSibling {
		if !sameNode(a, b) || !sameContent(a, b) {
			return false
		}
	}
	return a == nil && b == nil
}

func sameNode(a, b *vugu.VGNode) bool {
	return a.Type == b.Type && a.Data == b.Data && slices.Equal(a.Attr, b.Attr) &&
		slices.EqualFunc(a.Prop, b.Prop, func(a, b vugu.VGProperty) bool {
			return a.Key == b.Key && bytes.Equal(a.JSONVal, b.JSONVal)
		}) &&
		slices.EqualFunc(a.DOMEventHandlerSpecList, b.DOMEventHandlerSpecList, func(a, b vugu.DOMEventHandlerSpec) bool {
			return a.EventType == b.EventType
		})
}
