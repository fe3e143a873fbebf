package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// goals returns the goals of the chosen wants. One that can be read is a goal
// even if it holds, since an earlier step may undo it. One that cannot is a
// goal only if it has to be sent.
func (p *planner) goals(chosen func(*want) bool) []Goal {
	var wants []*want
	for _, w := range p.wants {
		if chosen(w) {
			wants = append(wants, w)
		}
	}
	sent := p.blindSends(wants)
	before := liveState(p.Memory)
	var goals []Goal
	for _, w := range wants {
		goal, s := w.Goal, w.Setting
		switch {
		case s.Overwritten:
		case s.WriteOnly && !sent[w]:
			continue
		case s.WriteOnly, !w.Area.Stored && s.Moves(before), w.Area.Stored && p.Resend && p.model.Store == schema.StoreFlag:
			goal.Forced = s.Addresses()
		case w.Area.Stored:
			goal.Forced = p.Memos.Dirty(s, w.Area)
		}
		goals = append(goals, goal)
	}
	return append(goals, p.defaults(goals)...)
}

// blindSends returns the unreadable wants that differ, with those that share
// their frames and those whose mode is sent anew.
func (p *planner) blindSends(wants []*want) map[*want]bool {
	sent := map[*want]bool{}
	var send func(*want)
	send = func(w *want) {
		if sent[w] {
			return
		}
		sent[w] = true
		if w.Setting.Transient() {
			return // all of these are sent anyway
		}
		mates := w.Setting.Mates()
		for _, other := range wants {
			if other.copy == w.copy && (slices.Contains(mates, other.Setting) || slices.Contains(other.Setting.Modes(), w.Setting)) {
				send(other)
			}
		}
	}
	for _, w := range wants {
		if w.Setting.WriteOnly && w.differs {
			send(w)
		}
	}
	return sent
}

// defaults fills the frames of transient goals with the factory values of
// whatever is not declared.
func (p *planner) defaults(goals []Goal) []Goal {
	covered := map[*schema.Setting]bool{}
	for _, g := range goals {
		covered[g.Setting] = true
	}
	var defaults []Goal
	filled := map[*schema.Sequence]bool{}
	for _, g := range goals {
		sequence := g.Setting.Zone.Sequence(g.Setting.Fields[0].Address)
		if !g.Setting.Transient() || sequence != nil && filled[sequence] {
			continue
		}
		filled[sequence] = true
		for _, mate := range g.Setting.Mates() {
			if !covered[mate] && mate.Default != nil {
				covered[mate] = true
				defaults = append(defaults, Goal{Setting: mate, Area: g.Area, Pattern: mate.Default})
			}
		}
	}
	return defaults
}
