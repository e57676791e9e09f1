// Package workbook reads and writes the sheets of .xlsx files (ECMA-376), a row at a time.
//
// It needs only the standard library. A general one, excelize, spends about as long initialising itself as a
// whole default price takes, in every run of the command, and loads a sheet whole to tell a date from a number.
package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// The limits on a part's unpacked size. A sheet is streamed; the others, such as the texts that its
// cells share, are held in memory.
const (
	maxSheetBytes = 256 << 20
	maxPartBytes  = 64 << 20
)

// Signature starts every workbook, as it does any other zip archive.
const Signature = "PK\x03\x04"

func fault(format string, args ...any) error {
	return &sheet.Error{Message: fmt.Sprintf(format, args...)}
}

func damaged(cause error) error { return fault("the workbook is damaged or cut short: %v", cause) }

// Open returns the sheet with the given name, or for "" the first that is visible and not empty.
// Content that is no workbook is returned as text.
func Open(content *io.SectionReader, worksheet string) (sheet.File, error) {
	file, head := sheet.File{Content: content}, make([]byte, 4)
	_, _ = content.ReadAt(head, 0) // a shorter file is text
	switch {
	case string(head) == "\xD0\xCF\x11\xE0":
		return file, fault("this is an old .xls workbook, or one with a password; save it as .xlsx, without a password")
	case string(head) != Signature && worksheet != "":
		return file, fault("this is not a workbook, so it has no sheet %s", sheet.Quote(worksheet))
	case string(head) != Signature:
		return file, nil
	}
	w, err := openArchive(content)
	if err != nil {
		return file, err
	}
	chosen, err := w.choose(worksheet)
	if err != nil {
		return file, err
	}
	if len(w.sheets) > 1 && worksheet == "" {
		file.Notes = []string{fmt.Sprintf("sheet %s was read; to read another of %s, write FILE#SHEET", sheet.Quote(chosen.Name), sheet.QuoteAll(w.names()))}
	}
	merged, err := w.mergedCells(chosen.part)
	file.Worksheet = func() (sheet.Rows, error) { return w.rows(chosen.part, merged) }
	return file, err
}

// A workbook is an open archive, with what all its sheets share.
type workbook struct {
	parts  map[string]*zip.File
	sheets []worksheet
	// since1904 is true if dates count from 1904, as in old workbooks from the Mac.
	since1904 bool
	texts     []string
	// formats are by the index of a cell's style.
	formats []format
}

type worksheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	// ID is the relationship's, which names the part.
	ID   string `xml:"id,attr"`
	part string
}

// A relationship points from one part of the archive to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func openArchive(content *io.SectionReader) (*workbook, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		w.parts[partName(part.Name)] = part
	}
	roots, _ := w.relationships("")
	i := slices.IndexFunc(roots, func(r relationship) bool { return path.Base(r.Type) == "officeDocument" })
	if i < 0 || !strings.HasPrefix(path.Base(roots[i].Target), "workbook") || path.Ext(roots[i].Target) != ".xml" {
		return nil, fault("this is an archive, or a workbook of another kind than .xlsx; save it as .xlsx or CSV")
	}
	return w, w.readMain(roots[i].Target)
}

func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Clean(strings.ReplaceAll(name, `\`, "/")), "/"))
}

// relationships returns those of a part, or for "" those of the archive, with the targets as whole names.
func (w *workbook) relationships(part string) ([]relationship, error) {
	folder, name := path.Split(part)
	var list struct {
		Items []relationship `xml:"Relationship"`
	}
	err := w.decode(folder+"_rels/"+name+".rels", &list)
	for i, r := range list.Items {
		if !strings.HasPrefix(r.Target, "/") {
			r.Target = folder + r.Target
		}
		list.Items[i].Target = partName(r.Target)
	}
	return list.Items, err
}

func (w *workbook) readMain(part string) error {
	var main struct {
		Properties struct {
			Since1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []worksheet `xml:"sheets>sheet"`
	}
	if err := w.decode(part, &main); err != nil {
		return err
	}
	w.since1904 = sheet.Among(main.Properties.Since1904, "1 true")
	related, err := w.relationships(part)
	targets := map[string]string{}
	for i := 0; i < len(related) && err == nil; i++ {
		switch r := related[i]; {
		case path.Base(r.Type) == "sharedStrings" && w.texts == nil && w.parts[r.Target] != nil:
			err = w.readTexts(r.Target)
		case path.Base(r.Type) == "styles" && w.formats == nil:
			err = w.readFormats(r.Target)
		case path.Base(r.Type) == "worksheet":
			targets[r.ID] = r.Target
		}
	}
	for _, s := range main.Sheets {
		if s.part = targets[s.ID]; s.part != "" { // the others are charts
			w.sheets = append(w.sheets, s)
		}
	}
	return err
}

// open refuses a part by the size that it declares, before unpacking any of it. The archive's reader
// fails if the part turns out longer.
func (w *workbook) open(name string, limit uint64) (io.ReadCloser, error) {
	part := w.parts[name]
	switch {
	case part == nil:
		return nil, damaged(fmt.Errorf("it has no part %s", sheet.Quote(name)))
	case part.UncompressedSize64 > limit:
		return nil, fault("the workbook's part %s unpacks to %d MB, more than the limit of %d MB; save the sheet as CSV",
			sheet.Quote(name), part.UncompressedSize64>>20, limit>>20)
	}
	content, err := part.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return content, nil
}

func (w *workbook) decode(name string, into any) error {
	content, err := w.open(name, maxPartBytes)
	if err != nil {
		return err
	}
	defer content.Close()
	if err := xml.NewDecoder(content).Decode(into); err != nil {
		return damaged(err)
	}
	return nil
}

func (w *workbook) names() []string {
	names := make([]string, len(w.sheets))
	for i, s := range w.sheets {
		names[i] = s.Name
	}
	return names
}

func (w *workbook) choose(name string) (worksheet, error) {
	for _, s := range w.sheets {
		if name != "" && strings.EqualFold(sheet.Clean(s.Name), sheet.Clean(name)) {
			return s, nil
		}
		if name == "" && (s.State == "" || s.State == "visible") {
			if filled, err := w.isFilled(s); filled || err != nil {
				return s, err
			}
		}
	}
	if name == "" {
		return worksheet{}, fault("the workbook has no visible sheet with anything on it")
	}
	return worksheet{}, fault("the workbook has no sheet %s; it has %s", sheet.Quote(name), sheet.QuoteAll(w.names()))
}

func (w *workbook) isFilled(s worksheet) (bool, error) {
	next, err := w.rows(s.part, nil)
	if err == nil {
		_, err = next()
	}
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil, err
}
