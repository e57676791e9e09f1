// Package reference holds published and independently computed prices, each with its source.
package reference

import (
	"bytes"
	_ "embed"
	"encoding/json"
)

//go:embed prices.jsonl
var prices []byte

//go:embed corner-cases.jsonl
var cornerCases []byte

// A Case is a request whose price is known to within Error.
type Case struct {
	Name    string             `json:"name"`
	Request json.RawMessage    `json:"request"`
	Price   float64            `json:"price"`
	Error   float64            `json:"error"`
	Source  string             `json:"source"`
	Greeks  map[string]float64 `json:"greeks"`
}

// Prices returns ordinary contracts under every model.
func Prices() []Case { return decode[Case](prices) }

// CornerCases returns contracts at the edges: no randomness left, far from the money, heavy tails.
func CornerCases() []Case { return decode[Case](cornerCases) }

// decode panics on bad lines, which only a broken build can hold.
func decode[Row any](lines []byte) []Row {
	var rows []Row
	for decoder := json.NewDecoder(bytes.NewReader(lines)); decoder.More(); {
		var row Row
		if err := decoder.Decode(&row); err != nil {
			panic("reference: " + err.Error())
		}
		rows = append(rows, row)
	}
	return rows
}
