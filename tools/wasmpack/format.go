package wasmpack

import (
	"encoding/binary"
	"errors"
	"slices"
)

// These are from the WebAssembly specification's binary format.
const (
	headerBytes                                = 8
	codeSection, dataSection, dataCountSection = 10, 11, 12

	opBlock, opLoop, opIf, opEnd       = 0x02, 0x03, 0x04, 0x0b
	opBr, opBrIf, opBrTable            = 0x0c, 0x0d, 0x0e
	opCall, opCallIndirect             = 0x10, 0x11
	opLocalGet, opLocalSet             = 0x20, 0x21
	opGlobalSet                        = 0x24
	opFirstLoad, opLastStore           = 0x28, 0x3e
	opMemorySize, opMemoryGrow         = 0x3f, 0x40
	opI32Const, opI64Const             = 0x41, 0x42
	opF32Const, opF64Const             = 0x43, 0x44
	opI64ShiftRight                    = 0x88
	opLastNumeric, opBulk, opVector    = 0xc4, 0xfc, 0xfd
	bulkMemoryCopy, bulkMemoryFill     = 10, 11
	vectorLastStore                    = 11
	vectorConst, vectorShuffle         = 12, 13
	vectorFirstLane, vectorLastLane    = 21, 34
	vectorLoadLane, vectorStoreLane    = 84, 91
	vectorLoad32Zero, vectorLoad64Zero = 92, 93
)

var errLayout = errors.New("the module is not laid out as Go's linker writes one")

// edits holds, by a section's id, the function that rewrites it.
type edits map[int]func(section []byte) ([]byte, error)

func editSections(module []byte, edits edits) (edited []byte, err error) {
	r := reader{rest: module}
	edited = slices.Clone(r.take(headerBytes))
	for len(r.rest) > 0 && !r.failed {
		id := r.number()
		content := r.take(r.number())
		if edit := edits[id]; edit != nil {
			if content, err = edit(content); err != nil {
				return nil, err
			}
		}
		// A count of the data's segments would no longer be right.
		r.failed = r.failed || id == dataCountSection
		edited = appendSized(append(edited, byte(id)), content)
	}
	if r.failed {
		return nil, errLayout
	}
	return edited, nil
}

// editFunctions rewrites the code of each function in a code section.
func editFunctions(section []byte, edit func(function int, code []instruction) ([]instruction, error)) ([]byte, error) {
	r := reader{rest: section}
	count := r.number()
	out := binary.AppendUvarint(nil, uint64(count))
	for function := range count {
		body := reader{rest: r.take(r.number())}
		locals := body.rest
		body.skipNumbers(2 * body.number())
		locals = locals[:len(locals)-len(body.rest)]
		var code []instruction
		for len(body.rest) > 0 && !body.failed {
			code = append(code, body.instruction())
		}
		if r.failed || body.failed {
			return nil, errLayout
		}
		code, err := edit(function, code)
		if err != nil {
			return nil, err
		}
		out = appendSized(out, slices.Concat(instruction(locals), slices.Concat(code...)))
	}
	return out, nil
}

func appendSized(out, content []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(content))), content...)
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

// An instruction is its bytes, the first of which is the opcode.
type instruction []byte

// operand returns the first operand, which must be a number that is not negative.
func (i instruction) operand() int { return (&reader{rest: i[1:]}).number() }

// instruction reads one instruction of the kinds that Go's compiler writes.
func (r *reader) instruction() instruction {
	start := r.rest
	switch op := r.take(1)[0]; {
	case op == opBlock, op == opLoop, op == opIf, op == opBr, op == opBrIf, op == opCall, op >= opLocalGet && op <= opGlobalSet,
		op >= opMemorySize && op <= opI64Const:
		r.skipNumbers(1)
	case op == opCallIndirect, op >= opFirstLoad && op <= opLastStore:
		r.skipNumbers(2)
	case op == opBrTable:
		r.skipNumbers(r.number() + 1)
	case op == opF32Const:
		r.take(4)
	case op == opF64Const:
		r.take(8)
	case op == opBulk:
		r.skipNumbers(map[int]int{bulkMemoryCopy: 2, bulkMemoryFill: 1}[r.number()])
	case op == opVector:
		r.skipVectorOperands(r.number())
	case op > opLastNumeric:
		r.failed = true
	}
	return start[:len(start)-len(r.rest)]
}

func (r *reader) skipVectorOperands(op int) {
	switch {
	case op <= vectorLastStore, op == vectorLoad32Zero, op == vectorLoad64Zero:
		r.skipNumbers(2)
	case op == vectorConst, op == vectorShuffle:
		r.take(16)
	case op >= vectorFirstLane && op <= vectorLastLane:
		r.take(1)
	case op >= vectorLoadLane && op <= vectorStoreLane:
		r.skipNumbers(3)
	}
}

// skipNumbers passes over numbers of any size and sign.
func (r *reader) skipNumbers(count int) {
	for count > 0 && !r.failed {
		if b := r.take(1); len(b) == 1 && b[0] < 0x80 {
			count--
		}
	}
}
