package wasmpack

import (
	"bytes"
	"encoding/binary"
)

// These describe the table of functions that Go's linker writes, as runtime.pcHeader and runtime._func do.
const (
	// tableMagic has the table's version, and the sizes of an instruction and of a pointer.
	tableMagic = "\xf1\xff\xff\xff\x00\x00\x01\x08"
	// The header's words, after the magic.
	functionCountWord, unitsWord, valuesWord, functionsWord = 0, 4, 6, 7
	// The offsets of a function's fields. Those of its further tables follow them.
	stackField, fileField, lineField, tableCountField, unitField, startLineField, furtherTables = 16, 20, 24, 28, 32, 36, 44
)

// dropLines zeroes, in a module's initial memory, the tables that give each instruction's file and
// line. They are a twentieth of the download, and only a stack trace reads them; it still names the
// functions. The tables that the garbage collector and recover need are kept.
func dropLines(memory []byte) error {
	start := bytes.Index(memory, []byte(tableMagic))
	if start < 0 || bytes.LastIndex(memory, []byte(tableMagic)) != start {
		return errLayout
	}
	table := memory[start:]
	word := func(i int) int { return int(binary.LittleEndian.Uint64(table[len(tableMagic)+8*i:])) }
	values, functions := table[word(valuesWord):word(functionsWord)], table[word(functionsWord):]

	// The linker lets equal tables share their bytes, so those to keep are copied rather than the others cleared.
	kept := make([]byte, len(values))
	for i := range word(functionCountWord) {
		function := functions[binary.LittleEndian.Uint32(functions[8*i+4:]):]
		field := func(offset int) int { return int(binary.LittleEndian.Uint32(function[offset:])) }
		needed := []int{field(stackField)}
		for k := range field(tableCountField) {
			needed = append(needed, field(furtherTables+4*k))
		}
		for _, at := range needed {
			if at >= len(values) {
				return errLayout
			} else if at > 0 {
				copy(kept[at:], values[at:][:valueTableLength(values[at:])])
			}
		}
		// The runtime takes an offset of 0 for a table that is absent.
		for _, offset := range []int{fileField, lineField, unitField, startLineField} {
			clear(function[offset:][:4])
		}
	}
	copy(values, kept)
	// The files of each compilation unit, and then their names, come just before the values.
	clear(table[word(unitsWord):word(valuesWord)])
	return nil
}

// valueTableLength measures a table of pairs of varints, which a zero ends unless it comes first.
func valueTableLength(table []byte) int {
	length := 0
	for length == 0 || table[length] != 0 {
		for range 2 {
			_, size := binary.Uvarint(table[length:])
			length += size
		}
	}
	return length + 1
}
