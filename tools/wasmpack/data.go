package wasmpack

import (
	"bytes"
	"encoding/binary"
)

// longGap is a run of zeros that is worth a segment of its own to skip: memory that is never written takes no room.
const longGap = 1 << 13

// mergeData rewrites a data section as few segments. Go's linker skips every run of zeros by starting
// another, and the addresses of those tens of thousands of segments compress far worse than the zeros.
// It lets edit change the memory first.
func mergeData(section []byte, edit func(memory []byte) error) ([]byte, error) {
	memory, ok := initialMemory(section)
	if !ok || edit(memory) != nil {
		return nil, errLayout
	}
	var segments []byte
	count := 0
	for rest := bytes.TrimLeft(memory, "\x00"); len(rest) > 0; count++ {
		// The address is signed, so it ends in a byte that leaves the sign bit clear.
		address := binary.AppendUvarint(nil, uint64(len(memory)-len(rest)))
		if last := &address[len(address)-1]; *last&0x40 != 0 {
			*last |= 0x80
			address = append(address, 0)
		}
		data, after, _ := bytes.Cut(rest, make([]byte, longGap))
		segments = appendSized(append(append(append(segments, 0, opI32Const), address...), opEnd), data)
		rest = bytes.TrimLeft(after, "\x00")
	}
	return append(binary.AppendUvarint(nil, uint64(count)), segments...), nil
}

// initialMemory returns the bytes that a data section leaves in memory, from address 0.
func initialMemory(section []byte) (memory []byte, ok bool) {
	r := reader{rest: section}
	for range r.number() {
		if r.number() != 0 || r.number() != opI32Const {
			return nil, false
		}
		// An address is signed, but one that is not negative reads the same as unsigned.
		address := r.number()
		if r.number() != opEnd {
			return nil, false
		}
		data := r.take(r.number())
		memory = append(memory, make([]byte, max(0, address+len(data)-len(memory)))...)
		copy(memory[address:], data)
	}
	return memory, !r.failed && len(r.rest) == 0
}
