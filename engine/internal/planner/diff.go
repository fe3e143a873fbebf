package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// dropMoving drops the live wants that the camera will move by itself, as an
// AF56 moves its iris under auto iris. Writing or comparing them is pointless.
func (p *planner) dropMoving() {
	after := p.state(copyOf{})
	p.wants = slices.DeleteFunc(p.wants, func(w *want) bool {
		if w.Area.Stored || w.Setting.Overwritten || !w.ceded && !w.Setting.Moves(after) {
			return false
		}
		if !w.quiet {
			p.warn("%s is moved by the camera in the resulting mode, so its live value is neither written nor compared.", w.Setting.Path)
		}
		if delete(p.slots, slot{w.Setting, w.Area}); p.storedTwin(w) == nil || !p.storing.Readable() && !w.driven {
			p.unchecked = append(p.unchecked, w.Setting)
		}
		return true
	})
}

// diff lists the wants that differ from the camera, each setting's live one first.
func (p *planner) diff() {
	for _, w := range p.wants {
		s := w.Setting
		if s.Transient() {
			p.plan.Sends = append(p.plan.Sends, p.changeFor(w))
			continue
		}
		before, basis := p.present(w)
		// A value that the camera is still moving may be right now, and wrong by the time its mode changes.
		if moving := !w.Area.Stored && s.Moves(liveState(p.Memory)); !moving && slices.Equal(before, w.Pattern) {
			continue
		}
		change := p.changeFor(w)
		if change.Before, change.Basis = before, basis; before != nil {
			state := p.stateIn(p.before, w.copy, false)
			change.From, change.TypedFrom = s.Decode(before, state), s.Spell(before, state, w.value)
		}
		p.plan.Changes = append(p.plan.Changes, change)
	}
}

// changeFor marks a want as differing, and returns the change that it asks for.
func (p *planner) changeFor(w *want) *Change {
	s, state := w.Setting, p.state(w.copy)
	change := &Change{Setting: s, Area: w.Area, To: s.Decode(w.Pattern, state), TypedTo: s.Spell(w.Pattern, state, w.value), Repair: w.repair}
	w.differs, w.Changes = true, []*Change{change}
	return change
}

// listUnverified lists the declared settings of which a read proves too little.
func (p *planner) listUnverified() {
	listed := map[*schema.Setting]bool{}
	list := func(s *schema.Setting) {
		if !listed[s] {
			listed[s], p.plan.Unverified = true, append(p.plan.Unverified, s.Path)
		}
	}
	for _, w := range p.wants {
		if w.Setting.WriteOnly || w.overruled {
			list(w.Setting)
		}
	}
	for _, s := range slices.Concat(p.unplaced, p.unchecked) {
		list(s)
	}
}

// present returns what a want's setting holds now, and how that is known.
func (p *planner) present(w *want) (schema.Pattern, Basis) {
	s := w.Setting
	if s.WriteOnly {
		// A mode that goes along only to give a value its meaning must not be sent again.
		if sent, ok := sentState(p.model, nil, p.Trial.Sent)(s); ok && !s.Overwritten {
			return sent, Assumed
		}
		if recorded, ok := p.recorded(s, p.areaOf(s, copyOf{true, p.bankOf(w)})); ok {
			return recorded, Recorded
		}
		return nil, Unknown
	}
	now := p.met(w)
	switch {
	case !w.Area.Stored || p.storing.Readable():
		return now, Read
	case p.Resend || len(p.Record.Doubts(s, w.Area)) > 0:
		return nil, Unknown
	}
	if recorded, ok := p.Record.Recall(s, w.Area); ok && w.driven {
		return recorded, Recorded
	}
	return now, Assumed
}

// recorded returns what the ledger last stored. That counts only for a camera
// with a serial number, since one without may have been swapped. It does not
// count with persist = false, which is about the live value.
func (p *planner) recorded(s *schema.Setting, area schema.Area) (schema.Pattern, bool) {
	if p.Camera.Unit == "" || p.Camera.LiveOnly || p.Resend {
		return nil, false
	}
	return p.Record.Recall(s, area)
}
