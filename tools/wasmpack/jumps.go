package wasmpack

import (
	"encoding/binary"
	"slices"
)

// WithDirectJumps returns a module with faster code, and with its data and line numbers as they were.
func WithDirectJumps(module []byte) ([]byte, error) {
	return editSections(module, edits{codeSection: directJumps})
}

// directJumps rewrites a code section so that a jump forwards is one branch.
//
// Go compiles a function as a loop around a table of its basic blocks, and every jump as storing the
// target's number and going round that loop. V8 counts each turn as if the whole function had run, so it
// soon sends even code that runs a few times to its optimising compiler, whose time and memory the page
// needs as it starts. Jumps backwards, and goroutines that resume, still go through the table.
func directJumps(section []byte) ([]byte, error) {
	return editFunctions(section, func(_ int, code []instruction) ([]instruction, error) { return withDirectJumps(code), nil })
}

// findTable looks for the opening that a function with jumps has:
//
//	loop  block … block  local.get 0  br_table  end
//
// It returns the positions of the loop and of the first basic block, and the basic block that each number stands for.
func findTable(code []instruction) (loop, first int, targets []int) {
	table := slices.IndexFunc(code, func(i instruction) bool { return i[0] == opBrTable })
	if table < 1 || !slices.Equal(code[table-1], instruction{opLocalGet, 0}) {
		return 0, 0, nil
	}
	r := reader{rest: code[table][1:]}
	for range r.number() + 1 {
		targets = append(targets, r.number())
	}
	// There is a block for each basic block, and the table's last entry is the last of those.
	loop = table - 1 - (targets[len(targets)-1] + 1) - 1
	if loop < 0 || code[loop][0] != opLoop {
		return 0, 0, nil
	}
	return loop, table + 2, targets
}

func withDirectJumps(code []instruction) []instruction {
	loop, first, targets := findTable(code)
	if targets == nil {
		return code
	}
	out, last := slices.Clone(code[:first]), targets[len(targets)-1]
	// Each basic block follows the end of one of the opening's blocks. depth counts the blocks opened since.
	current, depth, loops := 0, 0, false
	for at := first; at < len(code); at++ {
		switch i := code[at]; {
		case i[0] == opBlock, i[0] == opLoop, i[0] == opIf:
			depth++
		case i[0] == opEnd && depth > 0:
			depth--
		case i[0] == opEnd:
			current++
		case i[0] == opBr && current <= last && i.operand() == depth+last-current:
			// The two instructions before it store the target's number in local 0.
			store := len(out) - 2
			target := targets[min(out[store].operand(), len(targets)-1)]
			if out[store][0] != opI32Const || !slices.Equal(out[store+1], instruction{opLocalSet, 0}) || target <= current {
				loops = true
				break
			}
			out = out[:store]
			op := byte(opBr)
			if out[store-1][0] == opIf && code[at+1][0] == opEnd {
				out, op, depth, at = out[:store-1], opBrIf, depth-1, at+1
			}
			out = append(out, binary.AppendUvarint(instruction{op}, uint64(depth+target-current-1)))
			continue
		}
		out = append(out, code[at])
	}
	if !loops {
		out[loop] = slices.Concat(instruction{opBlock}, code[loop][1:])
	}
	return out
}
