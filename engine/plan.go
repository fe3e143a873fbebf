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

// overhead is about what an apply takes besides the wire: the start of the
// process and the ledger's writes to disk.
const overhead = 30 * time.Millisecond

// Plan reads the cameras and returns how they differ from cfg. It changes no
// setting, and holds no port when it returns.
func (e *Engine) Plan(ctx context.Context, cfg *config.Config) *Plan {
	return e.visit(cfg, func(j *job) { j.planWith(ctx, nil) })
}

// planWith makes a plan that Apply can carry out later. If prepare is not nil,
// it may look at the camera and change the declarations first.
func (j *job) planWith(ctx context.Context, prepare func(*drivers.Reader) error) {
	var seen []seenCell
	j.withReader(ctx, func(reader *drivers.Reader) error {
		if prepare != nil {
			if err := prepare(reader); err != nil {
				return err
			}
		}
		if err := j.plan(ctx, reader); err != nil {
			return err
		}
		seen = j.relied(reader.Memory())
		if when := j.opts.Fingerprint; when == FingerprintAlways || when == FingerprintPlans && j.result.HasWork() {
			return j.fingerprint(ctx, reader)
		}
		return nil
	})
	j.result.basis = &basis{Camera: *j.camera, Resend: j.resend, Seen: seen}
	j.result.settle(false)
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
	return j.checkPolicy(ctx, j.planned.Stores)
}

// checkPolicy refuses stores that would pass a limit, before anything is sent.
func (j *job) checkPolicy(ctx context.Context, stores []schema.Cell) (err error) {
	limits := j.limits()
	if len(stores) > 0 && limits.MaxWrites == 0 { // which the ledger would take for no limit
		return fmt.Errorf("the policy's max_wear of %v allows no EEPROM write at all", j.policy.MaxWear)
	}
	j.result.MostWorn, err = j.ledger.Check(ctx, j.unit(), j.ledgerCells(stores), limits)
	return err
}

func (j *job) observe(ctx context.Context, reader *drivers.Reader) error {
	return j.readAll(ctx, reader, func() []schema.Cell { return planner.Needs(j.camera, reader.Memory()) })
}

func (j *job) diff(ctx context.Context, reader *drivers.Reader) error {
	err := j.loadMemos(ctx)
	if err != nil {
		return err
	}
	j.planned, err = planner.Build(planner.Input{
		Camera: j.camera, Memory: reader.Memory(), Memos: j.memos, Costs: reader.Costs(), Resend: j.resend, FixedRate: reader.FixedRate(),
	})
	if err != nil {
		return err
	}
	r, p := j.result, j.planned
	r.Changes, r.Sends = changesOf(j.camera.Model, p.Changes), changesOf(j.camera.Model, p.Sends)
	r.Unverified, r.Warnings = p.Unverified, slices.Concat(p.Advice, p.Consequences)
	r.Frames, r.Stores = p.Frames, len(p.Stores)
	r.Seconds = (overhead + reader.Costs().Connect + j.readTime + p.Time).Round(time.Millisecond).Seconds()
	return nil
}

// relied returns the cells that the plan relied on, for Apply to compare.
func (j *job) relied(memory schema.Memory) []seenCell {
	var seen []seenCell
	for _, cell := range planner.Needs(j.camera, memory) {
		mask := planner.Steady(j.camera.Model, memory, cell)
		seen = append(seen, seenCell{cell.Zone, cell.Stored, cell.Bank, cell.Address, mask, memory[cell] & mask})
	}
	return seen
}
