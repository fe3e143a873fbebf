package planner

import (
	"cmp"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Needs returns the cells to read before a camera can be planned. Which bank is
// needed depends on the selector, so call it again until it names nothing new.
func Needs(camera *config.Camera, memory schema.Memory) []schema.Cell {
	d := resolve(camera, memory)
	set := map[schema.Cell]bool{}
	for _, cell := range d.selectorCells {
		set[cell] = true
	}
	d.eachRelied(func(cell schema.Cell) { set[d.source(cell)] = true })
	return slices.SortedFunc(maps.Keys(set), compareCells)
}

// eachRelied visits the readable cells of every want and of what it depends on.
func (d *desired) eachRelied(visit func(schema.Cell)) {
	seen := map[slot]bool{}
	add := func(s *schema.Setting, area schema.Area) {
		if at := (slot{s, area}); !s.WriteOnly && !seen[at] {
			seen[at] = true
			for _, cell := range cellsOf(s, area) {
				visit(cell)
			}
		}
	}
	for _, w := range d.wants {
		add(w.Setting, w.Area)
		for _, related := range w.Setting.Related() {
			add(related, d.effectiveArea(related, w.copy))
		}
	}
}

// Steady returns the bits of a cell that change only if someone writes them.
func Steady(m *schema.Model, memory schema.Memory, cell schema.Cell) uint16 {
	mask := ^uint16(0)
	if cell.Stored {
		return mask
	}
	for _, s := range m.Zone(cell.Zone).At(cell.Address) {
		if s.Run != nil || s.Moves(liveState(memory)) {
			mask &^= s.Mask(cell.Address)
		}
	}
	return mask
}

func liveState(memory schema.Memory) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		if s.WriteOnly {
			return nil, false
		}
		return s.Read(memory, s.Zone.LiveArea())
	}
}

// cellsOf returns the cells that a write of s covers. Where another setting's
// cell lies between the bytes of a number, it is included, so that the whole
// number goes in one frame.
func cellsOf(s *schema.Setting, area schema.Area) []schema.Cell {
	const longestNumber = 4
	addresses := s.Addresses()
	slices.Sort(addresses)
	if first, last := addresses[0], addresses[len(addresses)-1]; last-first < longestNumber {
		for address := first + 1; address < last; address++ {
			if len(s.Zone.At(address)) > 0 && !slices.Contains(addresses, address) {
				addresses = append(addresses, address)
			}
		}
		slices.Sort(addresses)
	}
	cells := make([]schema.Cell, len(addresses))
	for i, address := range addresses {
		cells[i] = schema.Cell{Area: area, Address: address}
	}
	return cells
}

func compareCells(a, b schema.Cell) int {
	stored := func(c schema.Cell) int {
		if c.Stored {
			return 1
		}
		return 0
	}
	return cmp.Or(stored(a)-stored(b), cmp.Compare(a.Zone, b.Zone), a.Bank-b.Bank, a.Address-b.Address)
}

// StateOf returns the values in memory that govern the settings of an area.
func StateOf(m *schema.Model, memory schema.Memory, area schema.Area) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		switch {
		case s.WriteOnly:
			return nil, false
		case StoringOf(m).Readable() && !s.LiveOnly && (area.Stored || s.Restart):
			return s.Read(memory, s.Zone.StoredArea(area.Bank))
		}
		return s.Read(memory, s.Zone.LiveArea())
	}
}
