package browser

import (
	"io"
	"net/http"
	"net/http/httptest"
)

// sitePath puts the site below the root, as most course pages do.
const sitePath = "/courses/finance/lab"

const emptyPage = `<!doctype html><html lang="en"><title>A course page</title><link rel="icon" href="data:,"><body>`

// A Server is a static host on loopback that sends no special headers. Its root is an empty page.
type Server struct{ *httptest.Server }

// Serve serves the built site in dir.
func Serve(dir string) Server { return ServeHandler(http.FileServer(http.Dir(dir))) }

// ServeHandler serves the site through a handler, which sees paths relative to the site.
func ServeHandler(site http.Handler) Server {
	mux := http.NewServeMux()
	mux.Handle(sitePath+"/", http.StripPrefix(sitePath, site))
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, emptyPage) })
	return Server{httptest.NewServer(mux)}
}

// Address returns the URL of one of the site's files. The name may end in a #fragment.
func (s Server) Address(name string) string { return s.URL + sitePath + "/" + name }
