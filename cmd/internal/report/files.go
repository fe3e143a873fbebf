package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/camform/camform/schema/textfile"
)

var formats = map[string]func(*Audit, io.Writer) error{
	".html": (*Audit).writeHTML,
	".json": (*Audit).writeJSON,
	".xml":  (*Audit).writeJUnit,
	".csv":  (*Audit).writeCSV,
	".prom": (*Audit).writePrometheus,
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckPaths refuses reports that Save could not write, before the audit is run.
func CheckPaths(paths []string) error {
	var errs []error
	for _, path := range paths {
		if formats[extension(path)] == nil {
			errs = append(errs, fmt.Errorf("the report %q has no known format: end its name in .html, .json, .xml (JUnit), .csv or .prom (Prometheus)", path))
		} else if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			errs = append(errs, fmt.Errorf("the report %q cannot be written: there is no folder %q; create it first", path, filepath.Dir(path)))
		} else if file, err := os.Stat(path); err == nil && file.IsDir() {
			errs = append(errs, fmt.Errorf("the report %q is a folder: name a file", path))
		}
	}
	return errors.Join(errs...)
}

// Save replaces each file, atomically, with the report that its extension names.
// The paths have passed CheckPaths. One that fails does not stop the others.
func (a *Audit) Save(paths []string) error {
	var errs []error
	for _, path := range paths {
		var data bytes.Buffer
		err := formats[extension(path)](a, &data)
		if err == nil {
			err = textfile.Write(path, data.Bytes())
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("the report %q was not written: %w", path, err))
		}
	}
	return errors.Join(errs...)
}

func (a *Audit) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(a)
}

// SaveCSV replaces a file with the history, atomically.
func (h *History) SaveCSV(path string) error { return textfile.WriteFunc(path, h.WriteCSV) }
