//go:build e2e

// Package e2e tests the built page in real browsers. Run make build first, or make test-e2e.
package e2e

import (
	"context"
	"log"
	"os"
	"testing"

	"github.com/asianmc/asianmc/tools/browser"
)

const (
	siteDir     = "../dist/site"
	singleFile  = "../dist/asianmc.html"
	commandLine = "../bin/asianmc"
	revealDir   = "../node_modules/reveal.js/dist"
	axeScript   = "../node_modules/axe-core/axe.min.js"
)

var views = []string{"race", "how", "levels", "scaling", "paper", "intervals", "dials"}

var (
	chromium *browser.Browser
	// host serves the site under a sub-path, with no special headers.
	host browser.Server
)

func TestMain(m *testing.M) {
	log.SetFlags(0)
	if _, err := os.Stat(singleFile); err != nil {
		log.Fatalf("run make build first: %v", err)
	}
	var err error
	if chromium, err = browser.Launch(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer chromium.Close()
	host = browser.Serve(siteDir)
	defer host.Close()
	m.Run()
}
