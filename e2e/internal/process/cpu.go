//go:build e2e && unix

package process

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// CPUTime returns the processor time of the server and its children so far, or 0 on a system
// without Linux's /proc.
func (s *Server) CPUTime() time.Duration {
	// The fields of proc_pid_stat(5), counted from the one after the command's name.
	const group, user, system, tick = 2, 11, 12, 10 * time.Millisecond
	var total time.Duration
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		stat, err := os.ReadFile(path)
		if err != nil {
			continue // the process has ended
		}
		fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		if fields[group] == strconv.Itoa(s.cmd.Process.Pid) {
			for _, field := range []int{user, system} {
				ticks, _ := strconv.Atoi(fields[field])
				total += time.Duration(ticks) * tick
			}
		}
	}
	return total
}
