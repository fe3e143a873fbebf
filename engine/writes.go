package engine

import (
	"slices"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// write is what the ledger must know before a frame or a commit is sent.
type write struct {
	entries []ledger.Entry
	stores  []schema.Cell
	// doubts are the bits of unreadable stored cells that can no longer be
	// taken to equal the live ones, or the ledger's record.
	doubts map[schema.Cell]uint16
}

func (a *applier) describe(frame drivers.Frame, batch *planner.Batch, step planner.Step) write {
	w := write{doubts: map[schema.Cell]uint16{}}
	z := a.model.Zone(frame.Zone)
	if frame.Stored {
		w.stores = planner.Cells(frame)
	}
	for i, cell := range planner.Cells(frame) {
		old, known := a.device.Memory()[batch.ReadAt(cell)]
		w.entries = append(w.entries, ledger.Entry{Cell: a.ledgerCell(cell), Stored: cell.Stored, Old: old, OldKnown: known, New: frame.Values[i]})
		for _, s := range z.At(cell.Address) {
			changed := (old ^ frame.Values[i]) & s.Mask(cell.Address)
			switch {
			case s.LiveOnly || s.Overwritten || a.model.Store == schema.StoreSeparate && !s.WriteOnly:
			case s.WriteOnly:
				a.doubtUnreadable(w, s, step.Bank)
			case frame.Stored:
				w.doubts[cell] |= s.Mask(cell.Address)
			case changed != 0 && !a.returnsToStored(s):
				w.doubts[schema.Cell{Area: z.StoredArea(0), Address: cell.Address}] |= s.Mask(cell.Address)
			}
		}
	}
	return w
}

// returnsToStored reports whether a live write only gives s the value on record
// as stored, as when a pin has taken it since power-on.
func (a *applier) returnsToStored(s *schema.Setting) bool {
	recorded, known := a.memos.Recall(s, s.Zone.StoredArea(0))
	return known && !a.camera.LiveOnly && !slices.ContainsFunc(a.planned.Steps, func(step planner.Step) bool {
		return step.Op == planner.Commit || slices.ContainsFunc(step.Goals, func(g planner.Goal) bool {
			return g.Setting == s && !slices.Equal(g.Pattern, recorded)
		})
	})
}

// declaresIn reports whether the camera declares s for a bank.
func (a *applier) declaresIn(s *schema.Setting, bank int) bool {
	return slices.ContainsFunc(a.camera.Settings, func(declared config.Setting) bool {
		return a.model.Setting(declared.Path) == s && bankOf(a.camera, declared.Bank) == bank
	})
}

// bankOf returns the bank of that name, or for no name the one that the camera selects.
func bankOf(camera *config.Camera, name string) int {
	m := camera.Model
	bank, named := m.Bank(name)
	if named {
		return bank
	}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s == m.Selector {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				return m.BankOf(p)
			}
		}
	}
	return bank
}

// doubtUnreadable doubts the record of s, and of the undeclared settings that
// the camera may change along with it. Without persist, the bank in use is unknown.
func (a *applier) doubtUnreadable(w write, s *schema.Setting, bank int) {
	affected := []*schema.Setting{s}
	for _, other := range a.model.Settings {
		if !other.WriteOnly || other.LiveOnly || other.Overwritten {
			continue
		}
		related := slices.Contains(other.Related(), s) || slices.Contains(s.Related(), other)
		if related && (a.camera.LiveOnly || !a.declaresIn(other, bank)) {
			affected = append(affected, other)
		}
	}
	for b := range max(len(a.model.Banks), 1) {
		if b != bank && !a.camera.LiveOnly {
			continue
		}
		for _, other := range affected {
			area := other.Zone.StoredArea(b)
			if other == a.model.Selector {
				area = other.Zone.StoredArea(0)
			}
			for _, f := range other.Fields {
				w.doubts[schema.Cell{Area: area, Address: f.Address}] |= f.Mask
			}
		}
	}
}

func (a *applier) describeCommit(step planner.Step) write {
	w := write{stores: step.Wear, doubts: map[schema.Cell]uint16{}}
	for _, g := range step.Goals {
		if len(g.Changes) > 0 {
			for _, f := range g.Setting.Fields {
				w.doubts[schema.Cell{Area: g.Area, Address: f.Address}] |= f.Mask
			}
		}
	}
	return w
}
