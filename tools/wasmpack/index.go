package wasmpack

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Go's runtime finds the function at a program counter through an index, with a bucket for every 2^12
// counters. WebAssembly gives each function 2^16, so fifteen buckets in sixteen are never read. For the
// page that is 2 MB in the module, and as much again in each worker.
const (
	lookUp      = "runtime.findfunc"
	bucketBytes = 20
	// The look-up shifts a counter right by bucketShift. With functionShift it reads one bucket a function.
	bucketShift, functionShift = 12, 16
	// indexWord is the place of the index's address in runtime.moduledata, after a pointer and six slices.
	indexWord = 1 + 6*3
)

// packIndex moves the buckets that are read together, and clears the others. It returns the number of
// the function that [readPackedIndex] must then rewrite.
func (t functionTable) packIndex() (function int, err error) {
	// The module's record begins with the addresses of the table and of its names.
	head := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(t.start)), uint64(t.start+t.word(namesWord)))
	record := bytes.Index(t.memory, head)
	if record < 0 {
		return 0, errLayout
	}
	const stride = bucketBytes << (functionShift - bucketShift)
	index, count := t.memory[binary.LittleEndian.Uint64(t.memory[record+8*indexWord:]):], t.word(functionCountWord)
	function = -1
	for i := range count {
		if binary.LittleEndian.Uint32(index[i*stride:]) != uint32(i) {
			return 0, errLayout
		}
		copy(index[i*bucketBytes:], index[i*stride:][:bucketBytes])
		if t.name(i) == lookUp {
			function = i
		}
	}
	// The last function has only the buckets that it needs.
	clear(index[count*bucketBytes : (count-1)*stride])
	if function < 0 {
		return 0, errLayout
	}
	return function, nil
}

// readPackedIndex rewrites the one such shift in the look-up's code.
func readPackedIndex(code []instruction) ([]instruction, error) {
	shifts := 0
	for i := 1; i < len(code); i++ {
		if code[i][0] == opI64ShiftRight && slices.Equal(code[i-1], instruction{opI64Const, bucketShift}) {
			code[i-1] = instruction{opI64Const, functionShift}
			shifts++
		}
	}
	if shifts != 1 {
		return nil, errLayout
	}
	return code, nil
}
