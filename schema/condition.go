package schema

import (
	"slices"
	"strings"
)

// State returns the bits of a setting, or false where they are unknown.
// A nil State knows nothing.
type State func(*Setting) (Pattern, bool)

func (state State) raw(s *Setting) (int, bool) {
	if state == nil {
		return 0, false
	}
	p, ok := state(s)
	if !ok {
		return 0, false
	}
	return s.join(p), true
}

// condition holds if all terms of any of its alternatives do. An empty one never holds.
type condition [][]term

// term holds if a setting has one of some raw values.
type term struct {
	setting *Setting
	raws    []int
	// words stands for the list of values where they come from a comparison, as in "at least 51".
	words string
}

func (c condition) eval(state State) (holds, known bool) {
	known = true
	for _, terms := range c {
		failed, open := false, false
		for _, t := range terms {
			raw, ok := state.raw(t.setting)
			open = open || !ok
			failed = failed || ok && !slices.Contains(t.raws, raw)
		}
		if !failed && !open {
			return true, true
		}
		known = known && failed
	}
	return false, known
}

func (c condition) holds(state State) bool {
	holds, _ := c.eval(state)
	return holds
}

// rulesOut reports whether a condition is given and is known not to hold.
func (c condition) rulesOut(state State) bool {
	holds, known := c.eval(state)
	return len(c) > 0 && known && !holds
}

func (c condition) settings() []*Setting {
	var all []*Setting
	for _, terms := range c {
		for _, t := range terms {
			all = appendNew(all, t.setting)
		}
	}
	return all
}

// excludes reports whether both conditions are given and can never hold together.
func (c condition) excludes(other condition) bool {
	for _, mine := range c {
		for _, theirs := range other {
			if !slices.ContainsFunc(mine, func(a term) bool { return slices.ContainsFunc(theirs, a.contradicts) }) {
				return false
			}
		}
	}
	return len(c) > 0 && len(other) > 0
}

func (t term) contradicts(other term) bool {
	return t.setting == other.setting && !slices.ContainsFunc(t.raws, func(raw int) bool { return slices.Contains(other.raws, raw) })
}

func (c condition) String() string {
	var alternatives []string
	for _, terms := range c {
		var all []string
		for _, t := range terms {
			all = append(all, t.String())
		}
		alternatives = append(alternatives, strings.Join(all, " and "))
	}
	return strings.Join(alternatives, ", or ")
}

func (t term) String() string {
	if t.words != "" {
		return t.setting.Path + " is " + t.words
	}
	var values []string
	for _, raw := range t.raws {
		values = append(values, t.setting.domain.decode(raw).HCL())
	}
	return t.setting.Path + " is " + either(values)
}

func appendNew(list []*Setting, more ...*Setting) []*Setting {
	for _, s := range more {
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}

// Modes returns the settings that decide what s means or does. They are
// written before it.
func (s *Setting) Modes() []*Setting { return s.modes }

// Exists reports whether the setting's bits may have its meaning in state.
// Settings that share bits never exist together.
func (s *Setting) Exists(state State) bool { return !s.onlyWhen.rulesOut(state) }

// Moves reports whether the camera may change s by itself in state.
func (s *Setting) Moves(state State) bool {
	return s.Overwritten || len(s.moves) > 0 && !s.moves.rulesOut(state)
}

// Notes returns what a reference says of s besides its description and values.
func (s *Setting) Notes() []string {
	var notes []string
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	add(len(s.onlyWhen) > 0, "Exists only where "+s.onlyWhen.String()+".")
	add(len(s.when) > 0, "Has an effect only where "+s.when.String()+".")
	add(len(s.moves) > 0, "The camera moves it where "+s.moves.String()+".")
	add(s.Transient() && s.Run == nil, "Neither readable nor stored: every apply sends it.")
	add(s.WriteOnly && !s.LiveOnly && s.Run == nil, "Cannot be read.")
	add(s.LiveOnly && !s.WriteOnly && s.Run == nil, "Never stored.")
	add(s.Restart, "Takes effect after a power cycle.")
	add(s.Run != nil && s.Run.Stores, "Writes EEPROM.")
	add(s.Run != nil && s.Run.Discards, "Discards settings.")
	for _, r := range s.rules {
		add(r.note != "" && r.settings[0] == s, r.note)
	}
	return notes
}
