// Coverage prints, as Markdown, how often the 95% interval holds the true price.
package main

import (
	"flag"
	"fmt"
	"log"
)

func main() {
	seeds := flag.Int("seeds", 1000, "runs of each case")
	flag.Parse()
	log.SetFlags(0)
	fmt.Println("\n| case | method | standard error | runs | held | mean z | rms z | warned |")
	fmt.Println("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
	var all score
	for _, s := range subjects() {
		got, err := s.study(*seeds)
		if err != nil {
			log.Fatalf("%s: %v", s.name, err)
		}
		fmt.Printf("| %s | %s | %.1e | %s |\n", s.name, s.method, got.stdErrors/got.runs, got)
		all.add(got)
	}
	fmt.Printf("| **all** | | | %s |\n", all)
}
