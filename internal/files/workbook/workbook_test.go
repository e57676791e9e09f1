package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

func contentOf(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// packed returns a workbook with a hidden sheet, an empty one and one with the given XML. Parts can be replaced by name.
func packed(t testing.TB, worksheet string, replaced ...string) []byte {
	t.Helper()
	related := func(kind, id, target string) string {
		return `<Relationship Id="` + id + `" Type="` + relationSpace + "/" + kind + `" Target="` + target + `"/>`
	}
	parts := map[string]string{
		"_rels/.rels": "<Relationships>" + related("officeDocument", "a", "/xl/workbook.xml") + "</Relationships>",
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="Old" state="hidden" r:id="1"/><sheet name="Empty" r:id="2"/>` +
			`<sheet name="Data" r:id="3"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": "<Relationships>" + related("worksheet", "1", "old.xml") + related("worksheet", "2", "empty.xml") +
			related("worksheet", "3", "../xl/Data.xml") + related("styles", "4", "styles.xml") + related("sharedStrings", "5", "texts.xml") + "</Relationships>",
		"xl/old.xml":   `<worksheet><sheetData><row><c><v>1</v></c></row></sheetData></worksheet>`,
		"xl/empty.xml": `<worksheet><sheetData><row r="1"><c r="A1" s="1"/></row></sheetData></worksheet>`,
		"xl/data.xml":  "<worksheet>" + worksheet + "</worksheet>",
		"xl/texts.xml": `<sst><si><t>007</t></si><si><r><t>Br</t></r><r><rPr><b/></rPr><t>ent_x000D_</t></r><rPh><t>ブ</t></rPh></si><si><t/></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm\-yy;@"/><numFmt numFmtId="165" formatCode="0.0&quot;%&quot;"/>` +
			`<numFmt numFmtId="166" formatCode="#,##0.00\ &quot;USD/day&quot;;[Red]\-0"/><numFmt numFmtId="167" formatCode="General"/></numFmts><cellXfs>` +
			`<xf numFmtId="167"/><xf numFmtId="14"/><xf numFmtId="10"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="17"/><xf numFmtId="20"/>` +
			`</cellXfs></styleSheet>`,
	}
	for pair := range slices.Chunk(replaced, 2) {
		parts[pair[0]] = pair[1]
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range parts {
		part, _ := archive.Create(name) // a buffer cannot fail
		_, _ = io.WriteString(part, text)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func read(data []byte, name string) (rows []sheet.Row, err error) {
	file, err := Open(contentOf(data), name)
	if err != nil || file.Worksheet == nil {
		return nil, err
	}
	next, err := file.Worksheet()
	for err == nil {
		var row sheet.Row
		if row, err = next(); err == nil {
			rows = append(rows, row)
		}
	}
	if errors.Is(err, io.EOF) {
		return rows, nil
	}
	return nil, err
}

func TestCellsAreReadAsTheUserSeesThem(t *testing.T) {
	for cell, want := range map[string]string{
		`<c><v>0.35000000000000003</v></c>`:                    "n 0.35000000000000003",
		`<c><v>1.0000000000000001E-5</v></c>`:                  "n 0.00001",
		`<c s="2"><v>7.0000000000000007E-2</v></c>`:            "n 7%",
		`<c s="4"><v>35</v></c>`:                               "n 35%",
		`<c s="5"><v>46416</v></c>`:                            "n 46416",
		`<c s="1"><v>46416</v></c>`:                            "d 2027-01-29",
		`<c s="3"><f>A1+1</f><v>46416.75</v></c>`:              "d 2027-01-29 18:00:00",
		`<c t="d"><v>2027-01-29T00:00:00Z</v></c>`:             "d 2027-01-29",
		`<c s="6"><v>46388</v></c>`:                            "t Jan 2027",
		`<c s="6"><v>46416</v></c>`:                            "d 2027-01-29",
		`<c s="7"><v>0.6875</v></c>`:                           "t 16:30:00",
		`<c t="s"><v>0</v></c>`:                                "t 007",
		`<c t="s"><v>1</v></c>`:                                "t Brent\r",
		`<x:c t="inlineStr"><x:is><x:t>1e5</x:t></x:is></x:c>`: "t 1e5",
		`<c t="str"><f>"a"</f><v>put</v></c>`:                  "t put",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`:                "t #DIV/0!",
		`<c t="b"><v>1</v></c>`:                                "  true",
		`<c><f>A1*2</f><v/></c>`:                               "t " + uncalculated,
	} {
		rows, err := read(packed(t, `<sheetData><row r="3">`+cell+"</row></sheetData>"), "")
		if err != nil || len(rows) != 1 || rows[0].Line != 3 || string(rows[0].Kinds)+" "+rows[0].Cell(0) != want {
			t.Errorf("%s: got %+v, %v; want %q", cell, rows, err, want)
		}
	}
}

func TestDatesFrom1904(t *testing.T) {
	main := `<workbook xmlns:r="r"><workbookPr date1904="1"/><sheets><sheet name="Data" r:id="3"/></sheets></workbook>`
	rows, err := read(packed(t, `<sheetData><row><c s="1"><v>44954</v></c></row></sheetData>`, "xl/workbook.xml", main), "data")
	if err != nil || rows[0].Cell(0) != "2027-01-29" {
		t.Errorf("got %+v, %v", rows, err)
	}
}

func TestACellMergedDownwardsFillsItsRows(t *testing.T) {
	row := func(number, first string) string {
		return `<row r="` + number + `">` + first + `<c r="C` + number + `"><v>` + number + `</v></c></row>`
	}
	rows, err := read(packed(t, "<sheetData>"+row("1", `<c r="A1" t="str"><v>put</v></c>`)+row("2", "")+row("3", "")+
		`</sheetData><mergeCells count="1"><mergeCell ref="A1:A2"/></mergeCells>`), "")
	var got []string
	for _, row := range rows {
		got = append(got, strings.Join(row.Cells, ","))
	}
	if err != nil || !slices.Equal(got, []string{"put,,1", "put,,2", ",,3"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const cell = `<sheetData><row><c><v>1</v></c></row></sheetData>`
	good := packed(t, cell)
	for _, c := range []struct {
		data       []byte
		name, want string
	}{
		{good, "Trades", `no sheet "Trades"; it has "Old", "Empty", "Data"`},
		{good[:len(good)/2], "", "damaged or cut short"},
		{[]byte("a,b\n"), "Trades", "not a workbook"},
		{[]byte("\xD0\xCF\x11\xE0"), "", "save it as .xlsx"},
		{packed(t, cell, "_rels/.rels", "<Relationships/>"), "", "another kind than .xlsx"},
		{packed(t, cell+"</row>"), "", "never started"},
		{packed(t, ""), "", "no visible sheet with anything"},
		{packed(t, cell, "xl/data.xml", "<worksheet>"+cell), "", "damaged"},
		{packed(t, `<sheetData><row><c t="s"><v>9</v></c></row></sheetData>`), "", "a text that it does not have"},
		{packed(t, `<sheetData><row><c r="ZZZZ1"><v>9</v></c></row></sheetData>`), "", "more than 16384 columns"},
	} {
		if _, err := read(c.data, c.name); !errors.As(err, new(*sheet.Error)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// The part has no content, so a refusal shows that nothing was unpacked first.
func TestASheetPastTheLimitIsRefusedByItsDeclaredSize(t *testing.T) {
	good := packed(t, "")
	source, err := zip.NewReader(bytes.NewReader(good), int64(len(good)))
	if err != nil {
		t.Fatal(err)
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, part := range source.File {
		if part.Name == "xl/data.xml" {
			_, err = archive.CreateRaw(&zip.FileHeader{Name: part.Name, Method: zip.Deflate, UncompressedSize64: 2 * maxSheetBytes})
		} else {
			err = archive.Copy(part)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := read(data.Bytes(), ""); err == nil || !strings.Contains(err.Error(), "512 MB, more than the limit of 256 MB") {
		t.Errorf("got %v", err)
	}
}

func written(t rapid.TB, row sheet.Row) sheet.Row {
	var data bytes.Buffer
	w := NewWriter(&data)
	if err := errors.Join(w.Table("Out", []sheet.Row{{Cells: []string{"header"}}, row}), w.Close()); err != nil {
		t.Fatal(err)
	}
	rows, err := read(data.Bytes(), "out")
	if err != nil || len(rows) != 2 {
		t.Fatalf("got %+v, %v", rows, err)
	}
	return rows[1]
}

func TestOnlyPlainNumbersAndDatesOfCSVStopBeingText(t *testing.T) {
	cells := []string{"80.5", "-3", "35%", "0.125", "2027-01-29", "007", "1e5", "1.250", "12345678901234567890", "=1+1", "03/04/2027", "+5", "NaN"}
	if got := written(t, sheet.Row{Cells: cells}); !slices.Equal(got.Cells, cells) || got.Kinds != "nnnndtttttttt" {
		t.Errorf("got %q of kinds %q", got.Cells, got.Kinds)
	}
}

func TestTextAndNumbersReadBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var row sheet.Row
		row.Add(rapid.OneOf(rapid.StringN(1, 30, -1), rapid.StringMatching(`(_x00[0-9A-F]{2}_|_x|[<&\r\n 1=]){1,6}`)).Draw(t, "text"), sheet.Text)
		row.Add(decimal(rapid.Float64().Draw(t, "number")), sheet.Number)
		if got := written(t, row); !slices.Equal(got.Cells, row.Cells) || got.Kinds != row.Kinds {
			t.Fatalf("%q came back as %q", row.Cells, got.Cells)
		}
	})
}

func FuzzWorksheet(f *testing.F) {
	f.Add(`<sheetData><row r="2"><c r="B2" s="1"><v>46416</v></c><c t="s"><v>1</v></c></row></sheetData><mergeCell ref="B2:B9"/>`)
	f.Fuzz(func(t *testing.T, worksheet string) {
		if _, err := read(packed(t, worksheet), ""); err != nil && !errors.As(err, new(*sheet.Error)) {
			t.Fatalf("got %#v, want a *sheet.Error", err)
		}
	})
}
