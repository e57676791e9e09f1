package site

import (
	"compress/gzip"
	"encoding/base64"
	"fmt"
)

const (
	// moduleName is the script that carries the WebAssembly module. Unlike a fetch, a classic script
	// loads in a sandboxed frame without CORS headers, under a wrong MIME type and from file://.
	moduleName = "module.js"
	decodeName = "module/decode.js"
	// moduleTemplate offers the gzipped module's bytes.
	moduleTemplate = "globalThis.asianmcModule = (() => {\n%s\nreturn decode;\n})()(%q);\n"
)

func (s Site) addModule(wasm []byte) {
	s[moduleName] = fmt.Appendf(nil, moduleTemplate, s[decodeName], base64.StdEncoding.EncodeToString(compress(wasm, gzip.BestCompression)))
	delete(s, decodeName)
}
