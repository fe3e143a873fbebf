package putback

import (
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/schema"
)

// undoUnreadable declares the write-only settings as the ledger had them before
// the run. It works on bits, not on settings: on a DXC-990 the bits that the run
// wrote as gain.max were gain.fixed under the earlier mode. A setting is
// incomplete if it cannot be sent without another whose earlier value is unknown.
func (r *Run) undoUnreadable() (settings []config.Setting, incomplete []string) {
	m := r.Notes.Camera.Model
	before, changed := r.unreadableBefore()
	if !changed {
		return nil, nil
	}
	if s := m.Selector; s != nil && s.WriteOnly {
		p, known := before.Recall(s, s.Zone.StoredArea(0))
		if !known {
			p = m.SelectorFor(planner.DeclaredBank(&r.Notes.Camera, ""))
		}
		settings = append(settings, config.Setting{Path: s.Path, Value: s.Exact(p)})
	}
	for bank := range max(len(m.Banks), 1) {
		state := func(s *schema.Setting) (schema.Pattern, bool) { return before.Recall(s, s.Zone.StoredArea(bank)) }
		touched := r.touched(bank)
		declared := slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
			p, known := state(s)
			return !known || !slices.Contains(touched, s) || s == m.Selector || !s.Exists(state) || !s.Legal(p, state)
		})
		for problems := schema.Check(declared, state); len(problems) > 0; problems = schema.Check(declared, state) {
			declared = slices.DeleteFunc(declared, func(s *schema.Setting) bool { return s == problems[0].Setting })
			incomplete = append(incomplete, problems[0].Setting.Path)
		}
		for _, s := range declared {
			p, _ := state(s)
			setting := only(m, s, s.Zone.StoredArea(bank), p)
			setting.Only = ""
			settings = append(settings, setting)
		}
	}
	return settings, incomplete
}

// touched returns the write-only settings that the run stored in a bank, and
// those that cannot go to the camera without them.
func (r *Run) touched(bank int) []*schema.Setting {
	m := r.Notes.Camera.Model
	var touched []*schema.Setting
	for _, c := range r.Changes {
		in, _ := m.Bank(c.Bank)
		if s := m.Setting(c.Setting); s != nil && s.WriteOnly && c.Target == string(config.Stored) && in == bank && unit.WasSent(c) {
			touched = append(touched, s)
		}
	}
	for i := 0; i < len(touched); i++ {
		s := touched[i]
		companions := append(s.Mates(), s.Related()...)
		for _, other := range m.Settings {
			if other.WriteOnly && !slices.Contains(touched, other) && (slices.Contains(companions, other) || slices.Contains(other.Modes(), s)) {
				touched = append(touched, other)
			}
		}
	}
	return touched
}

// unreadableBefore returns the write-only bits before the run, and whether it changed any that were known.
func (r *Run) unreadableBefore() (before unit.Memos, changed bool) {
	camera := &r.Notes.Camera
	m, before := camera.Model, unit.Memos{}
	areaOf := func(s *schema.Setting, bank string) schema.Area {
		if s == m.Selector {
			return s.Zone.StoredArea(0)
		}
		return s.Zone.StoredArea(planner.DeclaredBank(camera, bank))
	}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s.WriteOnly && !s.LiveOnly {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				before.Remember(s, areaOf(s, declared.Bank), p)
			}
		}
	}
	for _, c := range r.Changes {
		if s := m.Setting(c.Setting); s != nil && s.WriteOnly && c.Target == string(config.Stored) {
			if before.Forget(s, areaOf(s, c.Bank)); len(c.Before) == len(s.Fields) && unit.WasSent(c) {
				before.Remember(s, areaOf(s, c.Bank), c.Before)
				changed = true
			}
		}
	}
	for _, mate := range r.Notes.Mates {
		if s := m.Setting(mate.Setting); s != nil && len(mate.Before) == len(s.Fields) {
			before.Remember(s, s.Zone.StoredArea(mate.Bank), mate.Before)
		}
	}
	return before, changed
}
