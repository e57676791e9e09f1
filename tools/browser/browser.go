// Package browser drives the page in headless Chromium, for tests and benchmarks. The browser
// can reach nothing but loopback and files.
package browser

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/chromedp/chromedp"
)

// A Browser is a running Chromium with a new profile.
type Browser struct {
	ctx     context.Context
	release context.CancelFunc
}

// unusedFeatures are mostly the browser's own toolbars, which start a renderer for each window.
const unusedFeatures = "Translate,InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIReloadButton"

// Launch starts the Chromium that $CHROMIUM names, or else the one on the PATH. Sandboxed frames
// stay in their page's process, where a [Frame] can see into them.
func Launch(ctx context.Context) (*Browser, error) {
	return launch(ctx,
		chromedp.Flag("disable-features", unusedFeatures+",IsolateSandboxedIframes"),
		chromedp.Flag("disable-site-isolation-trials", true),
	)
}

// LaunchIsolating gives sandboxed frames a process of their own, as a reader's browser does.
// Only their parents can then be driven.
func LaunchIsolating(ctx context.Context) (*Browser, error) {
	return launch(ctx, chromedp.Flag("disable-features", unusedFeatures), chromedp.Flag("site-per-process", true))
}

func launch(ctx context.Context, extra ...chromedp.ExecAllocatorOption) (*Browser, error) {
	program, err := findChromium()
	if err != nil {
		return nil, err
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], extra, []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	allocator, release := chromedp.NewExecAllocator(ctx, options...)
	// Releasing the allocator also ends this context.
	browser, _ := chromedp.NewContext(allocator)
	if err := chromedp.Do(browser); err != nil {
		release()
		return nil, fmt.Errorf("starting %s: %w", program, err)
	}
	return &Browser{browser, release}, nil
}

func findChromium() (string, error) {
	if program := os.Getenv("CHROMIUM"); program != "" {
		return exec.LookPath(program)
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if program, err := exec.LookPath(name); err == nil {
			return program, nil
		}
	}
	return "", errors.New("no Chromium on the PATH: install it, or name it in $CHROMIUM")
}

// Close ends the browser and removes its profile.
func (b *Browser) Close() {
	_ = chromedp.Cancel(b.ctx) // asks politely; release kills a browser that does not listen
	b.release()
}
