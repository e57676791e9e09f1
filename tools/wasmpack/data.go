package wasmpack

// mergeData rewrites a data section as one segment. Go's linker skips every run of zeros by starting
// another, and the addresses of those tens of thousands of segments compress far worse than the zeros.
// It lets edit change the memory first.
func mergeData(section []byte, edit func(memory []byte) error) ([]byte, error) {
	memory, ok := initialMemory(section)
	if !ok || edit(memory) != nil {
		return nil, errLayout
	}
	// There is one segment, for the first memory, at address 0.
	return appendSized([]byte{1, 0, opI32Const, 0, opEnd}, memory), nil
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
