package charset

import "testing"

func TestToUTF8(t *testing.T) {
	for text, want := range map[string]string{
		"\xFF\xFEa\x00\xAC\x20":          "a€",
		"\x00a\x00b\xD8\x3D\xDE\x00":     "ab😀",
		"a\x00b\x00c":                    "ab",
		"\xEF\xBB\xBFcaf\xC3\xA9 \x00at": "café \x00at",
	} {
		if got := string(ToUTF8([]byte(text))); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
