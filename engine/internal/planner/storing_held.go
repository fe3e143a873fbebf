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
	isControl := func(w *want) bool { return w.Setting == hold || isOverride(w) }
	stop := func() {
		p.write(append(p.goals(isOverride), Goal{Setting: hold, Area: hold.Zone.LiveArea(), Pattern: schema.Pattern{1}}))
	}
	release := Step{Goals: p.goals(isControl), Always: true}
	switch stores := slices.ContainsFunc(p.wants, func(w *want) bool { return w.Area.Stored && w.differs }); {
	case !stores && p.hasLeftovers():
		live := p.goals(func(w *want) bool { return !w.Area.Stored && !isControl(w) })
		stop()
		p.write(append(live, p.reload(live)...))
		p.plan.Steps = append(p.plan.Steps, release)
		return
	case !stores:
		// These go first, or the pins and the controller would undo the other writes.
		first := func(w *want) bool { return isOverride(w) || w.Setting == hold && p.Trial.Holds }
		p.write(p.goals(first))
		p.writeLive(func(w *want) bool { return !first(w) })
		return
	}
	commit, reloads := p.commitStep(0), p.needsReload()
	live := p.goals(func(w *want) bool { return !w.Area.Stored && !isControl(w) })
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
		stop()
	}
	if reloads {
		live = append(live, p.reload(live)...)
	} else {
		p.foretell(commitWarning)
	}
	p.write(live)
	p.plan.Steps = append(p.plan.Steps, commit, release)
}
