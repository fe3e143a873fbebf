package planner

import (
	"errors"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// ErrWouldStore refuses a live-only plan at which the camera would store by itself.
var ErrWouldStore = errors.New("the camera writes its EEPROM")

// Trial is what a plan must know besides, when values are tried live on a
// connection that stays open. The zero Trial is that of every other plan.
type Trial struct {
	// Holds keeps an SS-11RM's controller stopped, so that the values that it overwrites can be tried too.
	Holds bool
	// MayStore allows a change at which the camera writes its EEPROM by itself.
	MayStore bool
	// Adjusting says that the adjustment which the ledger has as unfinished is the one under way.
	Adjusting bool
	// PinsGave are the values that an SS-11RM's pins gave before this connection overrode them.
	PinsGave map[*schema.Setting]schema.Pattern
	// Sent are the unreadable values that this connection has sent.
	Sent []config.Setting
}

// Complete returns settings with the unreadable ones that they need: a DXC-990's
// other half of a command, a mode that gives a value its meaning, or the rest of the
// on-screen text. Those come from sent, or else from the camera's declarations.
func Complete(camera *config.Camera, settings, sent []config.Setting) []config.Setting {
	m, all := camera.Model, slices.Clone(settings)
	for i := 0; i < len(all); i++ {
		s := m.Setting(all[i].Path)
		for _, other := range slices.Concat(s.Mates(), s.Related()) {
			if !other.WriteOnly || other.Overwritten || slices.ContainsFunc(all, func(d config.Setting) bool { return d.Path == other.Path }) {
				continue
			}
			if value := lastSent(m, other, sent); !value.IsZero() {
				all = append(all, config.Setting{Path: other.Path, Value: value})
			} else if value := lastSent(m, other, camera.Settings); !value.IsZero() {
				all = append(all, config.Setting{Path: other.Path, Value: value})
			}
		}
	}
	// Keep only those without which the model's rules would object more.
	for i := len(all) - 1; i >= len(settings); i-- {
		s, fewer := m.Setting(all[i].Path), slices.Delete(slices.Clone(all), i, i+1)
		if !s.Transient() && objections(m, fewer) <= objections(m, all) {
			all = fewer
		}
	}
	return all
}

func objections(m *schema.Model, settings []config.Setting) int {
	declared := make([]*schema.Setting, len(settings))
	for i, d := range settings {
		declared[i] = m.Setting(d.Path)
	}
	return len(schema.Check(declared, sentState(m, nil, settings)))
}

// StoresOnReturn reports whether the camera would write its EEPROM by itself on
// going back to memory after the plan's live changes, and names that state.
func (p *Plan) StoresOnReturn(m *schema.Model, memory schema.Memory) (string, bool) {
	after := maps.Clone(memory)
	for _, step := range p.Steps {
		for _, g := range step.Goals {
			g.Setting.Write(after, g.Area, g.Pattern)
		}
	}
	return m.SideStore(liveState(after), func(s *schema.Setting) (schema.Pattern, bool) { return s.Read(memory, s.Zone.LiveArea()) })
}

// PinsGive returns the values that the pins are seen to give, or nil while they are overridden.
func PinsGive(m *schema.Model, memory schema.Memory) map[*schema.Setting]schema.Pattern {
	now := liveState(memory)
	for _, control := range []*schema.Setting{m.PinOverride, m.Hold} {
		if control == nil {
			return nil
		}
		if p, _ := now(control); !slices.Equal(p, schema.Pattern{0}) {
			return nil
		}
	}
	given := map[*schema.Setting]schema.Pattern{}
	for _, s := range m.Settings {
		if value, known := now(s); known && s.Pin(now) != nil {
			given[s] = value
		}
	}
	return given
}
