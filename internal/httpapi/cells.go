package httpapi

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/batch"
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

const (
	textType      = "text/plain"
	csvType       = "text/csv"
	tsvType       = "text/tab-separated-values"
	jsonLinesType = "application/jsonl"
	inUTF8        = "; charset=utf-8"
)

// A form says how a price is to be written: as JSON, as one figure, or as a header and a row.
type form struct {
	field  string
	format batch.Format
}

var formFields = []string{fieldField, formatField, statusField}

// priceFormats are those of a book that make a table, and JSON.
func priceFormats() []string {
	formats := batch.Formats()
	formats[slices.Index(formats, string(batch.JSONLines))] = "json"
	return formats
}

// readForm returns what it understood even with an error, which is then written in that form.
func readForm(own url.Values) (f form, err error) {
	f.field = own.Get(fieldField)
	switch format := strings.ToLower(own.Get(formatField)); {
	case own.Has(formatField) && !slices.Contains(priceFormats(), format):
		return f, badChoice(formatField, format, priceFormats())
	case format != "json":
		f.format = batch.Format(format)
	}
	switch {
	case own.Has(fieldField) && f.field == "":
		return f, refusal(http.StatusBadRequest, fieldField, "is empty; name a figure such as price, std_error or delta")
	case own.Has(fieldField) && own.Has(formatField):
		return f, refusal(http.StatusBadRequest, formatField, "cannot go with field, which answers with plain text; keep one")
	case own.Has(statusField) && (own.Get(statusField) != "200" || f == form{}):
		return f, refusal(http.StatusBadRequest, statusField, "can only be 200, beside field or format=csv")
	}
	return f, nil
}

func badChoice(field, value string, choices []string) error {
	return refusal(http.StatusBadRequest, field, "must be one of %s, not %s", strings.Join(choices, ", "), quoted(value))
}

func mediaTypeOf(format batch.Format) string {
	switch format {
	case batch.JSONLines:
		return jsonLinesType
	case batch.TSV:
		return tsvType + inUTF8
	}
	return csvType + inUTF8
}

// complete asks for the Greek that the field names, so that field=delta is enough.
func (f form) complete(request *pricing.Request) {
	name, _, _ := strings.Cut(strings.TrimPrefix(f.field, "greeks."), ".")
	name, _, _ = strings.Cut(name, "_")
	key, _ := overlay.Lookup("greeks")
	if slices.Contains(key.Choices, name) && !slices.Contains(request.Greeks, name) && !slices.Contains(request.Greeks, "all") {
		request.Greeks = append(request.Greeks, name)
	}
}

// encode returns the media type and the body of a reply.
func (f form) encode(request pricing.Request, result pricing.Result) (mediaType string, body []byte, err error) {
	if f == (form{}) {
		body, err = encode(result)
		return jsonType, body, err
	}
	table, err := batch.TableOf(request, result)
	if err != nil {
		return "", nil, err
	}
	if f.field != "" {
		text, err := f.figure(table, result)
		return textType + inUTF8, []byte(text), err
	}
	var text bytes.Buffer
	err = batch.WriteTable(&text, f.format, table)
	return mediaTypeOf(f.format), text.Bytes(), err
}

// figure finds the field among a book's columns, or else as a dotted path into the result's JSON.
func (f form) figure(table []sheet.Row, result pricing.Result) (string, error) {
	// Only sentences may be missing: a spreadsheet would take an empty figure for 0.
	if i := slices.Index(table[0].Cells, f.field); i >= 0 && (table[1].Cell(i) != "" || f.field == "warnings" || f.field == "notes") {
		return table[1].Cell(i), nil
	}
	value, err := json.Marshal(result)
	if err != nil {
		return "", err
	}
	for step := range strings.SplitSeq(f.field, ".") {
		value = member(value, step)
	}
	if estimate := member(value, "value"); estimate != nil {
		value = estimate
	}
	var text string
	switch {
	case value == nil || value[0] == '{' || value[0] == '[':
		return "", refusal(http.StatusBadRequest, fieldField,
			"%s is no single figure of this result; name a column that format=csv fills, such as price, std_error or delta, "+
				"or a path such as contract.expected_average", quoted(f.field))
	case json.Unmarshal(value, &text) == nil:
		return text, nil
	}
	return string(value), nil
}

// member returns an object's member by name or a list's item by number, or else nil.
func member(value json.RawMessage, name string) json.RawMessage {
	var list []json.RawMessage
	if i, err := strconv.Atoi(name); err == nil && json.Unmarshal(value, &list) == nil && i >= 0 && i < len(list) {
		return list[i]
	}
	var members map[string]json.RawMessage
	_ = json.Unmarshal(value, &members) // anything else has no members
	return members[name]
}

// fromSpreadsheet recognises the programs that show nothing of a reply whose status is an error.
func fromSpreadsheet(r *http.Request) bool {
	agent := strings.ToLower(r.UserAgent())
	return slices.ContainsFunc([]string{"libreoffice", "excel", "microsoft office", "googledocs", "spreadsheets"},
		func(name string) bool { return strings.Contains(agent, name) })
}

// writeFor writes a problem in the form that the request asked for. Its text is never a number.
func (p *problem) writeFor(w http.ResponseWriter, r *http.Request) {
	var f form
	q, _ := readQuery(r, formFields...) // the problem may be that very fault
	if r.URL.Path == pricePath {
		f, _ = readForm(q.own)
	}
	if f == (form{}) {
		p.write(w)
		return
	}
	status := p.Status
	if q.own.Get(statusField) == "200" || fromSpreadsheet(r) {
		status = http.StatusOK
	}
	forbidCaching(w)
	if f.field != "" {
		send(w, status, textType+inUTF8, []byte("error: "+p.Detail))
		return
	}
	var text bytes.Buffer
	_ = batch.WriteTable(&text, f.format, []sheet.Row{{Cells: []string{"error"}}, {Cells: []string{p.Detail}}}) // a buffer takes everything
	send(w, status, mediaTypeOf(f.format), text.Bytes())
}
