//go:build site

package sitefs

import (
	"embed"
	"io/fs"
)

//go:embed all:site
var embedded embed.FS

func init() {
	site, _ = fs.Sub(embedded, "site") // fails only on a malformed name
}
