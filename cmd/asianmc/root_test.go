package main

import "testing"

func TestVersion(t *testing.T) {
	mustContain(t, asianmc(t, "", "--version").done(t), "asianmc devel")
	version = "v1.2.3"
	defer func() { version = "" }()
	mustContain(t, asianmc(t, "", "--version").done(t), "asianmc v1.2.3")
	mustContain(t, asianmc(t, "", "version").done(t), "asianmc v1.2.3")
}

func TestUnknownFlagIsBadInput(t *testing.T) {
	asianmc(t, "", "--colour").refused(t, "--colour", "--help")
}
