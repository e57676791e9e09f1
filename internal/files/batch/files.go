package batch

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

const (
	// keptFileBytes bounds the files that are kept for later rows, each counted as at least leastFileBytes.
	keptFileBytes, leastFileBytes = 8 << 20, 4 << 10
	maxFileNotes                  = 10
)

// files loads the lists and tables that cells name. It is safe for concurrent use.
type files struct {
	options Options

	mu        sync.Mutex
	kept      map[[2]string]loaded
	keptBytes int
	// sum covers every file read so far.
	sum   hash.Hash
	notes []string
}

type loaded struct {
	layer overlay.Layer
	err   error
}

func newFiles(options Options) *files {
	return &files{options: options, kept: map[[2]string]loaded{}, sum: sha256.New()}
}

func (f *files) load(key pricing.Key, name string) (overlay.Layer, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	id := [2]string{key.Path, name}
	file, ok := f.kept[id]
	if !ok {
		if f.keptBytes > keptFileBytes {
			clear(f.kept)
			f.keptBytes = 0
		}
		file.layer, file.err = f.parse(key, name)
		f.kept[id] = file
	}
	return file.layer, file.err
}

func (f *files) parse(key pricing.Key, name string) (overlay.Layer, error) {
	text, err := f.read(name)
	f.keptBytes += max(len(text), len(name), leastFileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s is neither %s nor a file that can be read: %w", sheet.Quote(name), key.Allowed(), err)
	}
	f.sum.Write(text)
	table, err := overlay.Load(key, text, f.options.Sheet)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, note := range table.Notes {
		if note = name + ": " + note; len(f.notes) < maxFileNotes && !slices.Contains(f.notes, note) {
			f.notes = append(f.notes, note)
		}
	}
	return table.Values, nil
}

// read stays within the book's folder, since errors quote a file and a book may come from anyone.
func (f *files) read(name string) ([]byte, error) {
	name = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	if !fs.ValidPath(name) || f.options.Folder == nil {
		return nil, errors.New("it must lie in the book's folder or below")
	}
	info, err := fs.Stat(f.options.Folder, name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err
	}
	if err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	file, err := f.options.Folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, pricing.MaxRequestBytes+1))
}
