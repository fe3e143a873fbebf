package conformance

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// placed is a declared value in one of the areas that it must reach.
type placed struct {
	setting *schema.Setting
	area    schema.Area
	value   schema.Value
}

// place says where declarations belong in a camera that an apply has left as
// memory shows it. It restates the promise, apart from the planner.
func (r *rig) place(settings []config.Setting, memory schema.Memory) []placed {
	liveBank, startBank := r.bank(memory, false), r.bank(memory, true)
	var all []placed
	add := func(s *schema.Setting, area schema.Area, value schema.Value) {
		all = slices.DeleteFunc(all, func(p placed) bool { return p.setting == s && p.area == area })
		all = append(all, placed{s, area, value})
	}
	for _, inBank := range []bool{false, true} {
		for _, d := range settings {
			s := r.model.Setting(d.Path)
			if (d.Bank != "") != inBank || s.Zone.Name == "display" {
				continue
			}
			bank := startBank
			if inBank {
				bank, _ = r.model.Bank(d.Bank)
			}
			if !inBank || bank == liveBank {
				add(s, s.Zone.LiveArea(), d.Value)
			}
			if !s.LiveOnly && !r.camera.LiveOnly {
				add(s, r.area(s, true, bank), d.Value)
			}
		}
	}
	return all
}

func (r *rig) holds(p placed, memory schema.Memory) bool {
	got, _ := p.setting.Read(memory, p.area)
	want, err := p.setting.Encode(p.value, r.state(memory, p.area.Stored || r.model.Store == schema.StoreSeparate, p.area.Bank))
	return err == nil && slices.Equal(got, want)
}

// missing returns the declared values that the simulator's own memory lacks.
func (r *rig) missing(settings []config.Setting, memory schema.Memory, powerCycled bool) []string {
	var missing []string
	live := r.state(memory, false, 0)
	for _, p := range r.place(settings, memory) {
		s := p.setting
		excused := !p.area.Stored && (s.Moves(live) || powerCycled && (s.LiveOnly || s.Pin(live) != nil) ||
			s.Pin(live) != nil && slices.ContainsFunc(settings, func(d config.Setting) bool { return d.Path == r.model.PinOverride.Path }))
		if !excused && !r.holds(p, memory) {
			got, _ := s.Read(memory, p.area)
			missing = append(missing, fmt.Sprintf("%s in %+v is %v, not %s", s.Path, p.area, got, p.value))
		}
	}
	return missing
}

// falseClaims returns the changes that a result calls applied and that are not.
func (r *rig) falseClaims(result engine.CameraPlan, memory schema.Memory) []string {
	var claims []string
	for _, c := range result.Changes {
		s := r.model.Setting(c.Setting)
		bank, _ := r.model.Bank(c.Bank)
		if c.Outcome == engine.OutcomeApplied && !r.holds(placed{s, r.area(s, c.Target == config.Stored, bank), c.To}, memory) {
			claims = append(claims, fmt.Sprintf("%s %s", c.Target, c.Setting))
		}
	}
	return claims
}

// falsePass returns what a successful result vouches for and the camera lacks:
// now, or after the power cycle that this gives it if cycle is set.
func (r *rig) falsePass(result engine.CameraPlan, settings []config.Setting, cycle bool) []string {
	memory := r.memory()
	if cycle {
		settings = afterPowerCycle(r, settings, memory)
		r.sim.PowerCycle()
		memory = r.memory()
	}
	var wrong []string
	for _, p := range r.place(settings, memory) {
		s := p.setting
		lasts := !cycle || !s.LiveOnly && !r.camera.LiveOnly
		if r.storedUnknown && !s.WriteOnly && (cycle || p.area.Stored) {
			continue
		}
		if p.area.Stored && s.Pin(r.state(memory, false, 0)) != nil {
			continue // DIP switches replace this stored value, so what counts is the live one after a power cycle
		}
		// The camera's own movement hides a live value. Then the stored one must be right.
		hidden := !p.area.Stored && s.Moves(r.state(memory, false, 0)) && !s.LiveOnly && !r.camera.LiveOnly
		if lasts && !hidden && !slices.Contains(result.Unverified, s.Path) && !r.holds(p, memory) {
			wrong = append(wrong, fmt.Sprintf("%s, but %s in %+v is not %s (power cycled: %t)", result.Status, s.Path, p.area, p.value, cycle))
		}
	}
	return wrong
}

