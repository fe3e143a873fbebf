package engine

import (
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// reversal returns the declarations that undo the run, and warnings.
func (r *pastRun) reversal() ([]config.Setting, []string) {
	m := r.via.Camera.Model
	// Going back to another bank reloads its live values, so the run's do not count.
	oldBank := -1
	for _, c := range r.Changes {
		if s := m.Setting(c.Setting); s != nil && s == m.Selector && !s.WriteOnly && wasSent(c) && c.Target == string(config.Live) && s.Legal(c.Before, nil) {
			oldBank = m.BankOf(c.Before)
		}
	}
	var settings []config.Setting
	var lost []string
	for _, c := range r.Changes {
		s := m.Setting(c.Setting)
		if s == nil || s.Run != nil || !wasSent(c) {
			continue
		}
		bank, _ := m.Bank(c.Bank)
		switch stored := c.Target == string(config.Stored); {
		case !s.Legal(c.Before, nil) && (c.Before == nil || !s.WriteOnly):
			lost = append(lost, s.Path)
		case s.WriteOnly:
		case stored:
			settings = append(settings, only(m, s, s.Zone.StoredArea(bank), c.Before))
			if s.Zone.Banked && bank == oldBank {
				settings = append(settings, only(m, s, s.Zone.LiveArea(), c.Before))
			}
		case oldBank < 0 || !s.Zone.Banked:
			settings = append(settings, only(m, s, s.Zone.LiveArea(), c.Before))
		}
	}
	var notes []string
	if len(lost) > 0 {
		slices.Sort(lost)
		notes = append(notes, "An earlier value of these is unknown or not legal, and is not put back: "+strings.Join(slices.Compact(lost), ", ")+".")
	}
	return append(settings, r.unreadableReversal()...), notes
}

// unreadableReversal declares the write-only settings as they were recorded
// before the run. It goes by their bits, since an earlier mode gave those
// another meaning, and it takes along those that share their frames.
func (r *pastRun) unreadableReversal() []config.Setting {
	m := r.via.Camera.Model
	before, active, changed := r.unreadableBefore()
	if !changed {
		return nil
	}
	var settings []config.Setting
	if s := m.Selector; s != nil && s.WriteOnly {
		p, known := before.Recall(s, s.Zone.StoredArea(0))
		if !known {
			p = m.SelectorFor(active)
		}
		settings = append(settings, config.Setting{Path: s.Path, Value: s.Exact(p)})
	}
	for bank := range max(len(m.Banks), 1) {
		state := func(s *schema.Setting) (schema.Pattern, bool) { return before.Recall(s, s.Zone.StoredArea(bank)) }
		declared := slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
			p, known := state(s)
			return !known || s == m.Selector || !s.Exists(state) || !s.Legal(p, state)
		})
		for problems := schema.Check(declared, state); len(problems) > 0; problems = schema.Check(declared, state) {
			declared = slices.DeleteFunc(declared, func(s *schema.Setting) bool { return s == problems[0].Setting })
		}
		for _, s := range declared {
			p, _ := state(s)
			setting := only(m, s, s.Zone.StoredArea(bank), p)
			setting.Only = ""
			settings = append(settings, setting)
		}
	}
	return settings
}

// unreadableBefore returns the write-only bits before the run, and its bank.
func (r *pastRun) unreadableBefore() (before planner.Memos, active int, changed bool) {
	camera := r.via.Camera
	m, before := camera.Model, planner.Memos{}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s == m.Selector {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				active = m.BankOf(p)
			}
		}
	}
	areaOf := func(s *schema.Setting, name string) schema.Area {
		bank, named := m.Bank(name)
		if !named && s != m.Selector {
			bank = active
		}
		return s.Zone.StoredArea(bank)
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
			if before.Forget(s, areaOf(s, c.Bank)); len(c.Before) == len(s.Fields) && wasSent(c) {
				before.Remember(s, areaOf(s, c.Bank), c.Before)
				changed = true
			}
		}
	}
	return before, active, changed
}
