// Package batch prices a book of options from CSV or JSON Lines, in bounded memory.
//
// A book is read twice. The first pass learns its notation and the columns that the output needs,
// and the second prices it.
package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// maxColumns bounds the titles of a book.
const maxColumns = 20_000

// Options say how to read a book.
type Options struct {
	Sheet sheet.Options
	// Defaults fill in what a row leaves out.
	Defaults overlay.Layer
	// Columns gives, by title, the short name of a column's key, or [Own].
	Columns map[string]string
	// Folder holds the files that cells may name.
	Folder fs.FS `json:"-"`
}

// A Layout is what a [Writer] must know before the first row.
type Layout struct {
	// Format is the default for the output.
	Format Format `json:"format"`
	// Titles name the book's columns, or the members of its lines.
	Titles []string `json:"titles"`
	// Extras are the optional figures that some row asks for, such as Greeks, by their columns' names.
	Extras []string `json:"extras,omitzero"`
}

// A Row is one option as it was written, and its result or error.
type Row struct {
	Line int `json:"line"`
	// Cells hold a row of CSV, and Members a line of JSON.
	Cells   []string        `json:"cells,omitzero"`
	Members []Member        `json:"members,omitzero"`
	Result  *pricing.Result `json:"result,omitzero"`
	Error   string          `json:"error,omitzero"`

	warnings []string
}

// A Member is one name and value of a JSON object.
type Member struct {
	Name  string          `json:"name"`
	Value json.RawMessage `json:"value"`
}

// A source is a book in one of the two formats.
type source interface {
	// rows reads the book from its start. A row that cannot be taken apart comes with its Error.
	rows() iter.Seq2[Row, error]
	// survey learns from a row. It sees every row before the other methods are called.
	survey(Row) error
	titles() []string
	terms(Row) (terms, error)
}

// terms are what a row says of its option: a request as JSON, or else cells.
type terms struct {
	request json.RawMessage
	cells   []cell
}

// A cell is a value for a key: typed text, or JSON that is not a string.
type cell struct {
	*column
	text   string
	isJSON bool
}

// A Book has been surveyed, and is ready to price.
type Book struct {
	Layout Layout
	// Rows counts the options.
	Rows int
	// Notes say what was guessed or left unread, for the user to check.
	Notes []string

	content  *io.SectionReader
	options  Options
	source   source
	columns  *columns
	notation *sheet.Notation
	files    *files
}

// Open surveys a book. A fault of the book as a whole is a [*sheet.Error].
func Open(ctx context.Context, content *io.SectionReader, options Options) (*Book, error) {
	b := &Book{content: content, options: options, files: newFiles(options)}
	var err error
	if b.columns, err = newColumns(options.Columns); err != nil {
		return nil, err
	}
	if err := b.openSource(); err != nil {
		return nil, err
	}
	b.seeExtras(options.Defaults)
	for row, err := range b.source.rows() {
		if err = cmp.Or(err, context.Cause(ctx)); err == nil {
			err = b.survey(row)
		}
		if err != nil {
			return nil, err
		}
	}
	if b.Rows == 0 {
		return nil, fault("there are no rows to price")
	}
	if err := b.columns.checkChoices(); err != nil {
		return nil, err
	}
	b.Layout.Titles = b.source.titles()
	b.Notes = slices.Concat(b.columns.notes(options.Defaults), b.Layout.clashes(), b.files.notes)
	return b, nil
}

func (b *Book) openSource() error {
	isJSON, err := holdsJSON(fromStart(b.content))
	if err != nil {
		return err
	}
	if isJSON {
		b.source, b.Layout.Format = &jsonLines{content: b.content, columns: b.columns}, JSONLines
		b.notation = sheet.NewNotation(b.options.Sheet, ',')
		return nil
	}
	table, err := openTable(b.content, b.columns)
	if err != nil {
		return err
	}
	b.source, b.Layout.Format, b.notation = table, CSV, sheet.NewNotation(b.options.Sheet, table.separator)
	return nil
}

func (b *Book) survey(row Row) error {
	b.Rows++
	if err := b.source.survey(row); err != nil || row.Error != "" {
		return err
	}
	// A row's own faults wait until it is priced.
	terms, _ := b.source.terms(row)
	if terms.request != nil {
		layer, _ := overlay.OfJSON(terms.request)
		b.seeExtras(layer)
	}
	for _, c := range terms.cells {
		if !c.isJSON {
			b.notation.See(c.key, c.text)
		}
		b.columns.seeModel(c, b.notation)
		if _, isExtra := extraKeys[c.key.Path]; isExtra || overlay.NamesFile(c.key, c.text) {
			layer, _ := b.read(c)
			b.seeExtras(layer)
		}
		b.Layout.addExtra(extraKeys[c.key.Path])
	}
	return nil
}

// extraKeys gives the extra that a key asks for. The Greeks are each their own.
var extraKeys = map[string]string{"option.strikes": extraStrikes, "quote": extraQuote, "greeks": ""}

func (b *Book) seeExtras(layer overlay.Layer) {
	for _, value := range layer {
		b.Layout.addExtra(extraKeys[value.Path])
	}
	var greeks []string
	_ = json.Unmarshal(layer.Get("greeks"), &greeks) // anything but a list asks for none
	for _, greek := range greeks {
		b.Layout.addExtra(greek)
	}
}

// Fingerprint identifies the book, its options and the files that its cells name.
func (b *Book) Fingerprint() (string, error) {
	sum := sha256.New()
	if err := json.NewEncoder(sum).Encode([]any{b.options, b.files.sum.Sum(nil)}); err != nil {
		return "", err
	}
	if _, err := io.Copy(sum, fromStart(b.content)); err != nil {
		return "", err
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

func fromStart(content *io.SectionReader) io.Reader {
	return io.NewSectionReader(content, 0, content.Size())
}

func fault(format string, args ...any) error {
	return &sheet.Error{Message: fmt.Sprintf(format, args...)}
}
