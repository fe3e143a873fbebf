package planner

import (
	"fmt"

	"github.com/camform/camform/schema"
)

// countSideStore counts an EEPROM write that the camera makes by itself.
func (p *planner) countSideStore() error {
	state, stores := p.model.SideStore(liveState(p.Memory), p.state(copyOf{}))
	if !stores {
		return nil
	}
	if p.Camera.LiveOnly {
		return fmt.Errorf("the camera writes its EEPROM on reaching a state where %s, and persist is false", state)
	}
	p.foretell("The camera writes its EEPROM on reaching a state where %s. That write is counted.", state)
	p.plan.Steps[0].Wear = append(p.plan.Steps[0].Wear, WholeEEPROM(0))
	// Wear is counted with a step's first frame, so the step must send one.
	for i, g := range p.plan.Steps[0].Goals {
		if g.Setting == p.model.Hold && g.Pattern[0] != 0 || g.Setting == p.model.PinOverride && len(p.plan.Steps[0].Goals) == 1 {
			p.plan.Steps[0].Goals[i].Forced = g.Setting.Addresses()
		}
	}
	return nil
}

// storingOnTheWay returns the wants that, written ahead of the others, would pass
// through a state in which the camera stores, although the apply ends in none.
func (p *planner) storingOnTheWay() map[*want]bool {
	before := liveState(p.Memory)
	if _, atEnd := p.model.SideStore(before, p.state(copyOf{})); atEnd {
		return nil
	}
	storing := map[*want]bool{}
	for _, w := range p.wants {
		_, storing[w] = p.model.SideStore(before, func(s *schema.Setting) (schema.Pattern, bool) {
			if s == w.Setting {
				return w.Pattern, true
			}
			return before(s)
		})
	}
	return storing
}
