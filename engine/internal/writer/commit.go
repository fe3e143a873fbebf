package writer

import (
	"context"
	"errors"
	"fmt"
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
	hold := w.model.Hold
	cell := schema.Cell{Area: hold.Zone.LiveArea(), Address: hold.Fields[0].Address}
	if err := w.conn.Read(ctx, []schema.Cell{cell}); err != nil {
		return err
	}
	if hold.Fields[0].Get(w.conn.Memory()[cell]) != 0 {
		return w.conn.Read(ctx, step.Needs)
	}
	var overwritten []string
	for _, s := range w.model.Settings {
		if s.Overwritten {
			overwritten = append(overwritten, s.Path)
		}
	}
	return fmt.Errorf("the reload restarted the camera's controller, so storing now would keep its values of the moment. To store without a reload, declare %s",
		strings.Join(overwritten, ", "))
}

// commit stores all live cells. If the camera does not confirm it, no read can
// tell whether it happened, so it is counted and sent again.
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
		if err == nil {
			w.mark(Applied, step.Goals...)
			w.journal.Record.Committed(step, w.conn.Memory())
			return nil
		}
		if w.mark(Unknown, step.Goals...); errors.Is(err, drivers.ErrPort) {
			break
		}
	}
	return err
}
