package sheet

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/asianmc/asianmc/internal/base/charset"
)

// Decode returns r as UTF-8 with \n line ends and no byte-order marks. It recognises UTF-16 with
// or without a mark, and takes bytes that are not UTF-8 for Windows-1252. Reading fails with an
// [Error] if r holds a workbook or another binary file.
func Decode(r io.Reader) io.Reader { return &decoder{source: bufio.NewReader(r)} }

type decoder struct {
	source  *bufio.Reader
	next    func() (rune, error)
	afterCR bool
	decoded bytes.Buffer
	err     error
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.next == nil && d.err == nil {
		d.err = d.chooseEncoding()
	}
	for d.err == nil && d.decoded.Len() < len(p) {
		var r rune
		if r, d.err = d.next(); d.err == nil {
			d.put(r)
		}
	}
	if d.decoded.Len() == 0 {
		return 0, d.err
	}
	return d.decoded.Read(p)
}

func (d *decoder) put(r rune) {
	switch {
	case r == '\r':
		d.decoded.WriteByte('\n')
	case r == '\n' && d.afterCR, r == '\uFEFF', r == '\x1a': // joined files carry marks and Ctrl-Z in the middle
	default:
		d.decoded.WriteRune(r)
	}
	d.afterCR = r == '\r'
}

func (d *decoder) chooseEncoding() error {
	head, err := d.source.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch order := charset.UTF16(head); {
	case starts("PK\x03\x04"), starts("\xD0\xCF\x11\xE0"):
		return fault("this is a workbook or an archive, not text; save the sheet as CSV")
	case starts("\x1F\x8B"):
		return fault("this file is compressed; unpack it first")
	case starts("%PDF"), starts("\x89PNG"), starts("\x7FELF"), starts("\xFF\xFE\x00\x00"), starts("\x00\x00"):
		return fault("this is not text in UTF-8, UTF-16 or Windows-1252")
	case order != nil:
		d.next = func() (rune, error) { return d.nextUTF16(order) }
	default:
		d.next = d.nextUTF8
	}
	return nil
}

// windows1252 holds the characters of bytes 0x80 to 0x9F; the higher bytes are Latin-1.
const windows1252 = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ"

func (d *decoder) nextUTF8() (rune, error) {
	r, size, err := d.source.ReadRune()
	if r != utf8.RuneError || size != 1 {
		return r, err
	}
	_ = d.source.UnreadRune() // cannot fail straight after ReadRune
	b, err := d.source.ReadByte()
	if b >= 0x80 && b < 0xA0 {
		return []rune(windows1252)[b-0x80], err
	}
	return rune(b), err
}

func (d *decoder) nextUTF16(order binary.ByteOrder) (rune, error) {
	r, err := charset.ReadUTF16(d.source, order)
	if errors.Is(err, charset.ErrCutShort) {
		return 0, fault("%v", err)
	}
	return r, err
}
