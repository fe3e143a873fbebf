// Package engine plans and applies the desired state of cameras.
//
// Cameras are worked on side by side, and one that fails does not stop the
// others: a method's result has a status for each. Cancelling the context
// finishes the frame in flight and leaves each camera in its normal mode.
package engine

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/user"
	"path/filepath"
	"sync"
	"time"

	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
)

// defaultParallel keeps the open files within every system's limit.
const defaultParallel = 256

// Fingerprinting says when a camera's fingerprint is read. Whatever it says, a
// camera with a Unit is checked against the fingerprint on record.
type Fingerprinting int

// The choices of Fingerprinting.
const (
	// FingerprintPlans reads it in a Plan that has something to write, since the
	// camera may be swapped before Apply.
	FingerprintPlans Fingerprinting = iota
	// FingerprintNever suits a Plan that is only shown.
	FingerprintNever
	// FingerprintAlways reads it in every Plan and Converge, as a production line needs.
	FingerprintAlways
)

// Options configure an Engine. The zero value works.
type Options struct {
	// StateDir holds the ledger and the sim:// cameras; by default DefaultStateDir.
	StateDir string
	// Ledger is a postgres:// URL or a SQLite file, in place of the one in StateDir.
	Ledger string
	// Parallel is the most cameras at a time; by default 256.
	Parallel int
	// Resend sends and stores what cannot be read, whatever the ledger says of it.
	Resend bool
	// Replaced says that each camera is its unit, even if the ledger has another
	// fingerprint for that unit. The new one then goes on record.
	Replaced    bool
	Fingerprint Fingerprinting
	// Command, Station and Operator go on record with each run. The defaults
	// are "apply", the computer's name and the user's.
	Command, Station, Operator string
	// Timeout, if set, replaces that of every camera.
	Timeout time.Duration
	// Trace gets the wire bytes.
	Trace io.Writer
	// Progress is told as each camera starts a phase. Calls never overlap.
	Progress func(Progress)
	// Notice is told, at most once, how to speed up a slow adapter.
	Notice func(advice string)
	// Ask has a person do what a stage says, and returns nil when that is done. An
	// error gives up. Calls for different cameras may overlap.
	Ask func(context.Context, Stage) error
}

// Phase is a stage of the work on one camera.
type Phase string

// The phases.
const (
	Reading Phase = "reading"
	Writing Phase = "writing"
	// Stepping is a step of a production line.
	Stepping Phase = "step"
	Done     Phase = "done"
)

// Progress reports that a camera has started a phase.
type Progress struct {
	Camera string
	Phase  Phase
	// Expected is about how long the phase takes from now.
	Expected time.Duration
	// Step names the step, if the phase is Stepping.
	Step string
}

// Engine works on cameras and keeps the ledger. It is safe for concurrent use.
type Engine struct {
	opts      Options
	ledger    *store.Ledger
	reporting sync.Mutex
	noticed   sync.Once
	commits   commitCache
}

// Open returns an Engine. It creates no file before it has something to record.
func Open(ctx context.Context, opts Options) (*Engine, error) {
	var err error
	if opts.StateDir == "" {
		if opts.StateDir, err = DefaultStateDir(); err != nil {
			return nil, err
		}
	}
	if opts.Station == "" {
		opts.Station, _ = os.Hostname()
	}
	opts.Operator = cmp.Or(opts.Operator, os.Getenv("USER"), os.Getenv("USERNAME"))
	if opts.Operator == "" {
		if u, err := user.Current(); err == nil {
			opts.Operator = u.Username
		}
	}
	opts.Command = cmp.Or(opts.Command, "apply")
	if opts.Parallel <= 0 {
		opts.Parallel = defaultParallel
	}
	if opts.Trace != nil {
		opts.Trace = &lockedWriter{w: opts.Trace}
	}
	book, err := store.Open(ctx, cmp.Or(opts.Ledger, filepath.Join(opts.StateDir, "ledger.db")))
	if err != nil {
		return nil, err
	}
	return &Engine{opts: opts, ledger: book}, nil
}

// Ledger returns the engine's ledger, for its wear and history.
func (e *Engine) Ledger() ledger.Reader { return e.ledger }

// Close closes the ledger.
func (e *Engine) Close() error { return e.ledger.Close() }

func (e *Engine) progress(camera string, phase Phase, expected time.Duration) {
	e.announce(Progress{Camera: camera, Phase: phase, Expected: expected})
}

func (e *Engine) announce(p Progress) {
	if e.opts.Progress != nil {
		e.report(func() { e.opts.Progress(p) })
	}
}

func (e *Engine) notice(advice string) {
	if e.opts.Notice != nil && advice != "" {
		e.noticed.Do(func() { e.report(func() { e.opts.Notice(advice) }) })
	}
}

// report makes a call into the user's program. Two such calls never overlap.
func (e *Engine) report(call func()) {
	e.reporting.Lock()
	defer e.reporting.Unlock()
	call()
}

type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}
