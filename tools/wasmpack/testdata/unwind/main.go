// Command unwind does all that makes the runtime read its table of functions.
package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// descend grows the stack, collects garbage while every frame holds a pointer, and then panics.
func descend(depth int, sum *int) {
	own := new(depth)
	defer func() { *sum += *own }()
	if depth == 0 {
		runtime.GC()
		panic("the bottom")
	}
	descend(depth-1, sum)
}

func main() {
	sum := 0
	defer func() { fmt.Printf("%v %d\n%s", recover(), sum, debug.Stack()) }()
	descend(1000, &sum)
}
