package planner

import (
	"cmp"
	"slices"
	"sync"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Needs returns the cells to read before a camera can be planned. Which bank is
// needed depends on the selector, so call it again until it names nothing new.
func Needs(camera *config.Camera, memory schema.Memory) []schema.Cell {
	d, needs := newDesired(camera), cellSet{}
	d.place(camera, memory, func(s *schema.Setting, in copyOf, _ schema.Value, _ bool) {
		d.eachRelied(s, in, func(s *schema.Setting, area schema.Area) { needs.add(s, d.source(s.Zone, area)) })
	})
	for _, cell := range d.selectorCells {
		needs.in(d.model.Zone(cell.Zone), cell.Area)[cell.Address] = true
	}
	return needs.cells()
}

// Declarations is equal for cameras that share one list of settings, as those of one
// profile do. It holds only while that list does not change.
type Declarations struct {
	model                      *schema.Model
	first                      *config.Setting
	count                      int
	liveOnly, allowCalibration bool
}

// DeclarationsOf returns what identifies a camera's declarations.
func DeclarationsOf(c *config.Camera) Declarations {
	d := Declarations{model: c.Model, count: len(c.Settings), liveOnly: c.LiveOnly, allowCalibration: c.AllowCalibration}
	if d.count > 0 {
		d.first = &c.Settings[0]
	}
	return d
}

// Fleet works out Needs once for all cameras with the same declarations and banks.
// It serves one round of work, and is safe for concurrent use.
type Fleet struct{ needs sync.Map }

// Needs is the function of that name. The result is shared, and must not be changed.
func (f *Fleet) Needs(camera *config.Camera, memory schema.Memory) []schema.Cell {
	d := newDesired(camera)
	known := d.findBanks(camera, memory)
	key := struct {
		Declarations
		liveBank, startBank int
		known, switches     bool
	}{DeclarationsOf(camera), d.liveBank, d.startBank, known, d.switches}
	cells, found := f.needs.Load(key)
	if !found {
		cells, _ = f.needs.LoadOrStore(key, Needs(camera, memory))
	}
	return cells.([]schema.Cell)
}

// eachRelied visits a setting in one copy, and those that it depends on there or that
// decide a warning about it, as far as they can be read.
func (d *desired) eachRelied(s *schema.Setting, in copyOf, visit func(*schema.Setting, schema.Area)) {
	if !s.WriteOnly {
		visit(s, d.areaOf(s, in))
	}
	for _, related := range append(s.Related(), s.WarnedBy()...) {
		if !related.WriteOnly {
			visit(related, d.effectiveArea(related, in))
		}
	}
}

// cellSet has a mark for each address of an area, so that it needs no hash for each cell.
type cellSet map[schema.Area][]bool

func (set cellSet) in(z *schema.Zone, area schema.Area) []bool {
	marked := set[area]
	if marked == nil {
		marked = make([]bool, z.Size)
		set[area] = marked
	}
	return marked
}

func (set cellSet) add(s *schema.Setting, area schema.Area) {
	marked := set.in(s.Zone, area)
	eachAddress(s, func(address int) { marked[address] = true })
}

// cells lists the set in the order of compareCells.
func (set cellSet) cells() []schema.Cell {
	var areas []schema.Cell
	count := 0
	for area, marked := range set {
		areas = append(areas, schema.Cell{Area: area})
		for _, in := range marked {
			if in {
				count++
			}
		}
	}
	slices.SortFunc(areas, compareCells)
	cells := make([]schema.Cell, 0, count)
	for _, first := range areas {
		for address, in := range set[first.Area] {
			if in {
				cells = append(cells, schema.Cell{Area: first.Area, Address: address})
			}
		}
	}
	return cells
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

// eachAddress visits, lowest first, the cells that a write of s covers. Where another
// setting's cell lies between the bytes of a number, it is included, so that the
// whole number goes in one frame.
func eachAddress(s *schema.Setting, visit func(address int)) {
	const longestNumber = 4
	first, last := s.Fields[0].Address, s.Fields[0].Address
	for _, f := range s.Fields {
		first, last = min(first, f.Address), max(last, f.Address)
	}
	for address := first; address <= last; address++ {
		if s.Mask(address) != 0 || last-first < longestNumber && len(s.Zone.At(address)) > 0 {
			visit(address)
		}
	}
}

// cellsOf returns the cells that a write of s covers in an area.
func cellsOf(s *schema.Setting, area schema.Area) []schema.Cell {
	var cells []schema.Cell
	eachAddress(s, func(address int) { cells = append(cells, schema.Cell{Area: area, Address: address}) })
	return cells
}

// compareCells puts live cells before stored ones, and then goes by zone, bank and address.
func compareCells(a, b schema.Cell) int {
	switch {
	case a.Stored != b.Stored && a.Stored:
		return 1
	case a.Stored != b.Stored:
		return -1
	case a.Zone != b.Zone:
		return cmp.Compare(a.Zone, b.Zone)
	}
	return cmp.Or(a.Bank-b.Bank, a.Address-b.Address)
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
