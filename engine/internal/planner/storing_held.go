package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// heldCommit is how the SS-11RM stores. One command writes all live bytes to
// EEPROM, and the chip's own controller must be held meanwhile. The chip_ files
// say what that controller does.
type heldCommit struct{ ordinary }

func (heldCommit) prepare(p *planner) { p.planPins() }

// order holds the controller, writes live, commits once and lets the controller go.
func (heldCommit) order(p *planner) {
	hold := p.model.Hold
	isOverride := func(w *want) bool { return w.Setting == p.model.PinOverride }
	if !slices.ContainsFunc(p.wants, func(w *want) bool { return w.Area.Stored && w.differs }) {
		p.write(p.goals(isOverride)) // first, or the pins would undo the other writes
		p.writeLive(func(w *want) bool { return !isOverride(w) })
		return
	}
	commit := p.commitStep(0)
	live := p.goals(func(w *want) bool { return !w.Area.Stored && !isOverride(w) && w.Setting != hold })
	for _, g := range commit.Goals {
		// A commit stores the live bits, so those that the controller will take back are written too.
		if p.liveWant(g.Setting) == nil {
			live = append(live, whileHeld(g))
		}
	}
	if hold == nil {
		p.foretell(commitWarning)
		p.write(live)
		p.plan.Steps = append(p.plan.Steps, commit)
		return
	}
	held := append(p.goals(isOverride), Goal{Setting: hold, Area: hold.Zone.LiveArea(), Pattern: schema.Pattern{1}})
	p.write(held)
	bases, missing := p.bases()
	if len(missing) == 0 {
		p.foretell(commitWarning)
	} else {
		live = append(live, p.reload(live, missing)...)
		p.write(held)
	}
	p.write(append(live, bases...))
	release := Step{Goals: p.goals(func(w *want) bool { return w.Setting == hold }), Always: true}
	p.plan.Steps = append(p.plan.Steps, commit, release)
}