// strays returns the cells in which an undeclared bit differs between two memories.
func (r *rig) strays(settings []config.Setting, before, after schema.Memory) []string {
	free := map[schema.Cell]uint16{}
	for _, p := range r.place(settings, after) {
		for _, f := range p.setting.Fields {
			free[schema.Cell{Area: p.area, Address: f.Address}] |= f.Mask
		}
	}
	// Selecting a bank reloads the live zones from it.
	selector := r.model.Selector
	switched := selector != nil && !same(selector, selector.Zone.LiveArea(), before, after)
	liveBank := r.bank(after, false)
	var strays []string
	cells := r.touched
	if switched {
		cells = maps.Clone(r.factory.reloaded)
		maps.Copy(cells, r.touched)
	}
	for cell := range cells {
		old, _ := r.cell(before, cell)
		value, _ := r.cell(after, cell)
		if old == value && !switched {
			continue
		}
		z := r.model.Zone(cell.Zone)
		// An SS-11RM keeps its white balance of the moment in CAT9, and that of a push in CAT5.
		if z == nil || z.Name == "cat9" && !cell.Stored && cell.Address >= 5 && cell.Address <= 7 || z.Name == "cat5" && (cell.Address == 9 || cell.Address == 10) {
			continue
		}
		if loaded, inBank := r.cell(before, schema.Cell{Area: z.StoredArea(liveBank), Address: cell.Address}); switched && z.Banked && !cell.Stored && inBank {
			old = loaded
		}
		moved := (old ^ value) &^ free[cell]
		for _, s := range z.At(cell.Address) {
			if !cell.Stored && (s.Moves(nil) || s == r.model.PinOverride) || s.Pin(r.state(before, false, 0)) != nil || r.sideEffect(s, cell.Area, settings, after) {
				moved &^= s.Mask(cell.Address)
			}
		}
		if moved != 0 {
			strays = append(strays, fmt.Sprintf("%+v: %02X -> %02X", cell, old, value))
		}
	}
	return strays
}

// sideEffect reports whether an undeclared setting may change along with a declared one.
func (r *rig) sideEffect(s *schema.Setting, area schema.Area, settings []config.Setting, after schema.Memory) bool {
	declares := func(is func(*schema.Setting) bool) bool {
		return slices.ContainsFunc(settings, func(d config.Setting) bool { return is(r.model.Setting(d.Path)) })
	}
	if declares(func(other *schema.Setting) bool { return slices.Contains(s.Mates(), other) }) {
		return !s.Exists(r.state(after, area.Stored, area.Bank)) // bits that no setting has in the new mode are sent as zero
	}
	return s.Pin(r.state(after, false, 0)) != nil && declares((*schema.Setting).IsPin)
}

// refusedInThisMode reports whether a DXC-990 has answered MERR, to a command that its present mode lacks.
func (r *rig) refusedInThisMode(err error) bool {
	return r.model.Driver == "dxc" && errors.Is(err, drivers.ErrRefused)
}

// reachable leaves out what cannot be set without storing: the values that an
// SS-11RM's controller overwrites, and a DXC-990's file.
func (r *rig) reachable(settings []config.Setting) []config.Setting {
	return slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool {
		s := r.model.Setting(d.Path)
		return r.camera.LiveOnly && (s.Overwritten || s == r.model.Selector && s.WriteOnly)
	})
}
