package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// loadConfig evaluates the configuration at path, which must declare a camera.
func (a *app) loadConfig(path string) (*config.Config, error) {
	opts, err := a.configOptions()
	if err != nil {
		return nil, err
	}
	cfg, err := config.Load(path, opts)
	if err != nil {
		return nil, err
	}
	if a.uses(inConfiguration, cfg.Inputs...); len(cfg.Cameras) == 0 {
		return nil, fmt.Errorf(`%s declares no camera: add a camera block, or start with "camform init --model MODEL"`, describePath(path))
	}
	return cfg, nil
}

const inConfiguration = "part of the configuration"

func describePath(path string) string {
	if path == "." {
		return "this folder"
	}
	return path
}

// openEngine opens the engine with a.options, to which a command may add first.
// It is closed when the command ends.
func (a *app) openEngine(ctx context.Context) (*engine.Engine, error) {
	outliveTerminal()
	opts := a.options
	opts.Ledger = a.namedLedger()
	opts.Station = cmp.Or(opts.Station, os.Getenv("CAMFORM_STATION"))
	opts.Operator = cmp.Or(opts.Operator, os.Getenv("CAMFORM_OPERATOR"))
	if opts.Notice == nil {
		opts.Notice = func(advice string) { a.console.Err.Printf("Note: %s", advice) }
	}
	if opts.Progress == nil {
		opts.Progress = a.progress.Report
	}
	var err error
	if opts.Trace, err = a.openTrace(); err != nil {
		return nil, err
	}
	e, err := engine.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	a.closers = append(a.closers, e.Close)
	for _, warning := range e.LedgerWarnings() {
		a.console.Err.Printf("Warning: %s", warning)
	}
	return e, nil
}

// openLedger opens the engine for its ledger, only for reading. One that was named must exist, or a
// mistyped path would pass for an empty record.
func (a *app) openLedger(ctx context.Context) (*engine.Engine, error) {
	e, err := a.openEngine(ctx)
	if err != nil {
		return nil, err
	}
	switch path, dir := a.namedLedger(), a.options.StateDir; {
	case path != "" && !ledgerURL.MatchString(path):
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("there is no ledger at %s", path)
		}
	case path == "" && dir != "":
		if _, err := os.Stat(dir); err != nil {
			a.console.Err.Printf("There is no state folder at %s yet.", dir)
		}
	}
	return e, nil
}

// namedLedger returns the ledger that a flag or the environment names, or "".
func (a *app) namedLedger() string { return cmp.Or(a.options.Ledger, os.Getenv("CAMFORM_LEDGER")) }

// watch shows the engine's progress on some cameras until stop is called.
func (a *app) watch(cameras int) (stop func()) { return a.console.Watch(&a.progress, cameras) }

// openTrace returns the file of --trace, or nil.
func (a *app) openTrace() (io.Writer, error) {
	if a.traceFile == "" {
		return nil, nil
	}
	a.uses(inConfiguration, slices.Concat(a.settings.modelFiles, a.settings.varFiles)...)
	if err := a.claimOutput("--trace", a.traceFile); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(a.traceFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return nil, fmt.Errorf("--trace: %w", err)
	}
	trace := &traceFile{file: file}
	a.closers = append(a.closers, trace.close)
	return trace, nil
}

// traceFile keeps its failure for the end, so that a full disk stops no apply halfway.
type traceFile struct {
	file *os.File
	err  error
}

func (t *traceFile) Write(p []byte) (int, error) {
	if t.err == nil {
		_, t.err = t.file.Write(p)
	}
	return len(p), nil
}

func (t *traceFile) close() error {
	if err := cmp.Or(t.err, t.file.Close()); err != nil {
		return fmt.Errorf("the trace is incomplete: %w", err)
	}
	return nil
}

func (a *app) stateDir() (string, error) {
	if a.options.StateDir != "" {
		return a.options.StateDir, nil
	}
	return engine.DefaultStateDir()
}
