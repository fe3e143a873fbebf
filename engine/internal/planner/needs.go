package planner

import (
	"cmp"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Needs returns the cells that planning a camera relies on, as far as memory
// tells: once the selector is read, it names the cells of the banks too.
func Needs(camera *config.Camera, memory schema.Memory) []schema.Cell {
	return resolve(camera, memory).needs()
}

func (d *desired) needs() []schema.Cell {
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

// cellsOf returns the cells that a write of s covers. A number that skips a
// cell of other settings takes that cell along, so that one frame holds it all.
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

// StateOf returns the state that the settings of an area find in memory.
func StateOf(m *schema.Model, memory schema.Memory, area schema.Area) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		switch {
		case s.WriteOnly:
			return nil, false
		case m.Store == schema.StoreSeparate && !s.LiveOnly && (area.Stored || s.Restart):
			return s.Read(memory, s.Zone.StoredArea(area.Bank))
		}
		return s.Read(memory, s.Zone.LiveArea())
	}
}
