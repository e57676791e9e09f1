package httpapi

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
)

// The query parameters. requestField also names the request as a whole, as it does in pricing.
const (
	requestField = "request"
	methodsField = "methods"
)

// readQuery refuses unknown and repeated parameters: ?seed=2 must not be silently ignored.
func readQuery(r *http.Request, known ...string) (url.Values, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, refusal(http.StatusBadRequest, requestField, "the query is not URL-encoded: %v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !slices.Contains(known, name) {
			takes := "none"
			if len(known) > 0 {
				takes = "only " + strings.Join(known, ", ")
			}
			return nil, refusal(http.StatusBadRequest, name[:min(len(name), 80)],
				"unknown parameter; %s %s takes %s, and all else goes inside the JSON request", r.Method, r.URL.Path, takes)
		}
		if len(query[name]) > 1 {
			return nil, refusal(http.StatusBadRequest, name, "the parameter appears twice; keep one")
		}
	}
	return query, nil
}

func readBody(r *http.Request) ([]byte, error) {
	if err := checkFormat(r.Header); err != nil {
		return nil, err
	}
	tooLarge := func() error {
		return refusal(http.StatusRequestEntityTooLarge, requestField,
			"the body is larger than the limit of %d bytes", MaxBodyBytes).withLimit(MaxBodyBytes)
	}
	if r.ContentLength > MaxBodyBytes {
		return nil, tooLarge()
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, MaxBodyBytes+1))
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refusal(http.StatusRequestTimeout, requestField, "the body did not arrive in time")
	case err != nil:
		return nil, refusal(http.StatusBadRequest, requestField, "the body broke off: %v", err)
	case len(body) > MaxBodyBytes:
		return nil, tooLarge()
	}
	return body, nil
}

// checkFormat takes a body with no declared type for JSON.
func checkFormat(header http.Header) error {
	if encoding := header.Get("Content-Encoding"); encoding != "" && !strings.EqualFold(encoding, "identity") {
		return refusal(http.StatusUnsupportedMediaType, "Content-Encoding", "the body must not be compressed, but is %s", quoted(encoding))
	}
	declared := header.Get("Content-Type")
	mediaType, _, _ := strings.Cut(strings.ToLower(declared), ";")
	if mediaType = strings.TrimSpace(mediaType); declared == "" || mediaType == jsonType || strings.HasSuffix(mediaType, "+json") {
		return nil
	}
	return refusal(http.StatusUnsupportedMediaType, "Content-Type",
		"must be %s, not %s; with curl, use --json in place of --data", jsonType, quoted(declared))
}
