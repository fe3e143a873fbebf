package planner

// The SS-11RM has eight input pins, usually wired to DIP switches. Its controller
// copies each pin into a setting in every video field, by default into the
// exposure and white balance modes. A write to such a setting holds only while
// the override (CPUDIP) is set, and the override is never stored.

import (
	"fmt"
	"slices"

	"github.com/camform/camform/schema"
)

// planPins marks the wants that a pin drives, and sets the override where a pin
// would undo a write. A configuration that declares the override has its way.
func (p *planner) planPins() {
	override := p.model.PinOverride
	if override == nil {
		return
	}
	declared := p.liveWant(override)
	takeOver := false
	for _, w := range p.wants {
		s := w.Setting
		if pin := s.Pin(p.state(w.copy)); pin != nil {
			w.caveat = fmt.Sprintf("%s is driven by a DIP switch (%s). The declared value holds only while %s is true, which is not stored: after power-on the pin decides.",
				s.Path, pin.Path, override.Path)
		}
		// A pin that is aimed anew keeps its old target until power-on, so both count.
		w.driven = s.Pin(liveState(p.Memory)) != nil || s.Pin(p.state(copyOf{})) != nil
		w.ceded = w.driven && declared != nil && declared.Pattern[0] == 0
		if now, _ := s.Read(p.before, w.Area); !w.Area.Stored && !s.Moves(p.state(copyOf{})) {
			// A controller that was left held has not yet applied the pins, so an equal reading proves nothing.
			takeOver = takeOver || (w.driven || s.IsPin()) && !slices.Equal(now, w.Pattern) || w.driven && (p.foundHeld() || p.hasLeftovers())
		}
	}
	// An override that is set already becomes a want too, so that it outlasts a reload.
	if now, known := liveState(p.Memory)(override); declared == nil && known && (takeOver || now[0] != 0) {
		on := takeOver || !p.hasLeftovers() // unless an adjustment has left it
		w := p.add(override, copyOf{}, schema.Bool(on))
		w.Pattern, _ = override.Encode(w.value, nil)
		w.quiet, w.repair = true, true
		override.Write(p.before, w.Area, now)
	}
	for _, w := range p.wants {
		w.overruled = w.Area.Stored && w.driven && !p.pinsGive(w)
	}
}

// pinsGive reports whether the pins are seen to give the value of a stored want,
// so that it will hold after power-on. They cannot be seen behind the override.
func (p *planner) pinsGive(w *want) bool {
	s, now := w.Setting, liveState(p.Memory)
	value, _ := now(s)
	overridden, _ := now(p.model.PinOverride)
	willOverride := p.liveWant(p.model.PinOverride)
	if p.foundHeld() || !slices.Equal(overridden, schema.Pattern{0}) || willOverride != nil && willOverride.Pattern[0] != 0 {
		return false
	}
	return slices.Equal(value, w.Pattern) && !slices.ContainsFunc(p.wants, func(pin *want) bool {
		was, _ := now(pin.Setting)
		return pin.Setting.IsPin() && !slices.Equal(was, pin.Pattern)
	})
}
