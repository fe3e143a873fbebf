package schema

import (
	"fmt"
	"maps"
	"math/bits"
	"slices"
)

// A pin setting holds an address, then a zone number, then a pattern number.
const (
	pinAddressBits = 5
	pinZoneBits    = 3
	pinPatternBits = 5
)

// aimPins gives the pin settings their values: one name for each plain setting
// that a pattern covers exactly, and "path:N" for bit N of a setting with
// named values. Nothing else can be a target, so a pin cannot pass the guards.
func (m *Model) aimPins(patterns []int) {
	m.pinPatterns = patterns
	names := map[int]name{}
	aim := func(s *Setting, f Field, text string, replace bool) {
		pattern := slices.Index(patterns, int(f.Mask))
		if pattern < 0 || f.Address >= 1<<pinAddressBits {
			return
		}
		raw := f.Address | s.Zone.Live<<pinAddressBits | pattern<<(pinAddressBits+pinZoneBits)
		if _, taken := names[raw]; !taken || replace {
			names[raw] = name{text: text, raw: raw}
		}
	}
	for _, s := range m.Settings {
		// A pin can set its target to zero, so that has to be harmless.
		if !m.canBePinned(s) || s.IsText() || !s.domain.legal(0) {
			continue
		}
		if len(s.Fields) == 1 {
			aim(s, s.Fields[0], s.Path, true)
		}
		if len(s.domain.names) == 0 {
			continue
		}
		n := 0
		for _, f := range s.Fields {
			for rest := f.Mask; rest != 0; rest &= rest - 1 {
				aim(s, Field{f.Address, 1 << bits.TrailingZeros16(rest)}, fmt.Sprintf("%s:%d", s.Path, n), false)
				n++
			}
		}
	}
	targets := slices.SortedFunc(maps.Values(names), byRaw)
	for _, pin := range m.pins {
		pin.domain = &domain{width: pin.width(), names: targets}
	}
}

func (m *Model) canBePinned(s *Setting) bool {
	return len(m.pins) > 0 && s.Access == Plain && !s.WriteOnly && !s.LiveOnly &&
		s.Zone.Live < 1<<pinZoneBits && !s.IsPin()
}

// Pin returns the setting of an input pin that drives bits of s in state, or nil.
func (s *Setting) Pin(state State) *Setting {
	for _, pin := range s.model.pins {
		raw, known := state.raw(pin)
		address, zone, pattern := raw%(1<<pinAddressBits), raw>>pinAddressBits%(1<<pinZoneBits), raw>>(pinAddressBits+pinZoneBits)
		if masks := s.model.pinPatterns; known && zone == s.Zone.Live && pattern < len(masks) && int(s.Mask(address))&masks[pattern] != 0 {
			return pin
		}
	}
	return nil
}

// IsPin reports whether s says what an input pin drives.
func (s *Setting) IsPin() bool { return slices.Contains(s.model.pins, s) }
