package planner

import (
	"math/bits"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// want is a declared value placed in one area.
type want struct {
	Goal
	value schema.Value
	// copy is the state that it belongs to, even where its zone has no banks.
	copy copyOf
	// quiet marks what nobody wrote in a file, and so needs no advice. If it is
	// a repair, no restore or undo declared it either.
	quiet, repair bool
	// overrides marks a bank's value that displaced one from outside the banks.
	overrides bool
	// driven says that the camera takes the live value from elsewhere, so that it
	// tells nothing of the stored one. If it is ceded, the camera will go on doing so.
	driven, ceded bool
	// overruled says that the camera may start with another value, whatever is stored.
	overruled bool
	// caveat is a warning that the way of storing has about it.
	caveat  string
	differs bool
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
	model   *schema.Model
	storing Storing
	trial   Trial
	wants   []*want
	slots   map[slot]*want
	// liveBank and startBank are the banks in use after the apply, now and at power-on.
	liveBank, startBank int
	// switches says that the selector is written, which reloads the banked live zones.
	switches bool
	// selectorCells are what has to be read to know the banks.
	selectorCells []schema.Cell
	// unplaced are declarations that need an EEPROM write, although persist is false.
	unplaced []*schema.Setting
	// unchecked are declarations that the camera moves, and that have no stored value to read.
	unchecked []*schema.Setting
	err       error
}

// resolve turns the declarations into wants.
func resolve(camera *config.Camera, memory schema.Memory, trial Trial) *desired {
	d := newDesired(camera)
	d.trial = trial
	size := 2 * len(camera.Settings) // most are wanted both live and stored
	d.wants, d.slots = make([]*want, 0, size), make(map[slot]*want, size)
	d.place(camera, memory, func(s *schema.Setting, in copyOf, value schema.Value, quiet bool) { d.add(s, in, value).quiet = quiet })
	return d
}

func newDesired(camera *config.Camera) *desired {
	return &desired{model: camera.Model, storing: StoringOf(camera.Model)}
}

// place visits each declaration once for every copy that it goes to. Those in banked
// zones are left out until memory holds the selector, which says what bank they belong to.
func (d *desired) place(camera *config.Camera, memory schema.Memory, visit func(s *schema.Setting, in copyOf, value schema.Value, quiet bool)) {
	banksKnown := d.findBanks(camera, memory)
	for _, inBank := range []bool{false, true} {
		for i := range camera.Settings {
			declared := &camera.Settings[i]
			if (declared.Bank != "") != inBank {
				continue
			}
			s := d.model.Setting(declared.Path)
			if s.Zone.Banked && !banksKnown {
				continue
			}
			live, stored, bank := d.copiesOf(s, declared, camera.LiveOnly)
			if live {
				visit(s, copyOf{}, declared.Value, declared.Only != "")
			}
			if stored {
				visit(s, copyOf{true, max(bank, 0)}, declared.Value, declared.Only != "")
			}
			if !live && !stored {
				d.unplaced = append(d.unplaced, s)
			}
		}
	}
	// A killed run may have left a control bit set. Every apply clears those.
	for _, s := range d.model.Actions {
		if s.IsControl() && bits.OnesCount16(s.Fields[0].Mask) == 1 {
			visit(s, copyOf{}, schema.Bool(s == d.model.Hold && d.trial.Holds), true)
		}
	}
}

// copiesOf says whether a declaration goes to the live camera, and whether it is stored and in which bank.
func (d *desired) copiesOf(s *schema.Setting, declared *config.Setting, liveOnly bool) (live, stored bool, bank int) {
	live = declared.Only != config.Stored && (!s.Overwritten || d.trial.Holds)
	stored = declared.Only != config.Live && !s.LiveOnly && !liveOnly
	bank = d.startBank
	if declared.Bank != "" {
		bank, _ = d.model.Bank(declared.Bank)
		live = live && bank == d.liveBank
	}
	if s == d.model.Selector && s.WriteOnly && liveOnly && !d.trial.MayStore {
		live = false // a DXC-990 writes EEPROM when a file is selected
	}
	return live, stored, bank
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

// effectiveArea is areaOf for a setting that others depend on. The HD133's frame
// rate takes effect only at power-on, so live exposure times go by the stored one.
func (d *desired) effectiveArea(s *schema.Setting, in copyOf) schema.Area {
	if s.Restart && !in.stored && d.storing.Readable() {
		in = copyOf{true, max(d.startBank, 0)}
	}
	return d.areaOf(s, in)
}

// source returns the area to read in order to know what a write to an area of z will
// meet. After a change of bank, a live area holds what that bank has stored.
func (d *desired) source(z *schema.Zone, area schema.Area) schema.Area {
	if d.switches && z.Banked && !area.Stored {
		area = z.StoredArea(d.liveBank)
	}
	return ReadAt(d.model, schema.Cell{Area: area}).Area
}

// liveWant returns the want for the live value of s, or nil.
func (d *desired) liveWant(s *schema.Setting) *want { return d.slots[slot{s, s.Zone.LiveArea()}] }

// storedTwin returns the want for the stored value that goes with w, or nil.
func (d *desired) storedTwin(w *want) *want {
	if w.Setting.LiveOnly {
		return nil
	}
	return d.slots[slot{w.Setting, w.Setting.Zone.StoredArea(d.bankOf(w))}]
}

// bankOf returns the bank of a stored want, or the bank in use for a live one.
func (d *desired) bankOf(w *want) int {
	if w.copy.stored {
		return w.copy.bank
	}
	return max(d.liveBank, 0)
}
