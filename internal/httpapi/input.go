package httpapi

import (
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
)

// readBody lets checkType judge the declared media type, in lower case and without its parameters.
func readBody(r *http.Request, checkType func(mediaType string) error) ([]byte, error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && !strings.EqualFold(encoding, "identity") {
		return nil, refusal(http.StatusUnsupportedMediaType, "Content-Encoding", "the body must not be compressed, but is %s", quoted(encoding))
	}
	mediaType, _, _ := strings.Cut(strings.ToLower(r.Header.Get("Content-Type")), ";")
	if err := checkType(strings.TrimSpace(mediaType)); err != nil {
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

// checkJSONType takes a body with no declared type for JSON.
func checkJSONType(mediaType string) error {
	if mediaType == "" || mediaType == jsonType || strings.HasSuffix(mediaType, "+json") {
		return nil
	}
	return refusal(http.StatusUnsupportedMediaType, "Content-Type",
		"must be %s, not %s; with curl, use --json in place of --data", jsonType, quoted(mediaType))
}

// checkBookType takes nearly any type, since clients give CSV many, and a book's content shows its format.
func checkBookType(mediaType string) error {
	if !strings.HasPrefix(mediaType, "multipart/") && !strings.Contains(mediaType, "spreadsheet") {
		return nil
	}
	return refusal(http.StatusUnsupportedMediaType, "Content-Type",
		"the body must be the book itself, as %s or %s, not %s; with curl, use --data-binary @book.csv", csvType, jsonLinesType, quoted(mediaType))
}
