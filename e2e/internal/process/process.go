//go:build e2e && unix

// Package process runs the servers under test.
package process

import (
	"bytes"
	"errors"
	"os/exec"
	"regexp"
	"sync"
	"syscall"
	"testing"
	"time"
)

// The deadlines are generous: a start may include a build, and they only end a test that hangs.
const (
	startDeadline = 5 * time.Minute
	stopDeadline  = 30 * time.Second
)

var address = regexp.MustCompile(`(http://127\.0\.0\.1:\d+)\D`)

// A Server is a running command that has printed its loopback address.
type Server struct {
	URL string

	cmd    *exec.Cmd
	exited chan struct{}
	err    error

	mu     sync.Mutex
	output bytes.Buffer
}

// Start runs cmd in a process group of its own, which it ends with the test.
func Start(t testing.TB, cmd *exec.Cmd) *Server {
	t.Helper()
	s := &Server{cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = s, s
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		s.err = cmd.Wait()
		close(s.exited)
	}()
	t.Cleanup(func() {
		_ = s.Stop() // only a test that calls Stop cares how the server ends
		if t.Failed() {
			t.Logf("%s printed, last:\n%s", cmd, s.tail())
		}
	})

	for deadline := time.After(startDeadline); ; {
		if found := address.FindStringSubmatch(s.Output()); found != nil {
			s.URL = found[1]
			return s
		}
		select {
		case <-s.exited:
			t.Fatalf("the server ended before it printed an address: %v", s.err)
		case <-deadline:
			t.Fatal("the server printed no address")
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Stop does what Ctrl-C does, and returns the error of the command's exit.
func (s *Server) Stop() error {
	select {
	case <-s.exited:
		return s.err
	default:
	}
	group := -s.cmd.Process.Pid
	if err := syscall.Kill(group, syscall.SIGINT); err != nil {
		return err
	}
	select {
	case <-s.exited:
		return s.err
	case <-time.After(stopDeadline):
		return errors.Join(errors.New("the server ignored Ctrl-C"), syscall.Kill(group, syscall.SIGKILL))
	}
}

// Write takes the server's output.
func (s *Server) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.Write(data)
}

// Output returns what the server has printed on both its streams.
func (s *Server) Output() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.String()
}

func (s *Server) tail() string {
	output := s.Output()
	return output[max(0, len(output)-4000):]
}
