package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/engine/ledger"
)

// PlanUndo plans reversing a run: an ordinary plan, for Apply, that gives the
// settings that the run changed their values from before it. Run 0 means this
// station's last apply that changed anything, on all its cameras.
//
// A camera that may be another unit fails with ErrOtherUnit. Selection.Unit
// vouches for it, unless the ledger has another fingerprint for that unit.
func (e *Engine) PlanUndo(ctx context.Context, run int64, selection Selection) (*Plan, error) {
	filter := ledger.Filter{ID: run}
	if run == 0 {
		filter = ledger.Filter{Changed: true, Station: e.opts.Station, Unit: selection.Unit}
	}
	runs, err := putback.FindRuns(ctx, e.ledger, filter, selection.Cameras)
	if err != nil {
		return nil, err
	}
	runs, cameras, err := pick(selection, runs, func(r putback.Run) config.Camera { return r.Notes.Camera })
	if err != nil {
		return nil, err
	}
	tasks, notes := e.tasks(&config.Config{Cameras: cameras}), make([][]string, len(runs))
	for i, past := range runs {
		t := &tasks[i]
		if selection.Unit != "" && selection.Unit != t.Camera.Unit {
			return nil, fmt.Errorf("run %d was not made on unit %s", past.ID, selection.Unit)
		}
		if selection.Port == "" && e.ledger.Shared() && past.Station != e.opts.Station {
			return nil, fmt.Errorf("run %d was made on station %s: say with --port where its camera is on this one", past.ID, past.Station)
		}
		t.policy = selection.within(past.Notes.Policy)
		if t.Camera.Settings, notes[i] = past.Undo(); len(t.Camera.Settings) == 0 {
			t.refusal = fmt.Errorf("run %d cannot be undone, since the earlier values of what it sent are unknown; camform history lists other runs", past.ID)
		}
	}
	return e.sideBySide(tasks, func(i int, t task) CameraPlan { return e.planUndo(ctx, t, &runs[i], notes[i], selection.Unit != "") }), nil
}

func (e *Engine) planUndo(ctx context.Context, t task, past *putback.Run, notes []string, named bool) CameraPlan {
	var found evidence
	reader, err := e.openReader(ctx, t)
	if err == nil {
		found.identity, err = e.identify(ctx, t, reader, false)
	}
	if err == nil && found.identity.stranger {
		err = otherUnit("%s Run %d is not undone on another camera", found.identity.describe(t), past.ID)
	}
	if err == nil && !named {
		err = e.checkSameCamera(ctx, t, past, reader)
	}
	if err == nil {
		t.Camera.Settings, err = past.ForBankInUse(ctx, reader, &t.Camera)
	}
	if err == nil {
		found, err = e.preview(ctx, t, reader, false)
	}
	plan := t.proposal(found, cmp.Or(err, reader.Close()))
	if plan.Reverses, plan.Warnings = past.ID, append(notes, plan.Warnings...); err == nil {
		plan.Warnings = append(plan.Warnings, past.ChangedSince(found.difference.plan)...)
	}
	return plan
}

func (e *Engine) checkSameCamera(ctx context.Context, t task, past *putback.Run, reader *connection.Reader) error {
	objection, err := past.CheckUnit(ctx, e.ledger, reader)
	if objection == "" {
		return err
	}
	cure := "That run named no unit. If this is the same camera, apply the old values that camform history shows"
	if past.Unit != "" {
		cure = "If it is the same one, say so with --unit " + past.Unit
	}
	return otherUnit("the camera on %s may be another unit than the one that run %d wrote to: %s. %s", t.Camera.Port, past.ID, objection, cure)
}
