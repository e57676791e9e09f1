package httpapi

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
)

// buildName stands for the code behind a result. A version that names no one commit cannot, so
// it gets a name that no other start shares.
func buildName(version string) string {
	if version == "" || version == "devel" || strings.HasSuffix(version, "dirty") {
		return fmt.Sprint(version, rand.Uint64())
	}
	return version
}

func etagOf(content []byte) string {
	sum := sha256.Sum256(content)
	return fmt.Sprintf(`"%x"`, sum[:16])
}

func (h *handler) allowCaching(w http.ResponseWriter, r *http.Request, etag string) {
	audience := "public"
	if h.needsToken(r) {
		audience = "private"
		w.Header().Add("Vary", "Authorization")
	}
	w.Header().Set("Cache-Control", audience+", max-age=3600")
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

// listed returns the items of lists that have commas between them.
func listed(lists []string) []string {
	return strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || r == ' ' || r == '\t' })
}
