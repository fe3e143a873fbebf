package config

import (
	"errors"
	"slices"

	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/engine/config/internal/tree"
	"github.com/camform/camform/schema"
)

// Overlay holds contents by path that stand in for files on disk, such as an
// editor's unsaved buffers. An *.hcl file that is only here joins its folder.
type Overlay map[string][]byte

// Load is the package's Load with the overlay.
func (o Overlay) Load(path string, opts Options) (*Config, error) {
	source, err := parse(tree.WithBuffers(o), path)
	if err != nil {
		return nil, err
	}
	return source.Eval(opts)
}

// LoadModels is the package's LoadModels with the overlay.
func (o Overlay) LoadModels(paths ...string) ([]*schema.Model, error) {
	return modelsIn(tree.WithBuffers(o), paths)
}

// Format is the package's Format with the overlay.
func (o Overlay) Format(path string) (before, after []byte, err error) {
	return format(tree.WithBuffers(o), path)
}

// Check returns the errors and warnings that an editor should show. It does not
// ask for what only a run gives: serial numbers, and values of variables.
func (o Overlay) Check(path string, opts Options) []Diagnostic {
	opts.NoUnits = true
	config, err := o.Load(path, opts)
	if err == nil {
		return config.Warnings
	}
	invalid, ok := errors.AsType[*Error](err)
	if !ok {
		return []Diagnostic{{Severity: SeverityError, Summary: "the configuration cannot be read", Detail: sentence(err)}}
	}
	return slices.DeleteFunc(slices.Concat(invalid.Diagnostics, invalid.Warnings), func(d Diagnostic) bool { return d.unsetVariable })
}

// Functions returns the names of the functions that expressions can call, sorted.
func Functions() []string { return eval.Names() }
