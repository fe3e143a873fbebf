package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/engine/ledger"
)

// PlanUndo plans reversing a run: an ordinary plan, for Apply, that gives the
// settings that the run changed their values from before it. Run 0 means this
// station's last apply that changed anything, on all its cameras.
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
		t.policy = past.Notes.Policy
		if t.Camera.Settings, notes[i] = past.Undo(); len(t.Camera.Settings) == 0 {
			t.refusal = fmt.Errorf("run %d cannot be undone, since the earlier values of what it sent are unknown; camform history lists other runs", past.ID)
		}
	}
	return e.sideBySide(tasks, func(i int, t task) CameraPlan { return e.planUndo(ctx, t, &runs[i], notes[i]) }), nil
}

func (e *Engine) planUndo(ctx context.Context, t task, past *putback.Run, notes []string) CameraPlan {
	var found evidence
	var since []string
	reader, err := e.openReader(ctx, t)
	if err == nil {
		found.identity.fingerprint, err = past.CheckUnit(ctx, reader, t.Camera.Port)
	}
	if err == nil {
		t.Camera.Settings, err = past.ForBankInUse(ctx, reader, &t.Camera)
	}
	if err == nil {
		found, err = e.preview(ctx, t, reader, found.identity.fingerprint != "")
	}
	if err == nil {
		since, err = past.ChangedSince(found.difference.plan)
	}
	plan := t.proposal(found, cmp.Or(err, reader.Close()))
	plan.Reverses, plan.Warnings = past.ID, slices.Concat(notes, plan.Warnings, since)
	return plan
}
