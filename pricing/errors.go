package pricing

import (
	"fmt"
	"strconv"
	"strings"
)

// A FieldError reports bad input.
type FieldError struct {
	// Field is the path of the key at fault, such as "model.sigma" or "option.times[3]".
	// It is "request" if the fault lies with the text as a whole.
	Field string
	// Message gives the value and what is allowed.
	Message string
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Message }

// wholeRequest is the Field of an error that belongs to no one key.
const wholeRequest = "request"

func refuse(field, format string, args ...any) error {
	return &FieldError{Field: field, Message: fmt.Sprintf(format, args...)}
}

// clip shortens a user's text for a message.
func clip(text string) string {
	const most = 40
	if runes := []rune(text[:min(len(text), 4*most+4)]); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

func quote(text string) string { return strconv.Quote(clip(text)) }

// number writes x as people do: 250, 0.05, 10000000, 1e+12.
func number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// list joins words as "a, b or c".
func list(words []string, conjunction string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
	}
	return strings.Join(words, "")
}

func indexed(path string, i int) string { return path + "[" + strconv.Itoa(i) + "]" }

// A LimitError reports a sound request that needs more work or memory than [Limit] allows.
// It unwraps to a [*FieldError].
type LimitError struct {
	FieldError
	// Limit is the one that was passed: units of work, or bytes.
	Limit float64
}

func (e *LimitError) Unwrap() error { return &e.FieldError }

func exceed(limit float64, field, format string, args ...any) error {
	return &LimitError{FieldError{field, fmt.Sprintf(format, args...)}, limit}
}
