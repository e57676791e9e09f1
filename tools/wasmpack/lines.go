package wasmpack

import "encoding/binary"

// dropLines zeroes the tables that give each instruction's file and
// line. They are a twentieth of the download, and only a stack trace reads them; it still names the
// functions. The tables that the garbage collector and recover need are kept.
func (t functionTable) dropLines() error {
	values := t.from(valuesWord)[:t.word(functionsWord)-t.word(valuesWord)]

	// The linker lets equal tables share their bytes, so those to keep are copied rather than the others cleared.
	kept := make([]byte, len(values))
	for i := range t.word(functionCountWord) {
		function := t.function(i)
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
	clear(t.from(unitsWord)[:t.word(valuesWord)-t.word(unitsWord)])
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
