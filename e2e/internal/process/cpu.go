//go:build e2e && unix

package process

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// CPUClock returns a function that reads the processor time of the server's process with the given
// command name: that of its main thread, and that of all. It needs Linux's /proc.
func (s *Server) CPUClock(t testing.TB, command string) func() (main, all time.Duration) {
	t.Helper()
	// The process group is the third field of proc_pid_stat(5) after the command's name.
	const group = 2
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		stat, _ := os.ReadFile(path) // a process that has ended matches nothing
		_, rest, named := strings.Cut(string(stat), "("+command+")")
		if named && strings.Fields(rest)[group] == strconv.Itoa(s.cmd.Process.Pid) {
			dir := filepath.Dir(path)
			return func() (main, all time.Duration) { return threadTime(dir), threadTime(dir + "/task/*") }
		}
	}
	t.Fatalf("/proc shows no %s under %s", command, s.cmd)
	return nil
}

// threadTime counts nanoseconds, where stat counts ticks that are longer than a request.
func threadTime(threads string) (total time.Duration) {
	paths, _ := filepath.Glob(threads + "/schedstat")
	for _, path := range paths {
		stat, _ := os.ReadFile(path) // the thread may have ended
		running, _, _ := strings.Cut(string(stat), " ")
		nanoseconds, _ := strconv.ParseInt(running, 10, 64)
		total += time.Duration(nanoseconds)
	}
	return total
}
