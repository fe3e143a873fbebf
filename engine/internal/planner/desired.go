package planner

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const unknownBank = -1

// want is a declared value placed in one area.
type want struct {
	Goal
	value schema.Value
	// copy is the state that it belongs to, even where its zone has no banks.
	copy copyOf
	// quiet marks what nobody wrote in a file, and so needs no advice.
	quiet bool
	// overrides marks a bank's value that displaced one from outside the banks.
	overrides bool
	differs   bool
}

// copyOf names one whole state of a camera: the live one, or what it starts
// with from a bank.
type copyOf struct {
	stored bool
	bank   int
}

type slot struct {
	setting *schema.Setting
	area    schema.Area
}

// desired is a camera's declarations, placed in areas.
type desired struct {
	model *schema.Model
	wants []*want
	slots map[slot]*want
	// liveBank and startBank are the banks in use after the apply, now and at power-on.
	liveBank, startBank int
	// switches says that the selector is written, which reloads the banked live zones.
	switches bool
	// selectorCells are what has to be read to know the banks.
	selectorCells []schema.Cell
	// unplaced are declarations that cannot be kept as asked.
	unplaced []*schema.Setting
	err      error
}

// resolve places the declarations. Those in banked zones wait until memory
// holds the selector.
func resolve(camera *config.Camera, memory schema.Memory) *desired {
	m := camera.Model
	d := &desired{model: m, slots: map[slot]*want{}}
	banksKnown := d.findBanks(camera, memory)
	for _, inBank := range []bool{false, true} {
		for _, declared := range camera.Settings {
			if s := m.Setting(declared.Path); (declared.Bank != "") == inBank && (banksKnown || !s.Zone.Banked) {
				d.place(s, declared, camera.LiveOnly)
			}
		}
	}
	// What a killed run may have left set goes back to rest.
	for _, s := range m.Actions {
		if s.IsControl() && bits.OnesCount16(s.Fields[0].Mask) == 1 {
			d.add(s, copyOf{}, schema.Bool(false)).quiet = true
		}
	}
	return d
}

func (d *desired) place(s *schema.Setting, declared config.Setting, liveOnly bool) {
	live := declared.Only != config.Stored && !s.Overwritten
	stored := declared.Only != config.Live && !s.LiveOnly && !liveOnly
	bank := d.startBank
	if declared.Bank != "" {
		bank, _ = d.model.Bank(declared.Bank)
		live = live && bank == d.liveBank
	}
	if s == d.model.Selector && s.WriteOnly && liveOnly {
		live = false // selecting would write EEPROM
	}
	if live {
		d.add(s, copyOf{}, declared.Value).quiet = declared.Only != ""
	}
	if stored {
		d.add(s, copyOf{true, max(bank, 0)}, declared.Value).quiet = declared.Only != ""
	}
	if !live && !stored {
		d.unplaced = append(d.unplaced, s)
	}
}

func (d *desired) add(s *schema.Setting, in copyOf, value schema.Value) *want {
	at := slot{s, d.areaOf(s, in)}
	w := d.slots[at]
	if w == nil {
		w = &want{Goal: Goal{Setting: s, Area: at.area}, copy: in}
		d.slots[at] = w
		d.wants = append(d.wants, w)
	} else {
		w.overrides = w.value != value
	}
	w.value = value
	return w
}

// areaOf returns where a setting is kept in one copy. The selector belongs to no bank.
func (d *desired) areaOf(s *schema.Setting, in copyOf) schema.Area {
	switch {
	case !in.stored || s.LiveOnly:
		return s.Zone.LiveArea()
	case s == d.model.Selector:
		return s.Zone.StoredArea(0)
	}
	return s.Zone.StoredArea(in.bank)
}

// effectiveArea returns where the value that governs a copy is kept. For a
// setting that needs a restart, that is the one the camera will start with.
func (d *desired) effectiveArea(s *schema.Setting, in copyOf) schema.Area {
	if s.Restart && !in.stored && d.model.Store == schema.StoreSeparate {
		in = copyOf{true, max(d.startBank, 0)}
	}
	return d.areaOf(s, in)
}

// source returns the cell that tells what a write to cell will meet.
func (d *desired) source(cell schema.Cell) schema.Cell {
	z := d.model.Zone(cell.Zone)
	switch {
	case d.model.Store != schema.StoreSeparate:
		cell.Area = z.LiveArea()
	case d.switches && z.Banked && !cell.Stored:
		cell.Area = z.StoredArea(d.liveBank)
	}
	return cell
}

// findBanks reports whether enough is known to place settings of banked zones.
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
	if selector.WriteOnly && stored != nil {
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
