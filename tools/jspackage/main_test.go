package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
)

func pipe(t *testing.T, input []byte, name string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func TestLZMADecodesWhatXZWrites(t *testing.T) {
	decoder, err := os.ReadFile("../../" + sourceDir + "lzma.js")
	if err != nil {
		t.Fatal(err)
	}
	// Noise, text, zeros and copies from far back need every kind of item, and a growing output.
	mixed, random := make([]byte, 1<<16), rand.NewChaCha8([32]byte{})
	_, _ = random.Read(mixed) // it never fails
	mixed = append(append(mixed, decoder...), make([]byte, 1<<20)...)
	for draw := rand.New(random); len(mixed) < 2<<20; {
		from := draw.IntN(1<<16 + len(decoder))
		mixed = append(mixed, mixed[from:from+draw.IntN(300)]...)
	}
	script := string(decoder) + "process.stdout.write(decodeLZMA(new Uint8Array(fs.readFileSync(0))))"
	for _, want := range [][]byte{{}, {7}, mixed} {
		for _, options := range []string{"preset=6", "lc=1,lp=2,pb=4"} {
			if got := pipe(t, pipe(t, want, "xz", "--format=lzma", "--lzma1="+options), "node", "-e", script); !bytes.Equal(got, want) {
				t.Errorf("%d bytes under %s came back as %d others", len(want), options, len(got))
			}
		}
	}
}

func TestSemver(t *testing.T) {
	for version, want := range map[string]string{"v1.2.0": "1.2.0", "v1.2.0-3-g0a1b": "1.2.0-3-g0a1b", "0123456-dirty": "0.0.0-g0123456-dirty"} {
		if got := semver(version); got != want {
			t.Errorf("%s became %s", version, got)
		}
	}
}
