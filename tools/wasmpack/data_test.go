package wasmpack

import (
	"bytes"
	"testing"
)

func TestMergeDataKeepsTheMemoryAndOtherSections(t *testing.T) {
	const before, after = "\x00asm\x01\x00\x00\x00" + "\x0a\x02hi", "\x00\x01x"
	const split = before + "\x0b\x0e\x02" + "\x00\x41\x05\x0b\x01c" + "\x00\x41\x01\x0b\x02ab" + after
	const want = before + "\x0b\x0b\x01" + "\x00\x41\x01\x0b\x05" + "ab\x00\x00c" + after
	merge := edits{dataSection: func(section []byte) ([]byte, error) { return mergeData(section, func([]byte) error { return nil }) }}
	if got, err := editSections([]byte(split), merge); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := editSections([]byte(split[:len(before)+8]), merge); err == nil {
		t.Error("a module that was cut short was accepted")
	}
}

func TestMergeDataSkipsALongGap(t *testing.T) {
	// The second address is 2^13 + 2^6, whose shortest unsigned form would read as negative.
	const section = "\x02" + "\x00\x41\x00\x0b\x01a" + "\x00\x41\xc0\xc0\x00\x0b\x01b"
	if got, err := mergeData([]byte(section), func([]byte) error { return nil }); err != nil || !bytes.Equal(got, []byte(section)) {
		t.Errorf("got %q, %v", got, err)
	}
}
