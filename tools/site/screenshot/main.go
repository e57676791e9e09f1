// Command screenshot photographs the built page for the README, once its opening race has ended.
package main

import (
	"context"
	"errors"
	"log"
	"os"

	"github.com/asianmc/asianmc/tools/browser"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: screenshot SITE-DIRECTORY IMAGE.png")
	}
	image, err := photograph(os.Args[1])
	if err == nil {
		err = os.WriteFile(os.Args[2], image, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func photograph(siteDir string) ([]byte, error) {
	server := browser.Serve(siteDir)
	defer server.Close()
	chromium, err := browser.Launch(context.Background())
	if err != nil {
		return nil, err
	}
	defer chromium.Close()
	tab, err := chromium.NewTab()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(tab.Resize(1360, 900, 1.5), tab.Open(server.Address("#theme=light"))); err != nil {
		return nil, err
	}
	if err := tab.Wait(`$("#app").dataset.state === "done"`); err != nil {
		return nil, err
	}
	return tab.Screenshot()
}
