package main

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// A default price needs about this much heap.
const firstHeap = 640 << 10

// largeObject is big enough for Go to give it pages of its own, at the end of the heap so far.
var largeObject []byte

// reserveMemory has the kernel map the heap's next pages in one call, which is quicker than a fault
// for each. The call changes no contents, so it does no harm if it misses or fails.
func reserveMemory() {
	largeObject = make([]byte, 40<<10)
	end := uintptr(unsafe.Pointer(&largeObject[0])) + uintptr(len(largeObject))
	_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, end, firstHeap, unix.MADV_POPULATE_WRITE)
}
