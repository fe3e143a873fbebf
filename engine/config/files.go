package config

import (
	"bytes"
	"fmt"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/engine/config/internal/tree"
)

// Files returns path itself if it is a file, or else the *.hcl files directly
// in that folder, by name. Hidden files and editors' temporary ones are skipped.
func Files(path string) ([]string, error) { return tree.Disk{}.List(path) }

// Format returns a file's bytes as they are and in the standard layout, with
// the same encoding and line ends. Only white space differs. It writes nothing.
func Format(path string) (before, after []byte, err error) { return Overlay{}.Format(path) }

func format(files tree.Tree, path string) (before, after []byte, err error) {
	original, err := files.Load(path)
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
func (r *report) parsePaths(from tree.Tree, paths ...string) ([]*syntax.File, error) {
	var files []*syntax.File
	size, broken := 0, false
	for _, path := range paths {
		names, err := from.List(path)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			loaded, err := from.Load(name)
			if err != nil {
				return nil, err
			}
			if size += len(loaded.Text); size > syntax.MaxBytes {
				r.errorf(hcl.Range{}, "the configuration is too large", "With %s its files pass the limit of %d MiB.", name, syntax.MaxBytes>>20)
				return nil, r.err()
			}
			file := r.parse(name, loaded.Text)
			files, broken = append(files, file), broken || file.Broken
		}
	}
	if broken {
		return nil, r.err()
	}
	return files, nil
}
