package httpapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"runtime/debug"
	"strconv"

	"github.com/asianmc/asianmc/pricing"
)

const (
	jsonType    = "application/json"
	problemType = "application/problem+json"
)

// A problem is an error as RFC 9457 writes it.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Field is the request key, parameter or header at fault, or empty if none is.
	Field string `json:"field"`
	// Limit is the limit that the request passed.
	Limit float64 `json:"limit,omitzero"`
}

func (p *problem) Error() string { return p.Detail }

func refusal(status int, field, format string, args ...any) *problem {
	detail := fmt.Sprintf(format, args...)
	if field != "" {
		detail = field + ": " + detail
	}
	return &problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: detail, Field: field}
}

func (p *problem) withLimit(limit float64) *problem {
	p.Limit = limit
	return p
}

func notFound(r *http.Request) *problem {
	return refusal(http.StatusNotFound, "", "there is nothing at %s; /openapi.json lists the routes", quoted(r.URL.Path))
}

func internalError() *problem {
	return refusal(http.StatusInternalServerError, "", "the server failed on this request; later ones are not affected")
}

func logPanic(during string, cause any) *problem {
	log.Printf("%s: panic: %v\n%s", during, cause, debug.Stack())
	return internalError()
}

func problemFor(err error) *problem {
	if known, ok := errors.AsType[*problem](err); ok {
		return known
	}
	if tooMuch, ok := errors.AsType[*pricing.LimitError](err); ok {
		return refusal(http.StatusUnprocessableEntity, tooMuch.Field, "%s", tooMuch.Message).withLimit(tooMuch.Limit)
	}
	if bad, ok := errors.AsType[*pricing.FieldError](err); ok {
		return refusal(http.StatusBadRequest, bad.Field, "%s", bad.Message)
	}
	log.Print(err)
	return internalError()
}

func (p *problem) write(w http.ResponseWriter) {
	forbidCaching(w)
	body, _ := encode(p) // strings and finite numbers always encode
	send(w, p.Status, problemType, body)
}

// quoted shortens a client's text for a message.
func quoted(text string) string { return fmt.Sprintf("%.80q", text) }

func encode(value any) ([]byte, error) {
	body, err := json.Marshal(value)
	return append(body, '\n'), err
}

func sendJSON(w http.ResponseWriter, value any) error {
	body, err := encode(value)
	if err == nil {
		send(w, http.StatusOK, jsonType, body)
	}
	return err
}

// send forbids caching unless the endpoint has allowed it.
func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	header := w.Header()
	if header.Get("Cache-Control") == "" {
		header.Set("Cache-Control", "no-store")
	}
	header.Set("Content-Type", mediaType)
	header.Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // a client that has gone cannot be told
}
