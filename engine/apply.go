package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Converge plans each camera and applies that plan at once, over one
// connection. If planned is not nil, it is called with each camera's plan
// before the first write; calls never overlap.
func (e *Engine) Converge(ctx context.Context, cfg *config.Config, planned func(CameraPlan)) *Plan {
	// Every attempt goes on record, so a new ledger is made while the cameras are read.
	var preparing sync.WaitGroup
	defer preparing.Wait()
	preparing.Go(func() { _ = e.ledger.Prepare(context.WithoutCancel(ctx)) }) // the first write reports the same error
	return e.visit(cfg, func(j *job) {
		j.apply(ctx, func(camera *drivers.Camera) error {
			if e.opts.Fingerprint == FingerprintAlways {
				if err := j.fingerprint(ctx, camera.Reader); err != nil {
					return err
				}
			}
			if err := j.plan(ctx, camera.Reader); err != nil || planned == nil {
				return err
			}
			shown := *j.result
			shown.Changes, shown.Sends = slices.Clone(shown.Changes), slices.Clone(shown.Sends)
			shown.settle(false)
			e.reporting.Lock()
			defer e.reporting.Unlock()
			planned(shown)
			return nil
		})
	})
}

// Apply carries out a plan from Plan, ReadPlan, PlanRestore or PlanUndo, and
// returns what became of it. It plans each camera again, and refuses one with
// ErrStale unless that finds the same unit, the same cells and the same changes.
func (e *Engine) Apply(ctx context.Context, plan *Plan) *Plan {
	cfg := &config.Config{Policy: plan.policy, Cameras: make([]config.Camera, len(plan.Cameras))}
	for i, c := range plan.Cameras {
		if c.basis != nil {
			cfg.Cameras[i] = c.basis.Camera
		}
	}
	result := e.visit(cfg, func(j *job) {
		approved := &plan.Cameras[j.index]
		j.resend = approved.basis.Resend
		j.origin, j.result.Reverses = plan.gitCommit, approved.Reverses
		j.result.fail(approved.Err)
		j.apply(ctx, func(camera *drivers.Camera) error { return j.replan(ctx, camera.Reader, approved) })
	})
	for i, c := range plan.Cameras {
		if c.basis == nil {
			c.fail(errors.New("this is not a plan that can be applied"))
			result.Cameras[i] = c
		}
	}
	return result
}

// replan plans again and compares the outcome with what was approved.
func (j *job) replan(ctx context.Context, reader *drivers.Reader, approved *CameraPlan) error {
	stale := func(format string, args ...any) error {
		j.result.Changes, j.result.Sends = slices.Clone(approved.Changes), slices.Clone(approved.Sends)
		j.result.giveUp(func(Outcome) bool { return true })
		return fmt.Errorf("%w: %s. Nothing was written; plan again", ErrStale, fmt.Sprintf(format, args...))
	}
	if approved.Fingerprint != "" {
		if err := j.fingerprint(ctx, reader); err != nil {
			return err
		}
		if j.result.Fingerprint != approved.Fingerprint {
			return stale("the camera on %s was swapped for another unit", j.camera.Port)
		}
	}
	if err := j.plan(ctx, reader); err != nil {
		return err
	}
	for _, seen := range approved.basis.Seen {
		cell := schema.Cell{Area: schema.Area{Zone: seen.Zone, Stored: seen.Stored, Bank: seen.Bank}, Address: seen.Address}
		if now, known := reader.Memory()[cell]; known && now&seen.Mask != seen.Value {
			return stale("%s has changed on the camera", describeBits(j.camera.Model, cell, now&seen.Mask^seen.Value))
		}
	}
	if !sameChanges(j.result.Changes, approved.Changes) || !sameChanges(j.result.Sends, approved.Sends) {
		return stale("the camera now needs other changes than the plan shows")
	}
	j.result.Warnings = approved.Warnings
	return nil
}

// sameChanges ignores From, which the cells vouch for unless the camera moves it.
func sameChanges(a, b []Change) bool {
	return slices.EqualFunc(a, b, func(x, y Change) bool {
		return x.Setting == y.Setting && x.Target == y.Target && x.Bank == y.Bank && x.To.String() == y.To.String()
	})
}

func describeBits(m *schema.Model, cell schema.Cell, mask uint16) string {
	target := config.Live
	if cell.Stored {
		target = config.Stored
	}
	for _, s := range m.Zone(cell.Zone).At(cell.Address) {
		if s.Mask(cell.Address)&mask != 0 {
			return fmt.Sprintf("the %s %s", target, s.Path)
		}
	}
	return fmt.Sprintf("the %s cell %s %02X", target, cell.Zone, cell.Address)
}

// apply opens the camera, has prepare make its plan, and carries that out.
// Whatever happens, the attempt goes on record.
func (j *job) apply(ctx context.Context, prepare func(*drivers.Camera) error) {
	record := j.newRecord()
	j.withCamera(ctx, func(camera *drivers.Camera) error {
		if err := prepare(camera); err != nil || len(j.planned.Steps) == 0 {
			return err
		}
		if err := record.begin(ctx); err != nil {
			return err
		}
		j.progress(j.camera.Name, Writing, j.planned.Time)
		return newApplier(j, camera, record).run(ctx)
	})
	j.result.giveUp(func(o Outcome) bool { return o == OutcomePlanned })
	record.finish(ctx)
	j.result.settle(true)
}
