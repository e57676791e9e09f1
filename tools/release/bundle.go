package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"time"
)

// A bundle is one archive. It unpacks into a directory of its own name.
type bundle struct {
	name string
	// dir's contents go to the top of the archive; extras keep their paths.
	dir    string
	extras []string
	zip    bool
	// npm marks a package, whose archive ends in .tgz and unpacks into a directory named package.
	npm bool
}

// A fixed date makes the same sources give the same archives.
var modified = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// pack returns the archive's file name and bytes.
func (b bundle) pack(notices []byte) (string, []byte, error) {
	top, extension := b.name, ".tar.gz"
	if b.npm {
		top, extension = "package", ".tgz"
	}
	content := files{path.Join(top, noticesName): notices}
	if err := content.add(top, os.DirFS(b.dir), "."); err != nil {
		return "", nil, err
	}
	for _, extra := range append(b.extras, "LICENSE") {
		if err := content.add(top, os.DirFS("."), extra); err != nil {
			return "", nil, err
		}
	}
	write := content.writeTarGz
	if b.zip {
		extension, write = ".zip", content.writeZip
	}
	var archive bytes.Buffer
	err := write(&archive)
	return b.name + extension, archive.Bytes(), err
}

var unreleased = regexp.MustCompile(`^\.|^testdata$|_test\.go$`)

// add reads root and all below it, except tests and hidden files: wrangler keeps secrets in .dev.vars.
func (f files) add(prefix string, tree fs.FS, root string) error {
	return fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		leftOut := name != root && unreleased.MatchString(entry.Name())
		if leftOut && entry.IsDir() {
			return fs.SkipDir
		}
		if !leftOut && !entry.IsDir() {
			f[path.Join(prefix, name)], err = fs.ReadFile(tree, name)
		}
		return err
	})
}

func modeOf(name string) fs.FileMode {
	if strings.TrimSuffix(path.Base(name), ".exe") == "asianmc" {
		return 0o755
	}
	return 0o644
}

func (f files) writeTarGz(w io.Writer) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, name := range f.names() {
		header := tar.Header{Name: name, Size: int64(len(f[name])), Mode: int64(modeOf(name)), ModTime: modified}
		if err := archive.WriteHeader(&header); err != nil {
			return err
		}
		if _, err := archive.Write(f[name]); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func (f files) writeZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	for _, name := range f.names() {
		header := zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified}
		header.SetMode(modeOf(name))
		file, err := archive.CreateHeader(&header)
		if err != nil {
			return err
		}
		if _, err := file.Write(f[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}
