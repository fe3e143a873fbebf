// Package writer is the one path to a camera's gate. It carries out the steps
// of a plan, or an action, and puts each write in the ledger before sending it.
package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// maxSends is how often one cell, or one commit, is sent before the camera is given up.
const maxSends = 3

// ErrNotTaken means that a camera acknowledges a write but does not keep it.
var ErrNotTaken = errors.New("the camera does not keep what is written")

// Outcome says what became of a change.
type Outcome int

// The outcomes.
const (
	NotApplied Outcome = iota
	Unknown
	Applied
)

// Result is what became of a plan.
type Result struct {
	Outcomes map[*planner.Change]Outcome
	Warnings []string

	// readEarly has the cells that were last read before the last live write.
	readEarly map[schema.Cell]bool
	// storedLast is the setting of the plan's proof that the last stored frame was for.
	storedLast *schema.Setting
}

type writer struct {
	conn    connection.Conn
	journal *Journal
	model   *schema.Model
	plan    *planner.Plan
	result  Result
	// touched is set once a frame may have reached the camera.
	touched bool
	// sinceReload has the cells that were written since a reload. It is nil before one.
	sinceReload map[schema.Cell]bool
}

// Write carries out a plan. It stops at the first step that fails, but still
// returns the camera to its normal mode.
func Write(ctx context.Context, conn connection.Conn, journal *Journal, plan *planner.Plan) (Result, error) {
	w := &writer{conn: conn, journal: journal, model: journal.Model, plan: plan, result: Result{Outcomes: map[*planner.Change]Outcome{}}}
	var failure error
	for _, step := range plan.Steps {
		switch {
		case step.Always && (failure == nil || w.touched):
			err := failure
			if !errors.Is(failure, drivers.ErrPort) {
				err = w.write(context.WithoutCancel(ctx), step)
			}
			if err != nil {
				w.result.Warnings = append(w.result.Warnings, "The camera may not be in its normal mode, or may be using another bank. Apply again to put that right.")
			}
			failure = cmp.Or(failure, err)
		case failure != nil:
		case step.Op == planner.Write:
			failure = w.write(ctx, step)
		case step.Op == planner.Reload:
			failure = w.reload(ctx, step)
		case step.Op == planner.Commit:
			failure = w.commit(ctx, step)
		}
	}
	if errors.Is(failure, ErrNotTaken) {
		failure = cmp.Or(w.lookForRestart(context.WithoutCancel(ctx)), failure)
	}
	w.result.AllowFor(failure)
	return w.result, failure
}

// write reads, sends what differs and reads again, until nothing differs. That
// one loop is the read-back, the retry of a write that was not taken, and the
// look before a store whose reply was lost is sent again.
func (w *writer) write(ctx context.Context, step planner.Step) error {
	batch := planner.NewBatch(w.model, w.conn.Costs(), step.Goals)
	sends := map[schema.Cell]int{}
	var failure, unconfirmed error
	for {
		readContext := ctx
		if len(sends) > 0 {
			readContext = context.WithoutCancel(ctx) // what was sent is always looked at
		}
		if !errors.Is(failure, drivers.ErrPort) {
			failure = cmp.Or(failure, w.conn.Read(readContext, batch.Needs()))
		}
		pending := w.review(batch)
		if failure != nil || len(pending) == 0 {
			return failure
		}
		if len(sends) > 0 && unconfirmed == nil {
			batch.ForceUnreadable() // a restart may be the cause, and would have undone those too
		}
		frames := batch.Frames(w.conn.Memory())
		for _, frame := range frames {
			if sends[schema.Cell{Area: frame.Area, Address: frame.First}] >= maxSends {
				return cmp.Or(unconfirmed, fmt.Errorf("%w: after %d writes, %s still reads otherwise", ErrNotTaken, maxSends, strings.Join(pending, ", ")))
			}
		}
		failure, unconfirmed = w.send(ctx, step, batch, frames, sends), nil
		w.noteForProof(frames)
		if errors.Is(failure, drivers.ErrUnconfirmed) && !errors.Is(failure, drivers.ErrPort) {
			failure, unconfirmed = nil, failure
		}
	}
}

