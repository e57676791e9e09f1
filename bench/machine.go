package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"

	"github.com/asianmc/asianmc/tools/browser"
)

// machine names the hardware and the versions of the peers.
func (b *bench) machine() (string, error) {
	processor := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
			processor = string(match[1])
		}
	}
	compiler, err := exec.Command("g++", "-dumpfullversion").Output()
	if err != nil {
		return "", fmt.Errorf("asking g++ for its version: %w", err)
	}
	numPy, err := exec.Command(b.python, "-c", "import numpy; print(numpy.__version__)").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s needs NumPy: %w\n%s", b.python, err, numPy)
	}
	library, err := exec.Command(quantLibProgram).Output()
	if err != nil {
		return "", fmt.Errorf("asking QuantLib for its version: %w", err)
	}
	tab, err := b.page.tab(1)
	if err != nil {
		return "", err
	}
	chromium, err := browser.Eval[string](tab.Frame, `navigator.userAgent.match(/Chrome\/(\d+)/)[1]`)
	version, _, _ := strings.Cut(strings.TrimPrefix(runtime.Version(), "go"), "-")
	return fmt.Sprintf("%s, %d cores, %s.\nGo %s, g++ %s, NumPy %s, QuantLib %s, Chromium %s. `REPEATS=%d`.\n",
		processor, runtime.NumCPU(), runtime.GOOS, version,
		bytes.TrimSpace(compiler), bytes.TrimSpace(numPy), bytes.TrimSpace(library), chromium, b.repeats), err
}
