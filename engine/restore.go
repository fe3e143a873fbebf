package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/camform/camform/engine/config"
)

// PlanRestore plans putting a backup back: an ordinary plan, of only the
// settings that differ, for Apply.
//
// Calibration goes back only to the unit that the backup names. Where the
// camera's fingerprint differs from the backup's, it may be another unit, so
// then Selection.Unit has to say that it is the same.
func (e *Engine) PlanRestore(ctx context.Context, backup *Backup, selection Selection) (*Plan, error) {
	picked, cameras, err := pick(selection, backup.Cameras, func(c CameraBackup) config.Camera { return c.saved.Camera })
	if err != nil {
		return nil, err
	}
	return e.sideBySide(e.tasks(&config.Config{Cameras: cameras, Policy: backup.policy}), func(i int, t task) CameraPlan {
		return e.planRestore(ctx, t, picked[i], selection.Unit)
	}), nil
}

func (e *Engine) planRestore(ctx context.Context, t task, backup CameraBackup, namedUnit string) CameraPlan {
	var found evidence
	var notes []string
	t.Camera.LiveOnly = false
	reader, err := e.openReader(ctx, t)
	if err == nil {
		found.identity.fingerprint, err = reader.Fingerprint(ctx)
	}
	if err == nil {
		t.Camera, notes = backup.saved.Restore(t.Camera, found.identity.fingerprint, namedUnit)
		notes = slices.Concat(backup.Warnings, notes)
		found, err = e.preview(ctx, t, reader, true)
	}
	plan := t.proposal(found, cmp.Or(err, reader.Close()))
	plan.Warnings = append(notes, plan.Warnings...)
	return plan
}
