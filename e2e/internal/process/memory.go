//go:build e2e && unix

package process

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// ProportionalBytes returns the memory of a process and all its descendants, in which a page that
// several share counts once. It needs Linux, and gives 0 for a process that has ended.
func ProportionalBytes(pid int) int64 {
	rollup, _ := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid))
	_, rest, _ := strings.Cut(string(rollup), "\nPss:")
	var kibibytes int64
	_, _ = fmt.Sscan(rest, &kibibytes)
	total := kibibytes << 10
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			if _, err := fmt.Sscan(child, &pid); err == nil {
				total += ProportionalBytes(pid)
			}
		}
	}
	return total
}
