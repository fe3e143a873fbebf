package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Plan reads the cameras and returns how they differ from cfg. It changes no
// setting, and holds no port when it returns.
func (e *Engine) Plan(ctx context.Context, cfg *config.Config) *Plan {
	return e.visit(cfg, func(j *job) {
		j.result.basis = &basis{Camera: *j.camera, Resend: j.resend}
		j.withReader(ctx, func(reader *drivers.Reader) error {
			if err := j.plan(ctx, reader); err != nil {
				return err
			}
			j.remember(reader.Memory())
			if when := e.opts.Fingerprint; when == FingerprintAlways || when == FingerprintPlans && j.result.HasWork() {
				return j.fingerprint(ctx, reader)
			}
			return nil
		})
		j.result.settle(false)
	})
}

// plan reads what the declarations need, works out the difference, and checks
// it against the policy.
func (j *job) plan(ctx context.Context, reader *drivers.Reader) error {
	if err := j.observe(ctx, reader); err != nil {
		return err
	}
	if err := j.diff(ctx, reader); err != nil {
		return err
	}
	limits := j.limits()
	if len(j.planned.Stores) == 0 {
		return nil
	}
	if limits.MaxWrites == 0 {
		return fmt.Errorf("the policy's max_wear of %v allows no EEPROM write at all", j.policy.MaxWear)
	}
	var err error
	j.result.MostWorn, err = j.ledger.Check(ctx, j.unit(), j.ledgerCells(j.planned.Stores), limits)
	return err
}

// observe reads in rounds, since the selector decides which bank to read.
func (j *job) observe(ctx context.Context, reader *drivers.Reader) error {
	j.readTime = reader.Costs().Connect
	j.progress(j.camera.Name, Reading, j.readTime)
	for {
		known := len(reader.Memory())
		if err := j.read(ctx, reader, planner.Needs(j.camera, reader.Memory())); err != nil {
			return err
		}
		if len(reader.Memory()) == known {
			return reader.Probe(ctx)
		}
	}
}

func (j *job) diff(ctx context.Context, reader *drivers.Reader) error {
	var err error
	if j.memos, err = j.loadMemos(ctx); err != nil {
		return err
	}
	j.planned, err = planner.Build(planner.Input{
		Camera: j.camera, Memory: reader.Memory(), Memos: j.memos, Costs: reader.Costs(), Resend: j.resend,
	})
	if err != nil {
		return err
	}
	r, p := j.result, j.planned
	r.Changes, r.Sends = changesOf(j.camera.Model, p.Changes), changesOf(j.camera.Model, p.Sends)
	r.Unverified, r.Warnings = p.Unverified, slices.Concat(p.Advice, p.Consequences)
	r.Frames, r.Stores = p.Frames, len(p.Stores)
	r.Seconds = (j.readTime + p.Time).Round(time.Millisecond).Seconds()
	return nil
}

// remember keeps what the plan relied on, for Apply to compare.
func (j *job) remember(memory schema.Memory) {
	b := j.result.basis
	for _, cell := range planner.Needs(j.camera, memory) {
		mask := planner.Steady(j.camera.Model, memory, cell)
		b.Seen = append(b.Seen, seenCell{cell.Zone, cell.Stored, cell.Bank, cell.Address, mask, memory[cell] & mask})
	}
}
