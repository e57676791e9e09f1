package httpapi

import (
	"bytes"
	"cmp"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
)

// mediaTypes overrides the system's table, which on Windows may call a script plain text.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Page serves the files of site, with no redirects and no listings. For a nil site it explains
// why there is no page.
func Page(site fs.FS) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if site == nil {
			refusal(http.StatusNotFound, "", "%s", NoPage).write(w)
			return
		}
		name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "index.html")
		content, err := fs.ReadFile(site, name)
		if err != nil {
			notFound(r).write(w)
			return
		}
		if mediaType, ok := mediaTypes[path.Ext(name)]; ok {
			w.Header().Set("Content-Type", mediaType)
		}
		// File names carry no version, so a browser must ask whether its copy is current.
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("ETag", etagOf(content))
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	})
}

// NoPage is what a binary without the page says in its place.
const NoPage = "this asianmc was built without the page, and serves only the API; `make build` or `make install` builds one that carries it"
