package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/engine/internal/unit"
)

// PlanRestore plans putting a backup back: an ordinary plan, of only the
// settings that differ, for Apply.
//
// Calibration goes back only if Selection.Unit names the backup's unit.
func (e *Engine) PlanRestore(ctx context.Context, backup *Backup, selection Selection) (*Plan, error) {
	picked, cameras, err := pick(selection, backup.Cameras, func(c CameraBackup) config.Camera { return c.saved.Camera })
	if err != nil {
		return nil, err
	}
	return e.sideBySide(e.tasks(&config.Config{Cameras: cameras, Policy: selection.within(backup.policy)}), func(i int, t task) CameraPlan {
		return e.planRestore(ctx, t, picked[i], selection.Unit)
	}), nil
}

func (e *Engine) planRestore(ctx context.Context, t task, backup CameraBackup, namedUnit string) CameraPlan {
	var found evidence
	var notes []string
	// A backup may go to a spare. It decides for itself whether calibration goes along.
	t.Camera.LiveOnly, t.Replaced = false, true
	original, camera := t, putback.Found{NamedUnit: namedUnit}
	reader, err := e.openReader(ctx, t)
	if err == nil {
		camera.Fingerprint, err = reader.Fingerprint(ctx)
	}
	if err == nil && backup.Unit != "" && camera.Fingerprint == backup.Fingerprint {
		camera.Calibration, err = reader.Calibration(ctx)
	}
	if err == nil {
		camera.OnRecord, err = unit.Fingerprint(ctx, e.ledger, t.Camera.Model, backup.Unit)
	}
	if err == nil {
		t.Camera, notes = backup.saved.Restore(t.Camera, camera)
		notes = slices.Concat(backup.Warnings, notes)
		found, err = e.preview(ctx, t, reader, true)
	}
	if err == nil && t.Camera.Unit == "" && camera.OnRecord == "" { // nothing rules out that this is the backup's unit
		_, err = e.checkWear(ctx, original, found.difference.plan.Stores)
	}
	plan := t.proposal(found, cmp.Or(err, reader.Close()))
	plan.Warnings = append(notes, plan.Warnings...)
	return plan
}
