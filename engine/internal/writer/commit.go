package writer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// reload fetches an SS-11RM's stored values, and makes sure that its controller is still held.
func (w *writer) reload(ctx context.Context, step planner.Step) error {
	if err := w.conn.Gate.Reload(ctx); err != nil {
		return err
	}
	if w.sinceReload = map[schema.Cell]bool{}; w.journal.Record.Adjusting() {
		w.mark(Applied, step.Goals...)
		w.journal.Record.LeftoversCleared()
	}
	if held, err := w.held(ctx); held || err != nil {
		return err
	}
	var overwritten []string
	for _, s := range w.model.Settings {
		if s.Overwritten {
			overwritten = append(overwritten, s.Path)
		}
	}
	return fmt.Errorf("%w, or the reload restarted the camera's controller, so storing now would keep its values of the moment. "+
		"Apply again. If this happens every time, camform can store without a reload once you declare %s", drivers.ErrRestarted, strings.Join(overwritten, ", "))
}

// held asks the camera whether its controller is held.
func (w *writer) held(ctx context.Context) (bool, error) {
	hold := planner.Goal{Setting: w.model.Hold, Area: w.model.Hold.Zone.LiveArea()}
	err := w.conn.Reread(ctx, cellsOf(hold))
	p, known := hold.Setting.Read(w.conn.Memory(), hold.Area)
	return err == nil && known && p[0] != 0, err
}

// commit stores all live cells. If the camera does not confirm it, it is counted
// and sent again: looking first would take a reload, which loses the new values.
func (w *writer) commit(ctx context.Context, step planner.Step) error {
	commit := write{stores: step.Wear, doubts: unit.DoubtsOfCommit(step)}
	var err error
	for range maxSends {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err := w.journal.announce(ctx, commit); err != nil {
			return err
		}
		if err = w.conn.Gate.Commit(ctx, step.Bank); err != nil && !errors.Is(err, drivers.ErrUnconfirmed) {
			return err
		}
		w.journal.sent(commit)
		if w.mark(Unknown, step.Goals...); err == nil || errors.Is(err, drivers.ErrPort) {
			break
		}
	}
	if err == nil && len(step.ReadBack) > 0 {
		err = w.proveCommit(context.WithoutCancel(ctx), step)
	}
	if err == nil {
		w.mark(Applied, step.Goals...)
		w.journal.Record.Committed(step)
	}
	return err
}

// proveCommit reads what an SS-11RM has stored. Live and stored should now be
// equal, so a reload loses nothing, and a read after it shows the EEPROM.
func (w *writer) proveCommit(ctx context.Context, step planner.Step) error {
	if held, err := w.held(ctx); err != nil {
		return err
	} else if !held {
		return fmt.Errorf("%w while it was writing its EEPROM. Check its power, and apply again", drivers.ErrRestarted)
	}
	if err := w.conn.Gate.Reload(ctx); err != nil {
		return err
	}
	held, err := w.held(ctx)
	if err != nil {
		return err
	}
	goals := slices.DeleteFunc(slices.Clone(step.ReadBack), func(g planner.Goal) bool {
		// What was not written since the first reload has been read as stored already.
		seen := w.sinceReload != nil && !slices.ContainsFunc(cellsOf(g), func(cell schema.Cell) bool { return w.sinceReload[cell] })
		return seen || g.NeedsHold && !held
	})
	if err := w.conn.Read(ctx, cellsOf(goals...)); err != nil {
		return err
	}
	if lost := wrong(goals, w.conn.Memory()); len(lost) > 0 {
		w.result.distrustLive()
		return fmt.Errorf("%w: its EEPROM does not hold the new %s. Check that the EEPROM is fitted and not write-protected", ErrNotTaken, strings.Join(lost, ", "))
	}
	return nil
}
