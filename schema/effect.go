package schema

import (
	"fmt"
	"slices"
)

// Idle returns the condition that s needs to have an effect, in words, if
// state is known to miss it.
func (s *Setting) Idle(state State) (needs string, idle bool) {
	if !s.when.rulesOut(state) {
		return "", false
	}
	return s.when.String(), true
}

// EffectModes returns the settings that NoEffect looks at.
func (s *Setting) EffectModes() []*Setting {
	return appendNew(s.onlyWhen.settings(), s.when.settings()...)
}

// NoEffect returns a sentence that says why a setting or an action does nothing
// in state, and what it needs. It returns "" unless that is known.
func (s *Setting) NoEffect(state State) string {
	for _, c := range []condition{s.onlyWhen, s.when} {
		if c.rulesOut(state) {
			return fmt.Sprintf("%s has no effect while %s: it needs a state where %s.", s.Path, describeState(c.obstacles(state), state), c)
		}
	}
	return ""
}

// obstacles returns the settings that keep a condition from holding, by the
// alternative that has the fewest of them.
func (c condition) obstacles(state State) []*Setting {
	var fewest []*Setting
	for i, terms := range c {
		var failing []*Setting
		for _, t := range terms {
			if raw, known := state.raw(t.setting); known && !slices.Contains(t.raws, raw) {
				failing = append(failing, t.setting)
			}
		}
		if i == 0 || len(failing) < len(fewest) {
			fewest = failing
		}
	}
	return fewest
}

// describeState gives the values of some known settings, as in `gain.mode is "auto"`.
func describeState(settings []*Setting, state State) string {
	var parts []string
	for _, s := range settings {
		if p, known := state(s); known {
			parts = append(parts, s.Path+" is "+s.Decode(p, state).HCL())
		}
	}
	return listed(parts, "and")
}

// Detour says how s is written through an adapter that takes it only in some
// modes, as a CMA-D3 takes the DXC-990's white balance area only while white is
// tracked. If state is known to have another mode, it returns that setting and
// the value to give it meanwhile. Otherwise it returns nil.
func (s *Setting) Detour(state State) (mode *Setting, via Pattern) {
	if !s.adapterNeeds.rulesOut(state) {
		return nil, nil
	}
	needed := s.adapterNeeds[0][0]
	return needed.setting, needed.setting.split(needed.raws[0])
}
