// Command build writes dist/site and dist/asianmc.html. Run it from the root of the checkout.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"path/filepath"

	"github.com/asianmc/asianmc/tools/site"
)

func main() {
	log.SetFlags(0)
	dist := flag.String("o", "dist", "the directory to write to")
	flag.Parse()

	built, err := site.Build(context.Background(), ".")
	if err != nil {
		log.Fatal(err)
	}
	if err := built.Write(*dist); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s and %s: %.3f MB gzipped (limit %g MB)\n", filepath.Join(*dist, "site"),
		filepath.Join(*dist, site.SingleFileName), float64(built.GzippedSize())/1e6, site.MaxDownload/1e6)
}
