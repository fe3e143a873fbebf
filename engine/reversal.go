package engine

import (
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// recordedMate is what the ledger held for a setting before a run. An earlier
// mode cannot be sent again without it.
type recordedMate struct {
	Setting string         `json:"setting"`
	Bank    int            `json:"bank"`
	Before  schema.Pattern `json:"before"`
}

func (j *job) recordedMates() []recordedMate {
	var mates []recordedMate
	for _, c := range j.planned.Changes {
		if !c.Area.Stored || c.Before == nil {
			continue
		}
		for _, mate := range c.Setting.Mates() {
			if p, known := j.memos.Recall(mate, c.Area); known {
				mates = append(mates, recordedMate{mate.Path, c.Area.Bank, p})
			}
		}
	}
	return mates
}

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
	unreadable, incomplete := r.unreadableReversal()
	var notes []string
	if lost = append(lost, incomplete...); len(lost) > 0 {
		slices.Sort(lost)
		notes = append(notes, "An earlier value of these is unknown or not legal, and is not put back: "+strings.Join(slices.Compact(lost), ", ")+".")
	}
	return append(settings, unreadable...), notes
}

// unreadableReversal declares the write-only settings as they were recorded
// before the run. It goes by their bits, since an earlier mode gave those
// another meaning, and it takes along those that share their frames.
// Those that cannot go back for want of another's value are incomplete.
func (r *pastRun) unreadableReversal() (settings []config.Setting, incomplete []string) {
	m := r.via.Camera.Model
	before, changed := r.unreadableBefore()
	if !changed {
		return nil, nil
	}
	if s := m.Selector; s != nil && s.WriteOnly {
		p, known := before.Recall(s, s.Zone.StoredArea(0))
		if !known {
			p = m.SelectorFor(bankOf(&r.via.Camera, ""))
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
func (r *pastRun) touched(bank int) []*schema.Setting {
	m := r.via.Camera.Model
	var touched []*schema.Setting
	for _, c := range r.Changes {
		in, _ := m.Bank(c.Bank)
		if s := m.Setting(c.Setting); s != nil && s.WriteOnly && c.Target == string(config.Stored) && in == bank && wasSent(c) {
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

// unreadableBefore returns the write-only bits before the run.
func (r *pastRun) unreadableBefore() (before planner.Memos, changed bool) {
	camera := &r.via.Camera
	m, before := camera.Model, planner.Memos{}
	areaOf := func(s *schema.Setting, bank string) schema.Area {
		if s == m.Selector {
			return s.Zone.StoredArea(0)
		}
		return s.Zone.StoredArea(bankOf(camera, bank))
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
	for _, mate := range r.via.Mates {
		if s := m.Setting(mate.Setting); s != nil && len(mate.Before) == len(s.Fields) {
			before.Remember(s, s.Zone.StoredArea(mate.Bank), mate.Before)
		}
	}
	return before, changed
}
