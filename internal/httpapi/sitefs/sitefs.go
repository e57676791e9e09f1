// Package sitefs holds the built page inside the binary. The Makefile copies dist/site here and
// sets the build tag "site"; a plain go build carries no page.
package sitefs

import "io/fs"

var site fs.FS

// Site returns the page's files, or nil if this binary was built without them.
func Site() fs.FS { return site }
