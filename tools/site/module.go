package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// moduleName is the script that carries the WebAssembly module. Unlike a fetch, a classic script
// loads in a sandboxed frame without CORS headers, under a wrong MIME type and from file://.
const moduleName = "module.js"

// moduleTemplate wraps Go's runtime support in a function, whose source a Web Worker can be given.
const moduleTemplate = `globalThis.asianmcModule = {
runtime: function () {
%s
},
wasm: "%s",
};
`

// coldPackages take no part in the simulation's loops. Without inlining, the download is 7% smaller.
var coldPackages = []string{
	"./ui/...", "./wasm/...", "./pricing", "./internal/files/sheet", "./internal/base/calendar", "github.com/vugu/...",
	"bufio", "encoding/json", "fmt", "log", "net/...", "os", "reflect", "time",
}

func buildModule(ctx context.Context, root string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "asianmc-site")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	output := filepath.Join(dir, "page.wasm")
	build := []string{"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", output}
	for _, pattern := range coldPackages {
		build = append(build, "-gcflags="+pattern+"=-l")
	}
	if _, err := goForWasm(ctx, root, append(build, "./wasm/page")...); err != nil {
		return nil, err
	}
	wasm, err := os.ReadFile(output)
	if err != nil {
		return nil, err
	}
	goroot, err := goForWasm(ctx, root, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	support, err := os.ReadFile(filepath.Join(goroot, "lib", "wasm", "wasm_exec.js"))
	if err != nil {
		return nil, err
	}
	packed := base64.StdEncoding.EncodeToString(compress(wasm, gzip.BestCompression))
	return fmt.Appendf(nil, moduleTemplate, support, packed), nil
}

// goForWasm runs the go command for the js/wasm target and returns what it printed.
func goForWasm(ctx context.Context, root string, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = root, &complaints
	// The first implementation of encoding/json makes the download a tenth smaller than the second.
	cmd.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "GOEXPERIMENT="+os.Getenv("GOEXPERIMENT")+",nojsonv2")
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &complaints)
	}
	return strings.TrimSpace(string(out)), nil
}
