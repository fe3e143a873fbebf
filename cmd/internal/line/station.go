// Package line provisions one unit after another, by scanned serial number.
package line

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// Station is one place of a production line. Between loads it keeps only its
// tally, each camera's last fingerprint, and what the ledger has missed.
type Station struct {
	Fixture *Fixture
	// Engine must read the fingerprint of every unit, and record its runs as Command.
	Engine *engine.Engine
	// Parallel is the most units at a time; 0 is all.
	Parallel int
	Console  *view.Console
	View     view.View
	// Watch shows the progress of a load until stop is called.
	Watch func(cameras int) (stop func())

	tally Tally
	// previous has an entry for each camera of the fixture.
	previous []sighting
	// backlog holds the failures that the ledger has yet to take, the oldest first.
	backlog []*failure
}

// maxBacklog is more than a shift's scans.
const maxBacklog = 10_000

type failure struct {
	cfg   *config.Config
	cause error
}

// catchUp puts the backlog on record, for as long as the ledger takes it.
func (s *Station) catchUp(ctx context.Context) {
	for len(s.backlog) > 0 && s.Engine.RecordFailure(ctx, s.backlog[0].cfg, s.backlog[0].cause) == nil {
		s.backlog = s.backlog[1:]
	}
}

// Command is what the line's runs are called in the ledger.
const Command = "line"

// Tally counts attempts.
type Tally struct {
	Passed int `json:"passed"`
	Failed int `json:"failed"`
}

// Run works until the input or ctx ends. A unit that fails is no error.
func (s *Station) Run(ctx context.Context, in io.Reader) (Tally, error) {
	s.previous = make([]sighting, len(s.Fixture.cameras))
	defer s.showSummary()
	defer s.catchUp(ctx)
	scanner := newScanner(in)
	for {
		scans, ended := s.scanLoad(ctx, scanner)
		if len(scans) > 0 {
			if err := s.programLoad(ctx, scans); err != nil {
				return s.tally, fmt.Errorf("the line has stopped, since its results cannot be written: %v", err) //nolint:errorlint // a closed pipe must not pass for a normal end
			}
		}
		switch {
		case errors.Is(ended, io.EOF), errors.Is(ended, context.Canceled):
			return s.tally, nil
		case ended != nil:
			return s.tally, fmt.Errorf("the scans cannot be read: %w", ended)
		}
	}
}

// scanLoad returns a scan for each camera, or those before an error.
func (s *Station) scanLoad(ctx context.Context, scanner *scanner) (scans []scan, err error) {
	for i := range s.Fixture.cameras {
		s.prompt(i)
		next, err := scanner.next(ctx)
		if err != nil {
			return scans, err
		}
		scans = append(scans, next)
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
	stop := s.Watch(len(scans))
	attempts := s.prepare(ctx, scans)
	for i, a := range attempts {
		group.Go(func() error {
			a.program(ctx, s.Engine)
			a.compare(&s.previous[i])
			reporting.Lock()
			defer reporting.Unlock()
			return s.report(&a.result)
		})
	}
	err := group.Wait()
	stop()
	s.showLoad(attempts)
	ledgerWorks := true
	for _, a := range attempts {
		if a.unrecorded != nil && len(s.backlog) < maxBacklog {
			s.backlog = append(s.backlog, a.unrecorded)
		}
		ledgerWorks = ledgerWorks && a.unrecorded == nil
	}
	if ledgerWorks {
		s.catchUp(ctx)
	}
	return err
}

// report counts a unit, and writes its line of JSON.
func (s *Station) report(r *result) error {
	if r.passed() {
		s.tally.Passed++
	} else {
		s.tally.Failed++
	}
	r.Tally, r.Yield = s.tally, s.tally.yield()
	return s.View.Emit(r) // as text it has nothing to say: the whole load is shown at once
}

func (t Tally) yield() float64 { return float64(t.Passed) / float64(t.Passed+t.Failed) }
