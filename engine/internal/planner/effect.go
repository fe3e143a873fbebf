package planner

import (
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// EffectNeeds returns the live cells to read before NoEffect is asked about a setting or an action.
func EffectNeeds(s *schema.Setting) []schema.Cell {
	needs := cellSet{}
	for _, mode := range s.EffectModes() {
		if !mode.WriteOnly {
			needs.add(mode, mode.Zone.LiveArea())
		}
	}
	return needs.cells()
}

// NoEffect returns a sentence that says why a setting or an action does nothing in
// the camera's present mode, or "". A DXC-990's modes cannot be read, so they are
// taken from sent: the settings that this camera is known to have been sent, the
// later of two winning. A mode that is not known is held against nothing.
func NoEffect(m *schema.Model, s *schema.Setting, memory schema.Memory, sent []config.Setting) string {
	return s.NoEffect(sentState(m, memory, sent))
}

// sentState is the live state, with the values of sent for what cannot be read.
func sentState(m *schema.Model, memory schema.Memory, sent []config.Setting) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) {
		if !s.WriteOnly {
			return s.Read(memory, s.Zone.LiveArea())
		}
		value := lastSent(m, s, sent)
		if value.IsZero() {
			return nil, false
		}
		p, err := s.Encode(value, nil)
		return p, err == nil
	}
}

// lastSent returns the live value of s among settings, if it has one there. That
// of the active bank wins over one outside the banks.
func lastSent(m *schema.Model, s *schema.Setting, settings []config.Setting) (last schema.Value) {
	active := ""
	for _, declared := range settings {
		if m.Selector != nil && m.Setting(declared.Path) == m.Selector {
			if p, err := m.Selector.Encode(declared.Value, nil); err == nil {
				active = m.Banks[m.BankOf(p)]
			}
		}
	}
	for _, bank := range []string{"", active} {
		for _, declared := range settings {
			if declared.Bank == bank && declared.Only != config.Stored && m.Setting(declared.Path) == s {
				last = declared.Value
			}
		}
	}
	return last
}
