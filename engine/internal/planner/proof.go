package planner

import (
	"slices"
)

// Proof says what to read after the last step. A camera that restarts in the
// middle of an apply loads its stored values, and so loses live ones that were
// already read back.
type Proof struct {
	// Goals are the live values that a restart could undo.
	Goals []Goal
	// Volatile are those of them that no store of the plan makes safe. Those that
	// a restart is most likely to change come first.
	Volatile []Goal
}

// prove fills in the plan's proof.
func (p *planner) prove() {
	var volatile []*want
	for _, w := range p.wants {
		s, twin := w.Setting, p.storedTwin(w)
		if w.Area.Stored || s.WriteOnly || s.Run != nil {
			continue
		}
		if twin == nil || w.driven || !slices.Equal(twin.Pattern, w.Pattern) || s.Zone.Banked && p.liveBank != p.startBank {
			volatile = append(volatile, w)
		} else if p.storing.Readable() && (twin.differs || s.Zone.Banked && p.changesStartBank()) {
			// Only a camera with separate areas stores after the live value is read back.
			p.plan.Proof.Goals = append(p.plan.Proof.Goals, w.Goal)
		}
	}
	slices.SortStableFunc(volatile, func(a, b *want) int { return p.revertsSurely(b) - p.revertsSurely(a) })
	for _, w := range volatile {
		p.plan.Proof.Goals, p.plan.Proof.Volatile = append(p.plan.Proof.Goals, w.Goal), append(p.plan.Proof.Volatile, w.Goal)
	}
}

func (p *planner) changesStartBank() bool {
	w := p.slots[slot{p.model.Selector, p.model.Selector.Zone.StoredArea(0)}]
	return w != nil && w.differs
}

// revertsSurely rates how sure it is that a live want differs from its value at power-on.
func (p *planner) revertsSurely(w *want) int {
	s := w.Setting
	doubted, atDefault := len(p.Record.Doubts(s, s.Zone.StoredArea(0))) > 0, slices.Equal(w.Pattern, s.Default)
	switch {
	case s.LiveOnly && s.Default != nil && !atDefault: // it starts at its default
		return 4
	case w.differs && !doubted: // the old live value is taken to be the stored one
		return 3
	case doubted && !atDefault:
		return 2
	case doubted || w.differs:
		return 1
	}
	return 0
}
