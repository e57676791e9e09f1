package sheet

import (
	"bufio"
	"errors"
	"io"
	"strings"
)

// A Line is one line of text, without its line end.
type Line struct {
	Number int
	Text   string
	// Err is set, and Text empty, if the line was longer than the limit.
	Err *Error
}

// Lines reads decoded text line by line in bounded memory.
type Lines struct {
	text  *bufio.Reader
	limit int
	count int
	// ahead holds lines that were looked at and put back.
	ahead []Line
}

// NewLines decodes r as [Decode] does. Lines may be up to limit bytes long.
func NewLines(r io.Reader, limit int) *Lines {
	return &Lines{text: bufio.NewReader(Decode(r)), limit: limit}
}

// Next returns the next line, or io.EOF.
func (l *Lines) Next() (Line, error) {
	if len(l.ahead) > 0 {
		line := l.ahead[0]
		l.ahead = l.ahead[1:]
		return line, nil
	}
	var text strings.Builder
	size, err := 0, bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		part, err = l.text.ReadSlice('\n')
		if size += len(part); size <= l.limit {
			text.Write(part)
		}
	}
	if err != nil && (size == 0 || !errors.Is(err, io.EOF)) {
		return Line{}, err
	}
	l.count++
	if size > l.limit {
		return Line{Number: l.count, Err: faultAt(l.count, "the line is longer than the limit of %d bytes", l.limit)}, nil
	}
	return Line{Number: l.count, Text: strings.TrimSuffix(text.String(), "\n")}, nil
}

// peek returns up to n lines and leaves them to be read.
func (l *Lines) peek(n int) ([]Line, error) {
	var lines []Line
	defer func() { l.putBack(lines) }()
	for len(lines) < n {
		line, err := l.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func (l *Lines) putBack(lines []Line) {
	if len(lines) > 0 {
		l.ahead = append(lines[:len(lines):len(lines)], l.ahead...)
	}
}
