package planner

import "github.com/camform/camform/schema"

// separateAreas is how the Sentech cameras store. Their EEPROM is a second set
// of addresses, which is read and written just like the live one.
type separateAreas struct{ ordinary }

func (separateAreas) Readable() bool { return true }

// order tries each value live before it stores any. The link's settings come
// last, so that nothing else is left undone if the connection is lost to them.
func (separateAreas) order(p *planner) {
	part := func(link, stored bool) func(*want) bool {
		return func(w *want) bool {
			return (w.Setting.Access == schema.Link) == link && w.Area.Stored == stored && !w.Setting.Transient()
		}
	}
	live := part(false, false)
	if p.switches {
		// Selecting a bank reloads the banked zones, so they are written after it.
		p.write(p.goals(func(w *want) bool { return live(w) && !w.Setting.Zone.Banked }))
		p.write(p.goals(func(w *want) bool { return live(w) && w.Setting.Zone.Banked }))
	} else {
		p.write(p.goals(live))
	}
	p.write(p.goals(part(false, true)))
	p.write(p.goals(func(w *want) bool { return w.Setting.Transient() }))
	p.write(p.goals(part(true, false)))
	p.write(p.goals(part(true, true)))
}
