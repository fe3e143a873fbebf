package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// goals returns the goals of the chosen wants. A want that can be read becomes a
// goal even if it is right already, since an earlier step may undo it. A blind
// one becomes a goal only if it has to be sent.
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
		blind := !s.Zone.Readable(s.Fields[0].Address)
		if blind && !sent[w] {
			continue
		}
		if blind || !w.Area.Stored && s.Moves(before) {
			goal.Forced = s.Addresses()
		}
		goals = append(goals, goal)
	}
	return append(goals, p.defaults(goals)...)
}

// blindSends returns the unreadable wants that have to be sent: those that
// differ, those that share a frame with one, and those whose mode is sent, since
// a DXC-990 may reset a value when its mode is set. A mode that takes a detour is sent too.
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
		if mode := p.detourMode(w); mode != nil {
			mates = append(mates, mode)
		}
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

// defaults completes the frames of transient goals. A row of on-screen text goes
// out with its size and position, which get factory values unless they are declared.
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
