package site

import (
	"compress/gzip"
	"encoding/base64"
	"fmt"
)

// moduleName is the script that carries the WebAssembly module. Unlike a fetch, a classic script
// loads in a sandboxed frame without CORS headers, under a wrong MIME type and from file://.
const moduleName = "module.js"

func moduleScript(wasm []byte) []byte {
	return fmt.Appendf(nil, "globalThis.asianmcModule = %q;\n", base64.StdEncoding.EncodeToString(compress(wasm, gzip.BestCompression)))
}
