package wasmpack

import (
	"encoding/binary"
	"errors"
	"slices"
)

// These are from the WebAssembly specification's binary format.
const (
	headerBytes                   = 8
	dataSection, dataCountSection = 11, 12
	opI32Const, opEnd             = 0x41, 0x0b
)

var errLayout = errors.New("the module is not laid out as Go's linker writes one")

// mergeData rewrites a module's data as one segment. Go's linker skips every run of zeros by starting
// another, and the addresses of those tens of thousands of segments compress far worse than the zeros.
// It lets edit change the memory first.
func mergeData(module []byte, edit func(memory []byte) error) ([]byte, error) {
	r := reader{rest: module}
	merged := slices.Clone(r.take(headerBytes))
	for len(r.rest) > 0 && !r.failed {
		id := r.number()
		content := r.take(r.number())
		if id == dataSection {
			memory, ok := initialMemory(content)
			r.failed = r.failed || !ok || edit(memory) != nil
			// There is one segment, for the first memory, at address 0.
			content = append(binary.AppendUvarint([]byte{1, 0, opI32Const, 0, opEnd}, uint64(len(memory))), memory...)
		}
		r.failed = r.failed || id == dataCountSection
		merged = append(binary.AppendUvarint(append(merged, byte(id)), uint64(len(content))), content...)
	}
	if r.failed {
		return nil, errLayout
	}
	return merged, nil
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

// A reader gives zeros once it has run past its end.
type reader struct {
	rest   []byte
	failed bool
}

// number reads LEB128, which is what Go calls a varint.
func (r *reader) number() int {
	value, size := binary.Uvarint(r.rest)
	if size <= 0 || value > 1<<30 {
		r.failed = true
		return 0
	}
	r.rest = r.rest[size:]
	return int(value)
}

func (r *reader) take(n int) (taken []byte) {
	if n > len(r.rest) {
		r.failed = true
		return nil
	}
	taken, r.rest = r.rest[:n], r.rest[n:]
	return taken
}
