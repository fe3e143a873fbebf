package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Audit reports the drift of cameras from cfg. It has only the reading half of
// their drivers. Unlike a Plan it lists only what is known to differ, and it
// cannot be applied.
func (e *Engine) Audit(ctx context.Context, cfg *config.Config) *Plan {
	return e.visit(cfg, func(j *job) {
		for _, declared := range j.camera.Settings {
			if s := j.camera.Model.Setting(declared.Path); s != nil && !s.Transient() && !slices.Contains(j.result.Declared, s.Path) {
				j.result.Declared = append(j.result.Declared, s.Path)
			}
		}
		var err error
		j.result.MostWorn, err = e.ledger.MostWorn(ctx, j.unit())
		j.result.fail(err)
		j.withReader(ctx, func(reader *drivers.Reader) error {
			if err := j.observe(ctx, reader); err != nil {
				return err
			}
			if err := j.diff(ctx, reader); err != nil {
				return err
			}
			j.keepDrift()
			return nil
		})
		j.result.settle(false)
	})
}

// keepDrift turns a plan into an audit's finding.
func (j *job) keepDrift() {
	r, m := j.result, j.camera.Model
	drift := []Change{}
	var unstored []string
	for i, change := range j.planned.Changes {
		switch {
		case change.Setting == m.PinOverride && !j.declares(change.Setting):
		case change.Basis == planner.Read, change.Basis == planner.Recorded && change.Setting.WriteOnly:
			drift = append(drift, r.Changes[i])
		case change.Basis == planner.Unknown && !change.Setting.WriteOnly:
			unstored = append(unstored, change.Setting.Path)
		}
	}
	r.Changes, r.Sends, r.Frames, r.Stores, r.Seconds = drift, nil, 0, 0, 0
	r.Warnings = j.planned.Advice
	if m.Store != schema.StoreSeparate && len(r.Unverified) < len(r.Declared) && !j.camera.LiveOnly {
		r.Warnings = append(r.Warnings, "The stored state of the "+m.Name+" cannot be read, so only its live values were compared.")
	}
	if len(unstored) > 0 {
		r.Warnings = append(r.Warnings, "The ledger knows of a live-only write or an unconfirmed store of "+strings.Join(unstored, ", ")+": a power cycle may change that.")
	}
}
