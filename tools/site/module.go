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
	unpackName = "module/unpack.js"
	// moduleTemplate offers a promise of the unpacked module, or of nothing if it is damaged.
	moduleTemplate = "globalThis.asianmcModule = (() => {\n%s\nreturn unpack;\n})()(%q).catch(() => undefined);\n"
)

func (s Site) addModule(wasm []byte) {
	s[moduleName] = fmt.Appendf(nil, moduleTemplate, s[unpackName], base64.StdEncoding.EncodeToString(compress(wasm, gzip.BestCompression)))
	delete(s, unpackName)
}
