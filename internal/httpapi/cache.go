package httpapi

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
)

// buildName stands for the code behind a result. A version that names no one commit cannot, so
// it gets a name that no other start shares. So does a server with a market, which may differ next time.
func buildName(config Config) string {
	version := config.Version
	if config.Market != nil || version == "" || version == "devel" || strings.HasSuffix(version, "dirty") {
		return fmt.Sprint(version, rand.Uint64())
	}
	return version
}

func etagOf(content []byte) string {
	sum := sha256.Sum256(content)
	return fmt.Sprintf(`"%x"`, sum[:16])
}

// How long a client may use its copy of a reply.
const forAnHour, untilChecked = "max-age=3600", "no-cache"

func (h *handler) allowCaching(w http.ResponseWriter, r *http.Request, etag, lifetime string) {
	audience := "public"
	if h.needsToken(r) {
		audience = "private"
		w.Header().Add("Vary", "Authorization")
	}
	w.Header().Set("Cache-Control", audience+", "+lifetime)
	w.Header().Set("ETag", etag)
}

// clientHolds compares weakly, as If-None-Match asks: a proxy that compresses weakens a tag.
func clientHolds(r *http.Request, etag string) bool {
	for _, held := range listed(r.Header.Values("If-None-Match")) {
		if strings.TrimPrefix(held, "W/") == strings.TrimPrefix(etag, "W/") {
			return true
		}
	}
	return false
}

// sendUnlessHeld answers a GET. If-None-Match: * matches any reply that exists, so unlike a tag it
// cannot be checked before there is one.
func sendUnlessHeld(w http.ResponseWriter, r *http.Request, mediaType string, body []byte) {
	if clientHolds(r, "*") || clientHolds(r, w.Header().Get("ETag")) {
		w.WriteHeader(http.StatusNotModified)
	} else {
		send(w, http.StatusOK, mediaType, body)
	}
}

func forbidCaching(w http.ResponseWriter) {
	w.Header().Del("ETag")
	w.Header().Set("Cache-Control", "no-store")
}

// listed returns the items of lists that have commas between them.
func listed(lists []string) []string {
	return strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || r == ' ' || r == '\t' })
}
