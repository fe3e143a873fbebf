package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema/textfile"
)

// Files returns path itself if it is a file, or else the *.hcl files directly
// in that folder, by name. Hidden files and editors' temporary ones are skipped.
func Files(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, pathErr.Err)
	}
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		if !strings.EqualFold(filepath.Ext(name), ".hcl") || strings.ContainsAny(name[:1], ".~#") {
			continue
		}
		// A broken link stays in the list, so that reading it reports it.
		if info, err := os.Stat(filepath.Join(path, name)); err != nil || info.Mode().IsRegular() {
			paths = append(paths, filepath.Join(path, name))
		}
	}
	return paths, err
}

// Format returns a file's bytes as they are and in the standard layout, with
// the same encoding and line ends. Only white space differs. It writes nothing.
func Format(path string) (before, after []byte, err error) {
	original, err := textfile.Load(path, syntax.MaxBytes)
	if err != nil {
		return nil, nil, err
	}
	var r report
	file := r.parse(path, original.Text)
	if r.failed() {
		return nil, nil, r.err()
	}
	formatted := file.Format()
	if bytes.Equal(formatted, original.Text) {
		return original.Bytes, original.Bytes, nil
	}
	if after, err = original.Encode(formatted); err != nil {
		return nil, nil, fmt.Errorf("cannot format %s: %w", path, err)
	}
	return original.Bytes, after, nil
}

func (r *report) parse(name string, text []byte) *syntax.File {
	file, diags := syntax.Parse(name, text, r.files)
	r.files = append(r.files, file)
	r.add(diags...)
	return file
}

// parsePaths parses files and folders. An error means that parts are missing,
// so that checking the rest would mislead; lesser ones stay in the report.
func (r *report) parsePaths(paths ...string) ([]*syntax.File, error) {
	var files []*syntax.File
	size, broken := 0, false
	for _, path := range paths {
		names, err := Files(path)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			text, err := textfile.Read(name, syntax.MaxBytes)
			if err != nil {
				return nil, err
			}
			if size += len(text); size > syntax.MaxBytes {
				r.errorf(hcl.Range{}, "the configuration is too large", "With %s its files pass the limit of %d MiB.", name, syntax.MaxBytes>>20)
				return nil, r.err()
			}
			file := r.parse(name, text)
			files, broken = append(files, file), broken || file.Broken
		}
	}
	if broken {
		return nil, r.err()
	}
	return files, nil
}
