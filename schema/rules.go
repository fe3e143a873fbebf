package schema

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// rule ties settings together. It is checked where one of them is declared
// and all of them are known.
type rule struct {
	settings []*Setting
	note     string
	// broken returns what is wrong, as a summary and a detail, or "".
	broken func(State) (string, string)
}

func addRule(r *rule) {
	for _, s := range r.settings {
		s.rules = append(s.rules, r)
	}
}

func atMostRule(low, high *Setting, margin int) *rule {
	limit := high.Path
	if margin != 0 {
		limit = fmt.Sprintf("%s minus %d", high.Path, margin)
	}
	return &rule{settings: []*Setting{low, high}, note: "At most " + limit + ".", broken: func(state State) (string, string) {
		a, _ := state(low)
		b, _ := state(high)
		if low.domain.size(low.join(a))+float64(margin) <= high.domain.size(high.join(b)) {
			return "", ""
		}
		return low.Path + " must be at most " + limit,
			fmt.Sprintf("They would be %s and %s.", low.Decode(a, state).HCL(), high.Decode(b, state).HCL())
	}}
}

// variantRule keeps a change of mode from leaving s outside its new range.
func variantRule(s *Setting) *rule {
	return &rule{settings: appendNew([]*Setting{s}, s.variantsWhen().settings()...), broken: func(state State) (string, string) {
		p, _ := state(s)
		if s.Legal(p, state) {
			return "", ""
		}
		return s.Path + " would be out of range", fmt.Sprintf("It is %s. %s", s.Decode(p, nil).HCL(), s.takes(s.domains(state)[0]))
	}}
}

func fitsRule(text, start *Setting) *rule {
	return &rule{settings: []*Setting{text, start}, broken: func(state State) (string, string) {
		p, _ := state(text)
		first, _ := state.raw(start)
		length := utf8.RuneCountInString(text.decodeText(p).text)
		if first+length <= len(text.Fields) {
			return "", ""
		}
		return text.Path + " runs past the end of its row",
			fmt.Sprintf("%d characters from column %d do not fit in %d columns.", length, first, len(text.Fields))
	}}
}

func neverRule(never condition, why string) *rule {
	return &rule{settings: never.settings(), broken: func(state State) (string, string) {
		if !never.holds(state) {
			return "", ""
		}
		return "the camera has no state in which " + never.String(), why
	}}
}

// sideStore is a change of mode at which the camera writes EEPROM by itself.
type sideStore struct{ from, to condition }

// SideStore reports whether going from one live state to another makes the
// camera write its EEPROM, and names the new state.
func (m *Model) SideStore(before, after State) (string, bool) {
	for _, side := range m.sideStores {
		if !side.from.rulesOut(before) && !side.to.holds(before) && side.to.holds(after) {
			return side.to.String(), true
		}
	}
	return "", false
}

// Related returns the settings whose values decide whether s is legal, has an
// effect or holds.
func (s *Setting) Related() []*Setting {
	related := slices.Clone(s.modes)
	for _, r := range s.rules {
		related = appendNew(related, r.settings...)
	}
	for _, side := range s.model.sideStores {
		if all := appendNew(side.from.settings(), side.to.settings()...); slices.Contains(all, s) || s == s.model.PinOverride {
			related = appendNew(related, all...)
		}
	}
	if s.model.canBePinned(s) || s.IsPin() || s == s.model.PinOverride {
		related = appendNew(appendNew(related, s.model.pins...), s.model.PinOverride)
	}
	return related
}

// Mates returns the other settings that go to the camera whenever s does,
// because they share a cell or a sequence that cannot be read.
func (s *Setting) Mates() []*Setting {
	if !s.WriteOnly || s.Overwritten {
		return nil
	}
	addresses := s.Addresses()
	if sequence := s.Zone.Sequence(addresses[0]); sequence != nil {
		addresses = nil
		for i := range sequence.Count {
			addresses = append(addresses, sequence.First+i)
		}
	}
	var mates []*Setting
	for _, address := range addresses {
		for _, other := range s.Zone.At(address) {
			if other != s && other.Run == nil {
				mates = appendNew(mates, other)
			}
		}
	}
	return mates
}

// Check returns what is wrong with declaring these settings, given the state
// that they leave. What state does not know is not held against them.
func Check(declared []*Setting, state State) []*Problem {
	var problems []*Problem
	checked := map[*rule]bool{}
	missed := map[*Setting]bool{}
	for _, s := range declared {
		if !s.Exists(state) {
			problems = append(problems, s.problem("does not exist in this mode", "It needs a state where %s.", s.onlyWhen).of(WrongMode))
			continue
		}
		for _, other := range s.needs(state) {
			if !missed[other] && !slices.Contains(declared, other) {
				missed[other] = true
				problems = append(problems, s.problem("needs "+other.Path+" declared too",
					"The %s cannot be asked for %s, and camform never guesses a value that a write depends on.", s.model.Name, other.Path).of(Incomplete))
			}
		}
		for _, r := range s.rules {
			unknown := func(s *Setting) bool { _, ok := state(s); return !ok }
			if checked[r] || slices.ContainsFunc(r.settings, unknown) {
				continue
			}
			checked[r] = true
			if summary, detail := r.broken(state); summary != "" {
				problems = append(problems, &Problem{Setting: s, Summary: summary, Detail: detail, Kind: BrokenRule})
			}
		}
	}
	return problems
}

// needs returns the unreadable settings without which s cannot be written.
func (s *Setting) needs(state State) []*Setting {
	var needs []*Setting
	for _, mode := range appendNew(s.onlyWhen.settings(), s.variantsWhen().settings()...) {
		if mode.WriteOnly {
			needs = append(needs, mode)
		}
	}
	if s.Transient() && s.Default != nil {
		return needs // its mates go with their defaults
	}
	for _, mate := range s.Mates() {
		if len(mate.onlyWhen) == 0 || mate.onlyWhen.holds(state) {
			needs = append(needs, mate)
		}
	}
	return needs
}
