package httpapi

import (
	"strings"

	"github.com/asianmc/asianmc/internal/files/batch"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// This file describes flat queries, replies for spreadsheets and books in OpenAPI.

func textSchema() object { return object{"type": "string"} }

func choiceSchema(choices ...string) object { return object{"type": "string", "enum": choices} }

func parameter(name, description string, schema object) object {
	return object{"name": name, "in": "query", "description": description, "schema": schema}
}

// keyParameters lists every key under its flag's name. All are text, since 5% and 1,000 are numbers too.
func keyParameters() (parameters []object) {
	for _, key := range overlay.Keys() {
		schema := textSchema()
		if key.Type == pricing.TypeChoice {
			schema = choiceSchema(key.Choices...)
		}
		parameters = append(parameters, parameter(overlay.Name(key), key.Meaning+" It is "+key.Path+": "+key.Allowed()+".", schema))
	}
	return append(parameters,
		parameter("date-order", "How to read 03/04/2027.", choiceSchema("dmy", "mdy")),
		parameter("decimal", "The decimal mark in 1,234 and 1.234.", choiceSchema("point", "comma")))
}

// sourceParameters are those that lie beneath a query's own keys.
func (h *handler) sourceParameters(request object) []object {
	parameters := []object{{"name": requestField, "in": "query", "description": "A whole request. Other parameters replace its keys.", "content": request}}
	if h.Market != nil {
		parameters = append(parameters, parameter(underlyingField, "A row of this server's market, which fills in what the query leaves out.", textSchema()))
	}
	return parameters
}

func formParameters() []object {
	return []object{
		parameter(fieldField, "Answer with this one figure as plain text: a column of format=csv, such as price, std_error or delta, "+
			"or a path into the result, such as contract.expected_average.", textSchema()),
		parameter(formatField, "Other than json, answer with a header and a row, in a priced book's columns.", choiceSchema(priceFormats()...)),
		parameter(statusField, "With field or format, send an error's text with status 200, as a spreadsheet needs to show it.", choiceSchema("200")),
	}
}

func textContent(mediaTypes ...string) object {
	content := object{}
	for _, mediaType := range mediaTypes {
		content[mediaType] = object{"schema": textSchema()}
	}
	return content
}

// withCells lets every reply of an operation, an error too, come as text.
func withCells(operation object) object {
	for _, response := range operation["responses"].(object) {
		content := textContent(textType, csvType, tsvType)
		for mediaType, other := range response.(object)["content"].(object) {
			content[mediaType] = other
		}
		response.(object)["content"] = content
	}
	return operation
}

func describeBook(operation object) {
	book := textContent(csvType, tsvType, jsonLinesType)
	operation["description"] = "Columns are named like the parameters, which fill in what a row leaves out. A cell cannot name a file."
	operation["requestBody"] = object{"required": true, "content": book}
	operation["parameters"] = append([]object{
		parameter(formatField, "How to write the priced book: "+strings.Join(batch.Formats(), ", ")+". Default: as it came.", choiceSchema(batch.Formats()...)),
		parameter(columnField, "TITLE=KEY reads a column as that key.", object{"type": "array", "items": textSchema()}),
	}, keyParameters()...)
	operation["responses"].(object)["200"] = object{
		"description": "The book with its results. A bad row has an error in place of them.",
		"content":     book,
		"headers": object{
			failedRowsHeader: object{"description": "The number of rows with an error.", "schema": object{"type": "integer"}},
			noteHeader:       object{"description": "One for each thing that was guessed or left unread, as a quoted string.", "schema": textSchema()},
		},
	}
}
