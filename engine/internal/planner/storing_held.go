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
// Nothing writes the hold in between, since that would hide a restart, which clears it.
func (heldCommit) order(p *planner) {
	hold := p.model.Hold
	isOverride := func(w *want) bool { return w.Setting == p.model.PinOverride }
	if !slices.ContainsFunc(p.wants, func(w *want) bool { return w.Area.Stored && w.differs }) {
		p.write(p.goals(isOverride)) // first, or the pins would undo the other writes
		p.writeLive(func(w *want) bool { return !isOverride(w) })
		return
	}
	commit, reloads := p.commitStep(0), p.needsReload()
	live := p.goals(func(w *want) bool { return !w.Area.Stored && !isOverride(w) && w.Setting != hold })
	for _, stored := range commit.Goals {
		goal := p.whileHeld(stored, reloads)
		// A commit stores the live bits, so those that the controller will take back are written too.
		if p.liveWant(goal.Setting) == nil {
			live = append(live, goal)
		}
		if hold != nil {
			commit.ReadBack = append(commit.ReadBack, goal)
		}
	}
	if hold != nil {
		p.write(append(p.goals(isOverride), Goal{Setting: hold, Area: hold.Zone.LiveArea(), Pattern: schema.Pattern{1}}))
	}
	if reloads {
		live = append(live, p.reload(live)...)
	} else {
		p.foretell(commitWarning)
	}
	p.write(live)
	release := Step{Goals: p.goals(func(w *want) bool { return w.Setting == hold || isOverride(w) }), Always: true}
	p.plan.Steps = append(p.plan.Steps, commit, release)
}