// send puts frames on record and sends them, up to the first that fails.
func (w *writer) send(ctx context.Context, step planner.Step, batch *planner.Batch, frames []drivers.Frame, sends map[schema.Cell]int) error {
	writes := make([]write, len(frames))
	for i, frame := range frames {
		if err := cmp.Or(w.conn.Gate.Check(frame), ctx.Err()); err != nil {
			return err
		}
		writes[i] = w.describe(frame, step)
	}
	writes[0].stores = append(writes[0].stores, step.Wear...)
	// The camera gets back to its normal mode even if the ledger is gone, unless that takes an EEPROM write.
	if err := w.journal.announce(ctx, writes...); err != nil && (!step.Always || len(step.Wear) > 0) {
		return err
	}
	for i, frame := range frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := w.conn.Gate.Write(ctx, frame)
		w.touched = true
		if err == nil || errors.Is(err, drivers.ErrUnconfirmed) {
			w.journal.sent(writes[i])
		} else if !frame.Stored {
			w.journal.Record.Wrote(writes[i].doubts) // a sequence may have gone part of the way
		}
		if errors.Is(err, drivers.ErrGarbled) && !w.model.Zone(frame.Zone).Readable(frame.First) {
			w.journal.Record.LostTrack()
		}
		if w.track(batch, frame, err, sends); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) describe(frame drivers.Frame, step planner.Step) write {
	cells := planner.Cells(frame)
	described := write{doubts: w.journal.Record.DoubtsOfFrame(w.plan, step, frame, w.conn.Memory())}
	if frame.Stored {
		described.stores = cells
	}
	for i, name := range unit.LedgerCells(w.model, cells...) {
		old, known := w.conn.Memory()[planner.ReadAt(w.model, cells[i])]
		described.entries = append(described.entries, ledger.Entry{Cell: name, Stored: frame.Stored, Old: old, OldKnown: known, New: frame.Values[i]})
	}
	return described
}

// track notes what the result of a write says of its cells and goals.
func (w *writer) track(batch *planner.Batch, frame drivers.Frame, err error, sends map[schema.Cell]int) {
	unconfirmed := errors.Is(err, drivers.ErrUnconfirmed)
	mayBeTaken := err == nil || unconfirmed || !frame.Stored && !errors.Is(err, drivers.ErrRefused)
	for _, g := range batch.Goals {
		if mayBeTaken && planner.Covers(frame, g) {
			w.mark(Unknown, g)
			if frame.Stored && slices.ContainsFunc(w.plan.Proof.Goals, func(live planner.Goal) bool { return live.Setting == g.Setting && w.loads(g) }) {
				w.result.storedLast = g.Setting
			}
		}
	}
	for _, cell := range planner.Cells(frame) {
		if sends[cell]++; w.sinceReload != nil {
			w.sinceReload[cell] = true
		}
		if err == nil {
			delete(batch.Forced, cell)
		} else if unconfirmed && planner.ReadAt(w.model, cell) != cell {
			batch.Forced[cell] = true // no read can tell whether it was stored
		}
	}
}

// review gives each goal the outcome that memory shows, and names those not reached.
func (w *writer) review(batch *planner.Batch) (pending []string) {
	memory := w.conn.Memory()
	for _, g := range batch.Goals {
		if len(batch.Pending(g, memory)) == 0 {
			w.mark(Applied, g)
			w.journal.Record.Reached(g)
			continue
		}
		pending = append(pending, g.Setting.Path)
		now, known := g.Setting.Read(memory, planner.ReadAt(w.model, schema.Cell{Area: g.Area}).Area)
		for _, change := range g.Changes {
			if known && slices.Equal(now, change.Before) {
				w.result.Outcomes[change] = NotApplied
			}
		}
	}
	return pending
}

func (w *writer) mark(outcome Outcome, goals ...planner.Goal) {
	for _, g := range goals {
		for _, change := range g.Changes {
			w.result.Outcomes[change] = outcome
		}
	}
}
