package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// maxSends is how often one cell, or one commit, is sent before the camera is given up.
const maxSends = 3

// applier carries out the steps of one camera's plan.
type applier struct {
	*job
	model  *schema.Model
	device *drivers.Camera
	record *record
	// touched is set once a frame may have reached the camera.
	touched bool
}

func newApplier(j *job, device *drivers.Camera, record *record) *applier {
	return &applier{job: j, model: j.camera.Model, device: device, record: record}
}

// run stops at the first step that fails, but still restores the camera's normal mode.
func (a *applier) run(ctx context.Context) error {
	var failure error
	for _, step := range a.planned.Steps {
		switch {
		case step.Always && (failure == nil || a.touched):
			err := failure
			if !errors.Is(failure, drivers.ErrPort) {
				err = a.write(context.WithoutCancel(ctx), step)
			}
			if err != nil {
				a.result.Warnings = append(a.result.Warnings, "The camera may not be in its normal mode, or may be using another bank. Apply again to put that right.")
			}
			failure = cmp.Or(failure, err)
		case failure != nil:
		case step.Op == planner.Write:
			failure = a.write(ctx, step)
		case step.Op == planner.Reload:
			failure = a.reload(ctx, step)
		case step.Op == planner.Commit:
			failure = a.commit(ctx, step)
		}
	}
	return failure
}

// write reads, sends what differs and reads again, until nothing differs. That
// one loop is the read-back, the retry of a write that was not taken, and the
// look before a store whose reply was lost is sent again.
func (a *applier) write(ctx context.Context, step planner.Step) error {
	batch := planner.NewBatch(a.model, a.device.Costs(), step.Goals)
	sends := map[schema.Cell]int{}
	var failure, doubt error
	for {
		readContext := ctx
		if len(sends) > 0 {
			readContext = context.WithoutCancel(ctx) // what was sent is always looked at
		}
		if !errors.Is(failure, drivers.ErrPort) {
			failure = cmp.Or(failure, a.read(readContext, a.device.Reader, batch.Needs()))
		}
		pending := a.settle(batch)
		if failure != nil || len(pending) == 0 {
			return failure
		}
		frames := batch.Frames(a.device.Memory())
		for _, frame := range frames {
			if sends[schema.Cell{Area: frame.Area, Address: frame.First}] >= maxSends {
				return cmp.Or(doubt, fmt.Errorf("%w: after %d writes, %s still reads otherwise", ErrNotTaken, maxSends, strings.Join(pending, ", ")))
			}
		}
		failure, doubt = a.send(ctx, step, batch, frames, sends), nil
		if errors.Is(failure, drivers.ErrUnconfirmed) && !errors.Is(failure, drivers.ErrPort) {
			failure, doubt = nil, failure
		}
	}
}

// send puts frames on record and sends them, up to the first that fails.
func (a *applier) send(ctx context.Context, step planner.Step, batch *planner.Batch, frames []drivers.Frame, sends map[schema.Cell]int) error {
	for _, frame := range frames {
		if err := a.device.Check(frame); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	writes := make([]write, len(frames))
	for i, frame := range frames {
		writes[i] = a.describe(frame, batch, step)
	}
	writes[0].stores = append(writes[0].stores, step.Wear...)
	// Restoring the normal mode matters more than its entry in the journal, but no store goes uncounted.
	if err := a.record.announce(ctx, writes...); err != nil && (!step.Always || len(step.Wear) > 0) {
		return err
	}
	for i, frame := range frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := a.device.Write(ctx, frame)
		a.touched = true
		unconfirmed := errors.Is(err, drivers.ErrUnconfirmed)
		if err == nil || unconfirmed {
			a.record.sent(writes[i])
		} else if !frame.Stored {
			a.record.doubt(writes[i]) // a sequence may have gone part of the way
		}
		if errors.Is(err, drivers.ErrGarbled) && !a.model.Zone(frame.Zone).Readable(frame.First) {
			a.record.forgetUnreadable() // the camera may have taken another command
		}
		a.track(batch, frame, err, sends)
		if err != nil {
			return err
		}
	}
	return nil
}

// track notes what the result of a write says of its cells and goals.
func (a *applier) track(batch *planner.Batch, frame drivers.Frame, err error, sends map[schema.Cell]int) {
	unconfirmed := errors.Is(err, drivers.ErrUnconfirmed)
	if err == nil || unconfirmed || !frame.Stored && !errors.Is(err, drivers.ErrRefused) {
		for _, g := range batch.Goals {
			if planner.Covers(frame, g) {
				a.mark(g, OutcomeUnknown)
			}
		}
	}
	for _, cell := range planner.Cells(frame) {
		sends[cell]++
		if err == nil {
			delete(batch.Forced, cell)
		} else if unconfirmed && batch.ReadAt(cell) != cell {
			batch.Forced[cell] = true // no read can tell whether it was stored
		}
	}
}

// settle gives each goal the outcome that memory shows, and returns those not reached.
func (a *applier) settle(batch *planner.Batch) (pending []string) {
	memory := a.device.Memory()
	for _, g := range batch.Goals {
		if len(batch.Pending(g, memory)) == 0 {
			a.mark(g, OutcomeApplied)
			a.record.reached(g)
			continue
		}
		pending = append(pending, g.Setting.Path)
		if now, known := g.Setting.Read(memory, batch.ReadAt(schema.Cell{Area: g.Area}).Area); known {
			for _, i := range g.Changes {
				if slices.Equal(now, a.planned.Changes[i].Before) {
					a.result.Changes[i].Outcome = OutcomeNotApplied
				}
			}
		}
	}
	return pending
}

func (a *applier) mark(g planner.Goal, outcome Outcome) {
	for _, i := range g.Changes {
		a.result.Changes[i].Outcome = outcome
	}
	for _, i := range g.Sends {
		a.result.Sends[i].Outcome = outcome
	}
}

func (a *applier) reload(ctx context.Context, step planner.Step) error {
	if err := a.device.Reload(ctx); err != nil {
		return err
	}
	hold := a.model.Hold
	cell := schema.Cell{Area: hold.Zone.LiveArea(), Address: hold.Fields[0].Address}
	if err := a.read(ctx, a.device.Reader, []schema.Cell{cell}); err != nil {
		return err
	}
	if hold.Fields[0].Get(a.device.Memory()[cell]) != 0 {
		return a.read(ctx, a.device.Reader, step.Needs)
	}
	var overwritten []string
	for _, s := range a.model.Settings {
		if s.Overwritten {
			overwritten = append(overwritten, s.Path)
		}
	}
	return fmt.Errorf("the reload restarted the camera's controller, so storing now would keep its values of the moment. To store without a reload, declare %s",
		strings.Join(overwritten, ", "))
}

// commit stores all live cells. One that is not confirmed cannot be looked at,
// so it is sent and counted again.
func (a *applier) commit(ctx context.Context, step planner.Step) error {
	var err error
	for range maxSends {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		w := a.describeCommit(step)
		if err := a.record.announce(ctx, w); err != nil {
			return err
		}
		err = a.device.Commit(ctx, step.Bank)
		if err != nil && !errors.Is(err, drivers.ErrUnconfirmed) {
			return err
		}
		a.record.sent(w)
		outcome := OutcomeUnknown
		if err == nil {
			outcome = OutcomeApplied
			a.record.committed(step, a.device.Memory())
		}
		for _, g := range step.Goals {
			a.mark(g, outcome)
		}
		if err == nil || errors.Is(err, drivers.ErrPort) {
			break
		}
	}
	return err
}
