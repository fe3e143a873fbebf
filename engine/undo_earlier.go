package engine

import (
	"context"
	"encoding/json"

	"github.com/camform/camform/engine/internal/putback"
	"github.com/camform/camform/engine/ledger"
)

// RunBefore returns the run to give to PlanUndo for going further back than the
// undo of a run: that camera's latest earlier change which no undo has reversed,
// or 0. If the run is itself an undo, it says so, and counts from the run that it reversed.
func (e *Engine) RunBefore(ctx context.Context, run int64) (earlier int64, wasUndo bool, err error) {
	var start ledger.Run
	for start, err = range e.ledger.History(ctx, ledger.Filter{ID: run}) {
		break
	}
	if err != nil || start.ID == 0 {
		return 0, false, err
	}
	// A released camform does not note what an undo reversed. By default that was the change before it.
	const previous = 0
	origin, passed, reversed := run, false, map[int64]bool{}
	filter := ledger.Filter{Changed: true, Camera: start.Camera, Unit: start.Unit, Station: start.Station}
	for past, err := range e.ledger.History(ctx, filter) {
		if err != nil {
			return 0, false, err
		}
		if past.ID > run || past.Model != start.Model || past.Unit != start.Unit || past.Unit == "" && past.Port != start.Port {
			continue
		}
		var notes putback.Notes
		isUndo := json.Unmarshal(past.Connection, &notes) == nil && notes.Reverses != 0 || past.Command == "undo"
		switch {
		case !passed && (origin == past.ID || origin == previous):
			origin, passed, wasUndo = notes.Reverses, !isUndo, wasUndo || isUndo
		case !passed:
		case reversed[past.ID] || reversed[previous]:
			delete(reversed, previous)
		case isUndo:
			reversed[notes.Reverses] = true
		default:
			return past.ID, wasUndo, nil
		}
	}
	return 0, wasUndo, nil
}
