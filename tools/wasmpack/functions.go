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
	functionCountWord, namesWord, unitsWord, valuesWord, functionsWord = 0, 3, 4, 6, 7
	// The offsets of a function's fields. Those of its further tables follow them.
	nameField, stackField, fileField, lineField, tableCountField, unitField, startLineField, furtherTables = 4, 16, 20, 24, 28, 32, 36, 44
)

// A functionTable lies in a module's initial memory, from the address start.
type functionTable struct {
	memory []byte
	start  int
}

func findFunctionTable(memory []byte) (functionTable, error) {
	start := bytes.Index(memory, []byte(tableMagic))
	if start < 0 || bytes.LastIndex(memory, []byte(tableMagic)) != start {
		return functionTable{}, errLayout
	}
	return functionTable{memory, start}, nil
}

func (t functionTable) word(i int) int {
	return int(binary.LittleEndian.Uint64(t.memory[t.start+len(tableMagic)+8*i:]))
}

// from returns the memory from the offset that one of the header's words gives.
func (t functionTable) from(word int) []byte { return t.memory[t.start+t.word(word):] }

// function returns the memory from the fields of the function that is the i-th in the code section.
func (t functionTable) function(i int) []byte {
	functions := t.from(functionsWord)
	return functions[binary.LittleEndian.Uint32(functions[8*i+4:]):]
}

func (t functionTable) name(i int) string {
	name, _, _ := bytes.Cut(t.from(namesWord)[binary.LittleEndian.Uint32(t.function(i)[nameField:]):], []byte{0})
	return string(name)
}
