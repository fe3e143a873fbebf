package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// yieldToCamera drops the live wants that the camera will move by itself, and
// takes over from the input pins where they would undo a write.
func (p *planner) yieldToCamera() {
	after := p.state(copyOf{})
	override, pinsRule := p.model.PinOverride, p.pinsRule()
	takeOver := false
	p.wants = slices.DeleteFunc(p.wants, func(w *want) bool {
		if w.Area.Stored {
			return false
		}
		pinned := p.pinned(w.Setting)
		if w.Setting.Moves(after) || pinned && pinsRule {
			if !w.quiet {
				p.warn("%s is moved by the camera in the resulting mode, so its live value is neither written nor compared.", w.Setting.Path)
			}
			delete(p.slots, slot{w.Setting, w.Area})
			return true
		}
		// A pin that is aimed anew keeps its old target until power-on.
		now, _ := w.Setting.Read(p.before, w.Area)
		takeOver = takeOver || (pinned || w.Setting.IsPin()) && !slices.Equal(now, w.Pattern) || pinned && p.foundHeld()
		return false
	})
	if override == nil || p.slots[slot{override, override.Zone.LiveArea()}] != nil {
		return
	}
	// Where it is set already, it must outlast a reload.
	if now, known := override.Read(p.Memory, override.Zone.LiveArea()); known && (takeOver || now[0] != 0) {
		w := p.add(override, copyOf{}, schema.Bool(true))
		w.Pattern, w.quiet = schema.Pattern{1}, true
		override.Write(p.before, w.Area, now)
	}
}

// foundHeld reports whether the controller was left stopped. It has then not
// yet given the pins' targets the values that they will have on its release.
func (p *planner) foundHeld() bool {
	hold := p.model.Hold
	if hold == nil {
		return false
	}
	now, known := hold.Read(p.Memory, hold.Zone.LiveArea())
	return known && now[0] != 0
}

// pinsRule reports whether the declarations leave the pins' targets to the pins.
func (p *planner) pinsRule() bool {
	override := p.model.PinOverride
	if override == nil {
		return false
	}
	w := p.slots[slot{override, override.Zone.LiveArea()}]
	return w != nil && w.Pattern[0] == 0
}

// pinned reports whether an input pin drives s, now or after the apply.
func (p *planner) pinned(s *schema.Setting) bool {
	return s.Pin(liveState(p.Memory)) != nil || s.Pin(p.state(copyOf{})) != nil
}

// diff lists the wants that differ from the camera, each setting's live one first.
func (p *planner) diff() {
	for _, w := range p.wants {
		s := w.Setting
		change := Change{Setting: s, Area: w.Area, To: s.Decode(w.Pattern, p.state(w.copy))}
		if s.Transient() {
			w.differs, w.Sends = true, []int{len(p.plan.Sends)}
			p.plan.Sends = append(p.plan.Sends, change)
			continue
		}
		if s.WriteOnly {
			p.plan.Unverified = appendOnce(p.plan.Unverified, s.Path)
		}
		change.Before, change.Basis = p.present(w)
		// A value that is still on the move may have left by the time its mode is changed.
		moving := !w.Area.Stored && s.Moves(liveState(p.Memory))
		if w.differs = moving || !slices.Equal(change.Before, w.Pattern); w.differs {
			if change.Before != nil {
				change.From = s.Decode(change.Before, p.stateIn(p.before, w.copy, false))
			}
			w.Changes = []int{len(p.plan.Changes)}
			p.plan.Changes = append(p.plan.Changes, change)
		}
	}
}

// present returns what a want's setting holds now, and how that is known.
func (p *planner) present(w *want) (schema.Pattern, Basis) {
	s := w.Setting
	if s.WriteOnly {
		if recorded, ok := p.recorded(s, p.areaOf(s, copyOf{true, p.bankOf(w)})); ok {
			return recorded, Recorded
		}
		return nil, Unknown
	}
	now, _ := s.Read(p.before, w.Area)
	switch {
	case !w.Area.Stored || p.model.Store == schema.StoreSeparate:
		return now, Read
	case p.Resend || len(p.Memos.Dirty(s, w.Area)) > 0:
		return nil, Unknown
	}
	// The live value of a pin's target says nothing of the stored one.
	if recorded, ok := p.Memos.Recall(s, w.Area); ok && p.pinned(s) {
		return recorded, Recorded
	}
	return now, Assumed
}

func (p *planner) bankOf(w *want) int {
	if w.copy.stored {
		return w.copy.bank
	}
	return max(p.liveBank, 0)
}

// recorded returns what the ledger last stored. Without a unit the camera may
// have been swapped, and without persist the record says nothing of now.
func (p *planner) recorded(s *schema.Setting, area schema.Area) (schema.Pattern, bool) {
	if p.Camera.Unit == "" || p.Camera.LiveOnly || p.Resend {
		return nil, false
	}
	return p.Memos.Recall(s, area)
}
