//go:build linux

package main

import (
	"maps"
	"slices"

	"github.com/camform/camform/schema"
)

// cells is a set of cells.
type cells map[schema.Cell]bool

func (c cells) add(s *schema.Setting, area schema.Area) {
	for _, address := range s.Addresses() {
		c[schema.Cell{Area: area, Address: address}] = true
	}
}

// where returns the cells that keep accepts.
func (c cells) where(keep func(schema.Cell) bool) cells {
	kept := maps.Clone(c)
	maps.DeleteFunc(kept, func(cell schema.Cell, _ bool) bool { return !keep(cell) })
	return kept
}

// byArea returns the sorted addresses in each area.
func (c cells) byArea() map[schema.Area][]int {
	areas := map[schema.Area][]int{}
	for cell := range c {
		areas[cell.Area] = append(areas[cell.Area], cell.Address)
	}
	for _, addresses := range areas {
		slices.Sort(addresses)
	}
	return areas
}

// work is the cells that an apply must touch. It follows from the register map
// and the simulator's memory, and owes nothing to the planner or the drivers.
type work struct {
	model *schema.Model
	// read is what must be known first, and written what differs or cannot be compared.
	read, written cells
	// reload is set where a commit would store a controller's value that is not declared.
	reload bool
}

func (w work) readBack() cells {
	return w.written.where(func(c schema.Cell) bool { return w.model.Zone(c.Zone).Readable(c.Address) })
}

// areas returns the copies of a zone that are addressed one by one, in the factory's bank.
func (p *profile) areas(z *schema.Zone) []schema.Area {
	if p.model.Store != schema.StoreSeparate {
		return []schema.Area{z.LiveArea()}
	}
	selected, _ := p.model.Selector.Read(p.factory, p.model.Selector.Zone.LiveArea())
	return []schema.Area{z.LiveArea(), z.StoredArea(p.model.BankOf(selected))}
}

// work returns the least that applying the profile takes.
func (p *profile) work() (work, error) {
	w := work{model: p.model, read: cells{}, written: cells{}}
	wanted := maps.Clone(p.factory)
	for _, d := range p.settings {
		s := p.model.Setting(d.Path)
		pattern, err := s.Encode(d.Value, nil)
		if err != nil {
			return w, err
		}
		for _, area := range p.areas(s.Zone) {
			s.Write(wanted, area, pattern)
			if s.WriteOnly {
				w.written.add(s, area)
			}
		}
		p.addReads(w.read, s)
	}
	for cell, value := range wanted {
		if value != p.factory[cell] {
			w.written[cell] = true
		}
	}
	if hold := p.model.Hold; hold != nil {
		w.read.add(hold, hold.Zone.LiveArea())
	}
	w.reload = slices.ContainsFunc(p.model.Settings, func(s *schema.Setting) bool { return s.Overwritten && !p.declares(s) })
	return w, nil
}

// addReads adds s, the settings that decide its meaning, and the selector of its bank.
func (p *profile) addReads(read cells, s *schema.Setting) {
	needed := append(s.Related(), s)
	if s.Zone.Banked {
		needed = append(needed, p.model.Selector)
	}
	for _, n := range needed {
		areas := p.areas(n.Zone)
		if n != s && n.Restart {
			areas = areas[len(areas)-1:] // only its stored value counts
		}
		for _, area := range areas {
			if !n.WriteOnly || n.Overwritten {
				read.add(n, area)
			}
		}
	}
}

// everything returns the baseline's work: every cell of a stored setting, and
// where frames hold ranges, all that lie between them.
func (p *profile) everything() work {
	w := work{model: p.model, written: cells{}}
	for _, s := range p.model.Settings {
		if !s.LiveOnly {
			for _, area := range p.areas(s.Zone) {
				w.written.add(s, area)
			}
		}
	}
	if p.model.Store == schema.StoreSeparate {
		for area, addresses := range w.written.byArea() {
			for address := addresses[0]; address < addresses[len(addresses)-1]; address++ {
				w.written[schema.Cell{Area: area, Address: address}] = true
			}
		}
	}
	w.read = w.readBack()
	return w
}
