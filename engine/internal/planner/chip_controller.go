package planner

// The SS-11RM has a controller of its own. In every video field it overwrites
// some bytes with values of the moment: in dim light, say, it takes color out.
// The true values, which it starts from, are only in the EEPROM. Setting the
// hold (CPUEXT) stops it, but leaves its last values in place, and a commit
// would store those as the new base.

import (
	"slices"

	"github.com/camform/camform/schema"
)

// whileHeld returns the live goal that gets a stored one into the next commit.
func (p *planner) whileHeld(stored Goal, reloaded bool) Goal {
	s := stored.Setting
	goal := Goal{Setting: s, Area: s.Zone.LiveArea(), Pattern: stored.Pattern, NeedsHold: s.Overwritten || p.slots[slot{s, stored.Area}].driven}
	// Without a reload, an equal reading may be the controller's value by chance. Always write it.
	if s.Overwritten && (len(stored.Changes) > 0 || !reloaded) {
		goal.Forced = s.Addresses()
	}
	return goal
}

// needsReload reports whether a commit would store an overwritten setting that is
// not declared. The ledger's record of it will not do: another station may have changed it.
func (p *planner) needsReload() bool {
	return p.hasLeftovers() || slices.ContainsFunc(p.model.Settings, func(s *schema.Setting) bool {
		return s.Overwritten && p.slots[slot{s, s.Zone.StoredArea(0)}] == nil
	})
}

// foundHeld reports whether an earlier run left the controller stopped.
func (p *planner) foundHeld() bool {
	if p.model.Hold == nil {
		return false
	}
	now, known := liveState(p.Memory)(p.model.Hold)
	return known && now[0] != 0
}

// reload adds a step that fetches the true values from the EEPROM. That replaces
// every other live value too, also the modes on which the rules were checked.
// It returns the goals, besides those given, that put such modes back.
func (p *planner) reload(goals []Goal) []Goal {
	step := Step{Op: Reload}
	if p.leftovers != nil {
		step.Goals = []Goal{{Setting: p.leftovers.Setting, Changes: []*Change{p.leftovers}}}
	} else {
		p.foretell("The camera stores all its settings at once, and some cannot be read while it runs, so it is first reloaded from its EEPROM. That loses unsaved live values, unless they are declared or a declared setting depends on them.")
	}
	p.plan.Steps = append(p.plan.Steps, step)
	state := p.state(copyOf{})
	var kept []Goal
	for _, w := range p.wants {
		if w.Setting == p.model.PinOverride {
			continue // no rule rests on what it is related to
		}
		for _, s := range w.Setting.Related() {
			isGoal := func(g Goal) bool { return g.Setting == s }
			if s.IsPin() || s.LiveOnly || s.WriteOnly || !s.Exists(state) || slices.ContainsFunc(goals, isGoal) || slices.ContainsFunc(kept, isGoal) {
				continue
			}
			// A mode that an adjustment has borrowed must not outlast the reload.
			if now, known := state(s); known && (p.leftovers == nil || len(p.Record.Doubts(s, s.Zone.StoredArea(0))) == 0) {
				kept = append(kept, Goal{Setting: s, Area: s.Zone.LiveArea(), Pattern: now})
			}
		}
	}
	return kept
}
