package unit

import (
	"slices"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// DoubtsOfFrame returns what a frame of a plan's step puts in doubt, given what was read.
func (r *Record) DoubtsOfFrame(plan *planner.Plan, step planner.Step, frame drivers.Frame, memory schema.Memory) Doubts {
	doubts, z := Doubts{}, r.model.Zone(frame.Zone)
	for i, cell := range planner.Cells(frame) {
		changed := memory[planner.ReadAt(r.model, cell)] ^ frame.Values[i]
		for _, s := range z.At(cell.Address) {
			switch mask := s.Mask(cell.Address); {
			case s.LiveOnly || s.Overwritten: // such a write says nothing of the stored value
			case s.WriteOnly:
				r.doubtUnreadable(doubts, s, step.Bank)
			case planner.StoringOf(r.model).Readable():
			case frame.Stored || changed&mask != 0 && !r.returnsToStored(plan, s):
				doubts[schema.Cell{Area: z.StoredArea(0), Address: cell.Address}] |= mask
			}
		}
	}
	return doubts
}

// DoubtsOfCommit returns what a commit puts in doubt until it is confirmed.
func DoubtsOfCommit(step planner.Step) Doubts {
	doubts := Doubts{}
	for _, g := range step.Goals {
		if len(g.Changes) > 0 {
			doubts.add(g.Setting, g.Area)
		}
	}
	return doubts
}

// returnsToStored reports whether a plan only gives s the value that is on record
// as stored. That happens on an SS-11RM whose pin has changed s since power-on.
func (r *Record) returnsToStored(plan *planner.Plan, s *schema.Setting) bool {
	recorded, known := r.Recall(s, s.Zone.StoredArea(0))
	return known && !r.camera.LiveOnly && !slices.ContainsFunc(plan.Steps, func(step planner.Step) bool {
		return step.Op == planner.Commit || slices.ContainsFunc(step.Goals, func(g planner.Goal) bool {
			return g.Setting == s && !slices.Equal(g.Pattern, recorded)
		})
	})
}

// doubtUnreadable doubts s, and the undeclared settings that the camera may change
// with it: a DXC-990 leaves its detail target mode when detail is switched off.
// With persist = false the bank in use is unknown, so all banks are doubted.
func (r *Record) doubtUnreadable(doubts Doubts, s *schema.Setting, bank int) {
	for _, other := range r.model.Settings {
		if !other.WriteOnly || other.LiveOnly || other.Overwritten {
			continue
		}
		related := slices.Contains(other.Related(), s) || slices.Contains(s.Related(), other)
		if other != s && (!related || !r.camera.LiveOnly && r.declares(other, bank)) {
			continue
		}
		for b := range max(len(r.model.Banks), 1) {
			if other == r.model.Selector {
				doubts.add(other, other.Zone.StoredArea(0))
			} else if b == bank || r.camera.LiveOnly {
				doubts.add(other, other.Zone.StoredArea(b))
			}
		}
	}
}

func (r *Record) declares(s *schema.Setting, bank int) bool {
	return slices.ContainsFunc(r.camera.Settings, func(declared config.Setting) bool {
		return r.model.Setting(declared.Path) == s && planner.DeclaredBank(r.camera, declared.Bank) == bank
	})
}
