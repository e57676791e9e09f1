package main

import (
	"net"
	"strconv"
	"testing"
)

func TestServeRefusesBadSettings(t *testing.T) {
	for flag, value := range map[string]string{
		"--port": "70000", "--workers": "0", "--concurrency": "-1", "--timeout": "0s",
		"--max-work": "lots", "--cors-origins": "example.edu", "--host": "",
	} {
		asianmc(t, "", "serve", flag, value).refused(t, flag, value)
	}
	t.Setenv("ASIANMC_MAX_WORK", "lots")
	asianmc(t, "", "serve").refused(t, "ASIANMC_MAX_WORK", "lots")
}

func TestServeFlagsOverrideVariables(t *testing.T) {
	t.Setenv("ASIANMC_MAX_WORK", "1e6")
	t.Setenv("ASIANMC_CORS_ORIGINS", "*")
	config, err := serveFlags{host: "127.0.0.1", workers: 1, concurrency: 1, timeout: 1e9, maxWork: "1e7"}.config()
	if err != nil || config.MaxWork != 1e7 || len(config.Origins) != 1 {
		t.Errorf("got %+v, %v", config, err)
	}
}

func TestServeOnAPortInUse(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	port := taken.Addr().(*net.TCPAddr).Port

	chosen := asianmc(t, "", "serve", "--port", strconv.Itoa(port))
	if chosen.status != exitFailed {
		t.Errorf("exit status %d", chosen.status)
	}
	mustContain(t, chosen.stderr, strconv.Itoa(port), "--port")

	other, err := serveFlags{host: "127.0.0.1", port: port}.listen(false)
	if err != nil {
		t.Fatalf("a default port in use: %v", err)
	}
	defer other.Close()
}
