// Package charset reads UTF-16, which PowerShell, Notepad and Excel write.
package charset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf16"
	"unicode/utf8"
)

// UTF16 returns the byte order of text that starts with head, or nil if it is not UTF-16. Without
// a byte-order mark, it goes by the zero bytes of the first two characters.
func UTF16(head []byte) binary.ByteOrder {
	zeroAt := func(i int) bool { return len(head) >= 4 && head[i] == 0 && head[i+2] == 0 && head[1-i] != 0 }
	switch {
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), zeroAt(1):
		return binary.LittleEndian
	case bytes.HasPrefix(head, []byte("\xFE\xFF")), zeroAt(0):
		return binary.BigEndian
	}
	return nil
}

// ErrCutShort reports UTF-16 of an odd number of bytes.
var ErrCutShort = errors.New("the UTF-16 text stops in the middle of a character; the file is cut short")

// ReadUTF16 returns the next character, or the source's error at its end.
func ReadUTF16(source *bufio.Reader, order binary.ByteOrder) (rune, error) {
	units, err := source.Peek(4)
	switch len(units) {
	case 0:
		return 0, err
	case 1:
		return 0, ErrCutShort
	}
	r, size := rune(order.Uint16(units)), 2
	if len(units) == 4 {
		if pair := utf16.DecodeRune(r, rune(order.Uint16(units[2:]))); pair != utf8.RuneError {
			r, size = pair, 4
		}
	}
	_, err = source.Discard(size)
	return r, err
}

// ToUTF8 decodes text if it is UTF-16, as far as it is whole, and drops any byte-order mark.
func ToUTF8(text []byte) []byte {
	if order := UTF16(text); order != nil {
		source := bufio.NewReader(bytes.NewReader(text))
		text = make([]byte, 0, len(text)/2)
		for r, err := ReadUTF16(source, order); err == nil; r, err = ReadUTF16(source, order) {
			text = utf8.AppendRune(text, r)
		}
	}
	return bytes.TrimLeft(text, "\uFEFF")
}
