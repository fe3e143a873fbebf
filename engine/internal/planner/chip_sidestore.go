package planner

// The SS-11RM writes its EEPROM by itself at two changes of white balance mode,
// to keep the white that a push has found. Its model calls these side stores.

import (
	"fmt"

	"github.com/camform/camform/schema"
)

// countSideStore adds such a write to the plan's wear.
func (p *planner) countSideStore() error {
	state, stores := p.model.SideStore(liveState(p.Memory), p.state(copyOf{}))
	if !stores {
		return nil
	}
	if p.Camera.LiveOnly && !p.Trial.MayStore {
		return fmt.Errorf("%w on reaching a state where %s, and persist is false or the change is to be live only", ErrWouldStore, state)
	}
	p.foretell("The camera writes its EEPROM on reaching a state where %s. That write is counted.", state)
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

// writeLive adds steps for the chosen live wants. If one of them, written ahead
// of the others, would cause a side store that the whole apply does not, it goes last.
func (p *planner) writeLive(chosen func(*want) bool) {
	before := liveState(p.Memory)
	_, storesAnyway := p.model.SideStore(before, p.state(copyOf{}))
	goesLast := func(w *want) bool {
		_, stores := p.model.SideStore(before, func(s *schema.Setting) (schema.Pattern, bool) {
			if s == w.Setting {
				return w.Pattern, true
			}
			return before(s)
		})
		return stores && !storesAnyway
	}
	for _, last := range []bool{false, true} {
		p.write(p.goals(func(w *want) bool { return !w.Area.Stored && chosen(w) && goesLast(w) == last }))
	}
}
