package planner

import (
	"slices"

	"github.com/camform/camform/schema"
)

// storeFlag is how the KP-FD30 stores. A flag in the frame that sets a register
// makes the camera write it to EEPROM too. A read gives only the live value.
type storeFlag struct{ ordinary }

// ResetWear names every plain register, since the manual does not say that a reset writes fewer.
func (storeFlag) ResetWear(m *schema.Model) []schema.Cell {
	var cells []schema.Cell
	for _, s := range m.Settings {
		for _, address := range s.Addresses() {
			cell := schema.Cell{Area: s.Zone.StoredArea(0), Address: address}
			if s.Access == schema.Plain && !s.LiveOnly && !slices.Contains(cells, cell) {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// order sends each register once: the frame that stores it sets it too.
func (storeFlag) order(p *planner) {
	for _, w := range p.wants {
		switch twin := p.storedTwin(w); {
		case !w.Area.Stored && twin != nil:
			twin.Changes = append(twin.Changes, w.Changes...)
		case w.Area.Stored && p.Resend:
			w.Stores, w.Forced = true, w.Setting.Addresses()
		case w.Area.Stored:
			w.Stores, w.Forced = true, p.Record.Doubts(w.Setting, w.Area)
		}
	}
	p.write(p.goals(func(w *want) bool { return w.Area.Stored || p.storedTwin(w) == nil }))
}
