// Package line provisions one unit after another, by scanned serial number.
package line

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/term"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// Command is what the line's runs are called in the ledger.
const Command = "line"

// Station is one place of a production line. Between loads it keeps only its
// tally, each camera's last fingerprint, and what the ledger has missed.
type Station struct {
	Fixture *Fixture
	// Engine must record its runs as Command, and have this station's Ask, Report and Notice as its options.
	Engine *engine.Engine
	// Parallel is the most units at a time; 0 is all.
	Parallel int
	Console  *view.Console
	View     view.View
	// Tune, if set, lets a person step the values of an adjustment's stage with keys.
	Tune func(context.Context, engine.Stage) error

	display display
	input   *input
	tally   Tally
	// load is the one under way, and phases has the latest phase of each of its cameras.
	load   []*attempt
	phases map[string]engine.Phase
	// previous has an entry for each camera of the fixture.
	previous []sighting
	// backlog holds the failures that the ledger has yet to take, the oldest first.
	backlog []*failure
}

// Tally counts attempts.
type Tally struct {
	Passed int `json:"passed"`
	Failed int `json:"failed"`
}

// Run works until the input or ctx ends. A unit that fails is no error.
func (s *Station) Run(ctx context.Context, in *os.File) (Tally, error) {
	cameras := s.Fixture.cameras
	hasSteps := slices.ContainsFunc(cameras, func(c config.Camera) bool { return len(c.Steps) > 0 })
	if err := s.Engine.CheckLedger(ctx, hasSteps); err != nil {
		return s.tally, fmt.Errorf("the line does not start, since its units could not go on record: %w", err)
	}
	s.input = &input{lines: newScanner(in), hasAnswers: slices.ContainsFunc(cameras, func(c config.Camera) bool { return dialogues(c) > 0 })}
	if term.IsTerminal(int(in.Fd())) {
		lines, restore := endingAtTab(in)
		defer restore()
		s.input.lines, s.input.terminal = newScanner(lines), in
	}
	s.display, s.previous = s.newDisplay(), make([]sighting, len(cameras))
	s.introduce()
	err := s.work(ctx)
	s.catchUp(ctx)
	s.display.leave()
	s.View.Dialogue().Printf("%s", s.tally.summary())
	return s.tally, err
}

// newDisplay takes the whole screen, unless lines of JSON would land in the middle of it.
func (s *Station) newDisplay() display {
	out := s.View.Dialogue()
	if _, _, ok := out.Screen(); ok && (out == s.Console.Out || !s.Console.Out.IsTerminal()) {
		return &screen{out: out, seen: notebook{}}
	}
	return &log{console: s.Console, out: out, notes: notebook{}}
}

// introduce tells the engineer what holds for every unit.
func (s *Station) introduce() {
	out, f := s.Console.Err, s.Fixture
	for _, d := range f.checked.Warnings {
		_, _ = io.WriteString(out, d.Text(out.Color())+"\n")
	}
	var texts []string
	if len(f.cameras) > 1 {
		texts = append(texts, "Scan order: "+strings.Join(namesOf(f.cameras), ", ")+".")
	}
	for _, warning := range f.warnings {
		texts = append(texts, "Warning: "+warning)
	}
	for _, text := range texts {
		if width, _, ok := out.Screen(); ok {
			text = strings.Join(view.Wrap(text, width-1), "\n")
		} else {
			text = view.Printable(text)
		}
		_, _ = io.WriteString(out, text+"\n")
	}
}

func (s *Station) work(ctx context.Context) error {
	for {
		scans, ended := s.scanLoad(ctx)
		if len(scans) > 0 {
			if err := s.programLoad(ctx, scans); err != nil {
				return fmt.Errorf("the line has stopped, since its results cannot be written: %v", err) //nolint:errorlint // a closed pipe must not pass for a normal end
			}
		}
		switch {
		case errors.Is(ended, io.EOF), errors.Is(ended, context.Canceled):
			return nil
		case ended != nil:
			return fmt.Errorf("the scans cannot be read: %w", ended)
		}
	}
}

// scanLoad returns a scan for each camera, or those before an error.
func (s *Station) scanLoad(ctx context.Context) (scans []scan, err error) {
	cameras := s.Fixture.cameras
	var scanned []string
	for follows := false; len(scans) < len(cameras); {
		name := cameras[len(scans)].Name
		question := "Scan the unit for " + name
		if len(cameras) > 1 {
			question += fmt.Sprintf(" (%d of %d)", len(scans)+1, len(cameras))
		}
		s.display.askScan(question+":", scanned)
		next, answers, err := s.input.scan(ctx)
		if err != nil {
			return scans, err
		}
		if follows && !s.input.isPerson() { // a person must see a prompt to answer it
			scans[len(scans)-1].answers = answers
		}
		why := next.mismatch(s.Fixture.checked.Line.SerialPattern)
		if follows = why == ""; follows {
			scans, scanned = append(scans, next), append(scanned, name+": "+next.serial)
		} else {
			s.display.refuse(why)
		}
	}
	return scans, nil
}

// programLoad programs the units side by side. Its error is one of the output.
func (s *Station) programLoad(ctx context.Context, scans []scan) error {
	var (
		group     errgroup.Group
		reporting sync.Mutex
	)
	if s.Parallel > 0 {
		group.SetLimit(s.Parallel)
	}
	s.load, s.phases = s.Fixture.newLoad(scans), map[string]engine.Phase{}
	stop := s.display.work(s.load)
	s.catchUp(ctx)
	for _, a := range s.load { // before any unit of the load is on record
		a.lookUp(ctx, s.Engine.Ledger())
	}
	for i, a := range s.load {
		group.Go(func() error {
			a.program(ctx, s.Engine, &s.previous[i])
			a.turn.end()
			reporting.Lock()
			defer reporting.Unlock()
			return s.report(&a.result)
		})
	}
	err := group.Wait()
	stop()
	s.display.conclude(s.load, s.tally)
	for _, a := range s.load {
		if a.unrecorded != nil && len(s.backlog) < maxBacklog {
			s.backlog = append(s.backlog, a.unrecorded)
		}
	}
	return err
}

// Report is for engine.Options.Progress. The reads that follow a write or a step count as part of it.
func (s *Station) Report(p engine.Progress) {
	if was := s.phases[p.Camera]; p.Phase != engine.Reading || was != engine.Writing && was != engine.Stepping {
		s.phases[p.Camera] = p.Phase
		s.display.progress(p)
	}
}

// Notice is for engine.Options.Notice.
func (s *Station) Notice(advice string) { s.display.note(advice) }

// report counts a unit, and writes its line of JSON.
func (s *Station) report(r *result) error {
	if r.passed() {
		s.tally.Passed++
	} else {
		s.tally.Failed++
	}
	r.Tally, r.Yield = s.tally, float64(s.tally.Passed)/float64(s.tally.Passed+s.tally.Failed)
	return s.View.Emit(r) // as text it has nothing to say: the whole load is shown at once
}

// maxBacklog is more than a shift's scans.
const maxBacklog = 10_000

// failure is an attempt that the ledger did not take.
type failure struct {
	cfg  *config.Config
	scan engine.Scan
}

// catchUp puts the backlog on record, for as long as the ledger takes it.
func (s *Station) catchUp(ctx context.Context) {
	for ; len(s.backlog) > 0; s.backlog = s.backlog[1:] {
		if _, run := s.Engine.Provision(ctx, s.backlog[0].cfg, s.backlog[0].scan); run.ID == 0 {
			return
		}
	}
}
