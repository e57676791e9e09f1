package site

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// rendererScript returns the half of Vugu's DOM renderer that is JavaScript. The program evaluates it
// only in its own frame, and every lab's frame needs it.
func rendererScript(ctx context.Context, root string) (string, error) {
	list := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/vugu/vugu")
	list.Dir = root
	dir, err := list.Output()
	if err != nil {
		return "", fmt.Errorf("finding Vugu: %w", err)
	}
	source, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "domrender", "renderer-js-script.go"))
	if err != nil {
		return "", err
	}
	_, quoted, _ := strings.Cut(string(source), "const jsHelperScript = ")
	script, err := strconv.Unquote(strings.TrimSpace(quoted))
	if err != nil {
		return "", fmt.Errorf("reading Vugu's jsHelperScript: %w", err)
	}
	return script, nil
}
