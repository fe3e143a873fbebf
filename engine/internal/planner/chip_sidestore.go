package planner

// The SS-11RM writes its EEPROM by itself at two changes of white balance mode,
// to keep the white that a push has found. Its model calls these side stores.

import (
	"fmt"
	"slices"

	"github.com/camform/camform/schema"
)

// countSideStore adds such a write to the plan's wear.
func (p *planner) countSideStore() error {
	state, stores := p.model.SideStore(liveState(p.Memory), p.state(copyOf{}))
	cause := "when it comes to a state where " + state
	if !stores {
		cause, stores = p.unseenSideStore()
	}
	if !stores {
		return nil
	}
	if p.Camera.LiveOnly && !p.Trial.MayStore {
		return fmt.Errorf("%w %s, so this change cannot be made live only", ErrWouldStore, cause)
	}
	p.foretell("The camera writes its EEPROM %s. That write is counted.", cause)
	first := &p.plan.Steps[0]
	first.Wear = append(first.Wear, WholeEEPROM(0))
	// A step's wear is counted with its first frame. This step may only set a
	// control bit that is set already, so make sure that it sends one.
	for i, g := range first.Goals {
		if g.Setting == p.model.Hold && g.Pattern[0] != 0 || g.Setting == p.model.PinOverride && len(first.Goals) == 1 {
			first.Goals[i].Forced = g.Setting.Addresses()
		}
	}
	return nil
}

// unseenSideStore looks for a side store through a value that the plan does not
// choose: one that the pins give once the override ends, or that a reload brings back.
func (p *planner) unseenSideStore() (cause string, stores bool) {
	before, after := liveState(p.Memory), p.state(copyOf{})
	override := p.model.PinOverride
	if override == nil {
		return "", false
	}
	was, _ := before(override)
	w := p.liveWant(override)
	pinsReturn := w != nil && w.Pattern[0] == 0 && (!slices.Equal(was, w.Pattern) || p.foundHeld())
	reloads := slices.ContainsFunc(p.plan.Steps, func(step Step) bool { return step.Op == Reload })
	for _, s := range p.model.Settings {
		var source string
		switch given, seen := p.Trial.PinsGave[s]; {
		case pinsReturn && s.Pin(before) != nil && seen:
			if state, stores := p.model.SideStore(before, with(after, s, given)); stores {
				return "when its DIP switches bring it to a state where " + state, true
			}
			continue
		case pinsReturn && s.Pin(before) != nil:
			source = "its DIP switches bring"
		case reloads && p.liveWant(s) == nil && !s.WriteOnly && len(p.Record.Doubts(s, s.Zone.StoredArea(0))) > 0:
			source = "the reload brings"
		default:
			continue
		}
		for _, value := range s.Steps(nil) {
			if state, stores := p.model.SideStore(before, with(after, s, value)); stores {
				return "if " + source + " it to a state where " + state, true
			}
		}
	}
	return "", false
}

// with returns a state in which one setting has another value.
func with(state schema.State, changed *schema.Setting, value schema.Pattern) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		if s == changed {
			return value, true
		}
		return state(s)
	}
}

// writeLive adds steps for the chosen live wants. If one of them, written ahead
// of the others, would cause a side store that the whole apply does not, it goes last.
func (p *planner) writeLive(chosen func(*want) bool) {
	before := liveState(p.Memory)
	_, storesAnyway := p.model.SideStore(before, p.state(copyOf{}))
	goesLast := func(w *want) bool {
		_, stores := p.model.SideStore(before, with(before, w.Setting, w.Pattern))
		return stores && !storesAnyway
	}
	for _, last := range []bool{false, true} {
		p.write(p.goals(func(w *want) bool { return !w.Area.Stored && chosen(w) && goesLast(w) == last }))
	}
}
