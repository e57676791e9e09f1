package wasmpack

import "testing"

// codeOf returns a code section of one function without locals.
func codeOf(instructions string) []byte { return appendSized([]byte{1}, []byte("\x00"+instructions)) }

func TestJumpsForwardsBecomeBranches(t *testing.T) {
	const (
		loop, block, end = "\x03\x40", "\x02\x40", "\x0b"
		// There are three basic blocks, and the numbers 0 and 1 both stand for the first.
		table = block + block + block + "\x20\x00" + "\x0e\x03\x00\x00\x01\x02" + end
		// This constant holds the opcodes of a branch and of an end.
		work = "\x44\x0c\x02\x0b\x0b\x00\x00\x00\x00" + "\x1a"
		ask  = "\x20\x01"
	)
	jump := func(number, depth byte) string { return string([]byte{opI32Const, number, opLocalSet, 0, opBr, depth}) }
	when := func(then string) string { return ask + "\x04\x40" + then + end }
	function := func(outer, first, second string) []byte {
		return codeOf(outer + table + first + end + second + end + work + end + "\x00" + end)
	}
	for name, c := range map[string]struct{ from, want []byte }{
		"over a basic block":      {function(loop, jump(3, 2), work), function(block, "\x0c\x01", work)},
		"on a condition":          {function(loop, when(jump(3, 3)), work), function(block, ask+"\x0d\x01", work)},
		"after work in a block":   {function(loop, when(work+jump(2, 3)), work), function(block, when(work+"\x0c\x01"), work)},
		"beside a jump backwards": {function(loop, jump(2, 2), when(jump(1, 2))), function(loop, "\x0c\x00", when(jump(1, 2)))},
		"to its own basic block":  {function(loop, work, jump(2, 1)), function(loop, work, jump(2, 1))},
		"in no table":             {codeOf(loop + jump(2, 0) + end + end), codeOf(loop + jump(2, 0) + end + end)},
	} {
		if got, err := directJumps(c.from); err != nil || string(got) != string(c.want) {
			t.Errorf("%s: got %x, %v, want %x", name, got, err, c.want)
		}
	}
}

func TestCodeThatCannotBeReadIsRefused(t *testing.T) {
	for _, instructions := range []string{"\xfe\x00\x0b", "\x44\x00", "\x41\x80"} {
		if _, err := directJumps(codeOf(instructions)); err == nil {
			t.Errorf("%x was accepted", instructions)
		}
	}
}
