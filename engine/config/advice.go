package config

// The warnings here follow from the declared values alone. A plan repeats them,
// and adds those that need the camera's own values.

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/schema"
)

// adviseOnSettings warns of declared settings that have no effect, and gives the model's own warnings.
func (k *checker) adviseOnSettings(c *Camera, views map[string]*view) {
	inUse := viewInUse(c.Model, views)
	for _, name := range slices.Sorted(maps.Keys(views)) {
		v := views[name]
		if name == "" && v != inUse {
			continue // the active bank's view has all of it, and may override its modes
		}
		for _, s := range v.settings {
			k.warnOfNoEffect(v.values[s].declared.Range, s, v.state)
		}
		for _, problem := range (schema.Intent{Declared: v.settings, State: v.state, Stored: !c.LiveOnly}).Warnings() {
			if value := v.values[problem.Setting]; value.pattern != nil { // a value that has an error needs no warning
				k.warnf(value.declared.Range, problem.Summary, "%s", problem.Detail)
			}
		}
	}
}

// adviseOnAction warns of a step whose action would do nothing in the declared mode.
func (k *checker) adviseOnAction(c *Camera, at hcl.Range, action *schema.Setting) {
	if len(action.EffectModes()) > 0 {
		k.warnOfNoEffect(at, action, viewInUse(c.Model, k.views(c.Model, c.Settings)).state)
	}
}

func (k *checker) warnOfNoEffect(at hcl.Range, s *schema.Setting, state schema.State) {
	if needs, idle := s.Idle(state); idle && s.Exists(state) {
		k.warnf(at, s.Path+" has no effect in the declared mode", "It needs a state where %s.", needs)
	}
}

// viewInUse returns the view of the bank that is declared active, or else that of the top level.
func viewInUse(m *schema.Model, views map[string]*view) *view {
	if selector, known := views[""].state(m.Selector); known && views[m.Banks[m.BankOf(selector)]] != nil {
		return views[m.Banks[m.BankOf(selector)]]
	}
	return views[""]
}
