package writer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// Verify makes sure that no restart has undone what Write read back, and returns
// the result as it then stands.
//
// A value that was last read before the last live write is read again. The others
// have all been right since that write, unless the camera restarted. So one
// witness is enough for them: a value that such a restart would have changed.
func Verify(ctx context.Context, conn connection.Conn, plan *planner.Plan, written Result) (Result, error) {
	ctx = context.WithoutCancel(ctx) // what was sent is always looked at
	m, proof := conn.Model(), plan.Proof
	var again []schema.Cell
	for _, cell := range cellsOf(proof.Goals...) {
		if _, known := conn.Memory()[cell]; !known || written.readEarly[cell] {
			again = append(again, cell)
		}
	}
	// The value that was stored last was at risk the longest. It shows a restart
	// only while the camera starts from the same bank, so the selector is read too.
	for _, g := range proof.Goals {
		if written.storedLast != nil && (g.Setting == written.storedLast || g.Setting == m.Selector) {
			again = append(again, cellsOf(g)...)
		}
	}
	volatile := cellsOf(proof.Volatile...)
	last, err := volatile, error(nil)
	if spans, _ := planner.Spans(volatile, nil, conn.Costs()); len(spans) > 1 {
		last, err = witness(ctx, conn, proof.Volatile)
	} else if len(again) == 0 && len(plan.Stores) == 0 {
		last = nil // the read-back was that one last read
	}
	if err == nil {
		err = conn.Reread(ctx, slices.DeleteFunc(again, func(cell schema.Cell) bool { return slices.Contains(last, cell) }))
	}
	if err == nil {
		err = conn.Reread(ctx, last)
	}
	if err == nil {
		err = restarted(wrong(proof.Goals, conn.Memory()))
	}
	written.AllowFor(err)
	return written, err
}

// restarted returns the error for settings that were right and no longer are, if there are any.
func restarted(lost []string) error {
	if len(lost) == 0 {
		return nil
	}
	return fmt.Errorf("%w: %s no longer reads as it did. Check the camera's power, and apply again", drivers.ErrRestarted, strings.Join(lost, ", "))
}

// lookForRestart reads again what was already written. An SS-11RM that has
// restarted takes some values no longer, since its controller runs again.
func (w *writer) lookForRestart(ctx context.Context) error {
	var reached []planner.Goal
	for _, step := range w.plan.Steps {
		for _, g := range step.Goals {
			applied := step.Op != planner.Reload && slices.ContainsFunc(g.Changes, func(c *planner.Change) bool { return !c.Area.Stored && w.result.Outcomes[c] == Applied })
			if applied && !g.Area.Stored && !g.Setting.WriteOnly && !g.NeedsHold {
				reached = append(reached, g)
			}
		}
	}
	if err := w.conn.Reread(ctx, cellsOf(reached...)); err != nil {
		return nil //nolint:nilerr // the first failure says more
	}
	return restarted(wrong(reached, w.conn.Memory()))
}

// witness returns one cell of the volatile goals that a restart would change.
// Where the stored values cannot be read, that is the planner's best guess.
func witness(ctx context.Context, conn connection.Conn, volatile []planner.Goal) ([]schema.Cell, error) {
	m := conn.Model()
	for i, g := range volatile {
		s, atPowerOn := g.Setting, g.Setting.Default
		if len(g.Changes) > 0 && !s.LiveOnly {
			atPowerOn = g.Changes[0].Before
		}
		if planner.StoringOf(m).Readable() && !s.LiveOnly {
			candidates := volatile
			if i == 0 {
				candidates = volatile[:1] // the first is usually enough
			}
			area, err := readStored(ctx, conn, s, candidates)
			if err != nil {
				return nil, err
			}
			atPowerOn, _ = s.Read(conn.Memory(), area)
		}
		for j, f := range s.Fields {
			if atPowerOn == nil || atPowerOn[j] != g.Pattern[j] {
				return []schema.Cell{{Area: g.Area, Address: f.Address}}, nil
			}
		}
	}
	return nil, nil
}

// readStored reads what the settings of goals start with, and returns where s has that.
func readStored(ctx context.Context, conn connection.Conn, s *schema.Setting, goals []planner.Goal) (schema.Area, error) {
	m, bank := conn.Model(), 0
	if slices.ContainsFunc(goals, func(g planner.Goal) bool { return g.Setting.Zone.Banked }) {
		selector := planner.Goal{Setting: m.Selector, Area: m.Selector.Zone.StoredArea(0)}
		if err := conn.Read(ctx, cellsOf(selector)); err != nil {
			return schema.Area{}, err
		}
		if p, _ := m.Selector.Read(conn.Memory(), selector.Area); m.Selector.Legal(p, nil) {
			bank = m.BankOf(p)
		}
	}
	var cells []schema.Cell
	for _, g := range goals {
		if !g.Setting.LiveOnly {
			cells = append(cells, cellsOf(planner.Goal{Setting: g.Setting, Area: g.Setting.Zone.StoredArea(bank)})...)
		}
	}
	return s.Zone.StoredArea(bank), conn.Read(ctx, cells)
}

func cellsOf(goals ...planner.Goal) []schema.Cell {
	var cells []schema.Cell
	for _, g := range goals {
		for _, address := range g.Setting.Addresses() {
			cells = append(cells, schema.Cell{Area: g.Area, Address: address})
		}
	}
	return cells
}

// wrong names the goals that memory does not show as reached.
func wrong(goals []planner.Goal, memory schema.Memory) []string {
	var paths []string
	for _, g := range goals {
		if now, _ := g.Setting.Read(memory, g.Area); !slices.Equal(now, g.Pattern) {
			paths = append(paths, g.Setting.Path)
		}
	}
	return paths
}

// AllowFor takes back the claims that a failure puts in doubt. A camera that has
// fallen silent may have restarted too: a DXC-990 then leaves its external mode,
// and an HD133 goes back to its stored baud rate.
func (r Result) AllowFor(failure error) {
	if errors.Is(failure, drivers.ErrRestarted) || errors.Is(failure, drivers.ErrSilent) || errors.Is(failure, drivers.ErrGarbled) {
		r.distrustLive()
	}
}

// Withdraw takes back the claim about a setting that another plan has found to differ.
func (r Result) Withdraw(found *planner.Change) {
	for change := range r.Outcomes {
		if change.Setting == found.Setting && change.Area == found.Area {
			r.Outcomes[change] = Unknown
		}
	}
}

// distrustLive takes back the claims about live values.
func (r Result) distrustLive() {
	for change, outcome := range r.Outcomes {
		if outcome == Applied && !change.Area.Stored {
			r.Outcomes[change] = Unknown
		}
	}
}

// noteForProof notes which cells were read before frames that were just sent, if those are live.
func (w *writer) noteForProof(frames []drivers.Frame) {
	if slices.ContainsFunc(frames, func(f drivers.Frame) bool { return !f.Stored && w.model.Zone(f.Zone).Readable(f.First) }) {
		w.result.readEarly = map[schema.Cell]bool{}
		for cell := range w.conn.Memory() {
			w.result.readEarly[cell] = true
		}
	}
}

// loads reports whether a stored goal is in the bank that is in use.
func (w *writer) loads(g planner.Goal) bool {
	return !g.Setting.Zone.Banked || w.plan.LiveBank != nil && g.Area.Bank == *w.plan.LiveBank
}
