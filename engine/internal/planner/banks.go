package planner

import (
	"fmt"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const unknownBank = -1

// findBanks works out the bank in use and the one at power-on, from the declared
// selector or else from the one that was read. It reports whether enough is
// known to place the settings of banked zones.
func (d *desired) findBanks(camera *config.Camera, memory schema.Memory) bool {
	selector := d.model.Selector
	if selector == nil {
		return true
	}
	var live, stored schema.Pattern
	banked := false
	for _, declared := range camera.Settings {
		s := d.model.Setting(declared.Path)
		banked = banked || s.Zone.Banked
		if s == selector {
			p, _ := s.Encode(declared.Value, nil)
			if declared.Only != config.Stored {
				live = p
			}
			if declared.Only != config.Live && !camera.LiveOnly {
				stored = p
			}
		}
	}
	d.liveBank, d.startBank = unknownBank, unknownBank
	if selector.WriteOnly && stored != nil { // a DXC-990 starts from the file that was selected last
		d.liveBank, d.startBank = d.model.BankOf(stored), d.model.BankOf(stored)
	}
	if selector.WriteOnly || !banked {
		return true
	}
	now, known := d.readSelector(memory, selector.Zone.LiveArea())
	if d.switches = known && live != nil && !slices.Equal(live, now); live == nil {
		live = now
	}
	if stored == nil && !camera.LiveOnly {
		var storedKnown bool
		stored, storedKnown = d.readSelector(memory, selector.Zone.StoredArea(0))
		known = known && storedKnown
	}
	if !known {
		return false
	}
	if selector.Legal(live, nil) {
		d.liveBank = d.model.BankOf(live)
	}
	if selector.Legal(stored, nil) {
		d.startBank = d.model.BankOf(stored)
	} else if !camera.LiveOnly && slices.ContainsFunc(camera.Settings, d.needsStartBank) {
		d.err = fmt.Errorf("its stored %s is %s, which names no bank, so the bank that it starts from is unknown: declare %[1]s",
			selector.Path, selector.Decode(stored, nil))
	}
	return d.err == nil
}

func (d *desired) needsStartBank(declared config.Setting) bool {
	return declared.Bank == "" && declared.Only != config.Live && d.model.Setting(declared.Path).Zone.Banked
}

func (d *desired) readSelector(memory schema.Memory, area schema.Area) (schema.Pattern, bool) {
	d.selectorCells = append(d.selectorCells, cellsOf(d.model.Selector, area)...)
	if !area.Stored {
		for _, mode := range d.model.Selector.Modes() {
			d.selectorCells = append(d.selectorCells, cellsOf(mode, mode.Zone.LiveArea())...)
		}
	}
	return d.model.Selector.Read(memory, area)
}

// DeclaredBank returns the bank of that name, or for no name the one that the camera declares as active.
func DeclaredBank(camera *config.Camera, name string) int {
	m := camera.Model
	bank, named := m.Bank(name)
	if named {
		return bank
	}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s == m.Selector {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				return m.BankOf(p)
			}
		}
	}
	return bank
}

// PlaceOf names an area of a setting as users see it.
func PlaceOf(m *schema.Model, s *schema.Setting, area schema.Area) (target config.Target, bank string) {
	switch {
	case !area.Stored:
		return config.Live, ""
	case s.Zone.Banked && s != m.Selector:
		return config.Stored, m.Banks[area.Bank]
	}
	return config.Stored, ""
}
