// Package review lists and compares the settings of configurations and backups. It opens no port.
package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Camera is what a configuration declares for one camera, or what a backup holds of it.
type Camera struct {
	config.Camera
	// Values are sorted by setting.
	Values []Value
	// Saved says that it comes from a backup, and Fingerprint is then that of its unit.
	Saved       bool
	Fingerprint string
}

// Place tells the values of one camera apart.
type Place struct {
	Setting string `json:"setting"`
	Bank    string `json:"bank,omitempty"`
	// Target is set in a backup, which has a live and a stored copy.
	Target config.Target `json:"target,omitempty"`
}

func (p Place) compare(other Place) int {
	return cmp.Or(natural.Compare(p.Setting, other.Setting), cmp.Compare(p.Target, other.Target), natural.Compare(p.Bank, other.Bank))
}

// Origin is where a value is declared.
type Origin struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Profile string `json:"profile,omitempty"`
}

// Value is one setting in one place.
type Value struct {
	Place
	// Value is the camera's step, spelled as it was typed where it can be.
	Value schema.Value `json:"value"`
	Origin
	// PerUnit says that Value is the text of an expression, which waits for a serial number.
	PerUnit bool `json:"per_unit,omitempty"`

	setting *schema.Setting
	typed   schema.Value
	// bits is nil where the value cannot be encoded. state has the modes that give the bits their meaning.
	bits  schema.Pattern
	state schema.State
	// byMode has the bits for each mode, where these differ and the mode is not declared.
	byMode []schema.Pattern
}

// meaning returns the one spelling of the value that all of its spellings lead to.
func (v Value) meaning() string {
	switch {
	case v.bits == nil:
		return v.Value.HCL()
	case v.byMode != nil:
		return fmt.Sprint(v.byMode)
	}
	return v.setting.Decode(v.bits, v.state).HCL()
}

// encode works out the bits of the typed value under some modes.
func (v *Value) encode(state schema.State) {
	if v.setting == nil || v.PerUnit {
		return
	}
	each := v.setting.EncodeEach(v.typed, state)
	v.Value, v.state, v.bits, v.byMode = v.typed, state, nil, nil
	if i := slices.IndexFunc(each, func(p schema.Pattern) bool { return p != nil }); i >= 0 {
		v.bits = each[i]
	}
	if slices.ContainsFunc(each, func(p schema.Pattern) bool { return !slices.Equal(p, v.bits) }) {
		v.byMode = each
	}
	if v.bits != nil && v.byMode == nil && (len(each) == 1 || !strings.HasPrefix(v.typed.String(), "raw(")) {
		v.Value = v.setting.Spell(v.bits, state, v.typed)
	}
}

// Declared returns the cameras of a configuration.
func Declared(cameras []config.Camera) []Camera {
	all := make([]Camera, len(cameras))
	shared := map[*config.Setting][]Value{} // cameras that add nothing to their profile share one slice
	for i, c := range cameras {
		var first *config.Setting
		if len(c.Settings) > 0 {
			first = &c.Settings[0]
		}
		if first == nil || shared[first] == nil {
			shared[first] = valuesOf(c)
		}
		all[i] = Camera{Camera: c, Values: shared[first]}
	}
	return all
}

func valuesOf(c config.Camera) []Value {
	values := make([]Value, 0, len(c.Settings)+len(c.PerUnit))
	index := map[Place]int{}
	for i, s := range slices.Concat(c.PerUnit, c.Settings) {
		v := Value{
			Place: Place{s.Path, s.Bank, s.Only}, Value: s.Value, Origin: Origin{s.Range.Filename, s.Range.Start.Line, s.Profile},
			PerUnit: i < len(c.PerUnit), setting: c.Model.Setting(s.Path), typed: s.Value,
		}
		// The settings also hold what a stand-in serial number has made of the expressions.
		if _, standIn := index[v.Place]; !standIn {
			v.encode(nil)
			index[v.Place], values = len(values), append(values, v)
		}
	}
	modes := map[Place]schema.Pattern{}
	for _, v := range values {
		modes[v.Place] = v.bits
	}
	for i, v := range values {
		if v.setting != nil && len(v.setting.Modes()) > 0 {
			values[i].encode(declaredState(c.Model, modes, v.Place))
		}
	}
	slices.SortFunc(values, func(a, b Value) int { return a.compare(b.Place) })
	return values
}

// declaredState returns the modes that hold for a declaration. A bank sees
// what all banks share, and all the rest too if it is the active one.
func declaredState(m *schema.Model, declared map[Place]schema.Pattern, at Place) schema.State {
	return func(mode *schema.Setting) (schema.Pattern, bool) {
		bits := declared[Place{mode.Path, at.Bank, at.Target}]
		if bits == nil && at.Bank != "" && (!mode.Zone.Banked || at.Bank == bankOf(m, declared[Place{Setting: m.Selector.Path}])) {
			bits = declared[Place{mode.Path, "", at.Target}]
		}
		return bits, bits != nil
	}
}

// bankOf returns the bank that a value of the selector picks, or "" for no value.
func bankOf(m *schema.Model, selector schema.Pattern) string {
	if selector == nil {
		return ""
	}
	return m.Banks[m.BankOf(selector)]
}

// Saved returns the cameras of a backup.
func Saved(backup *engine.Backup) []Camera {
	all := make([]Camera, len(backup.Cameras))
	for i, saved := range backup.Cameras {
		model, contents := saved.Contents()
		values := make([]Value, len(contents))
		for j, c := range contents {
			values[j] = Value{Place: Place{c.Setting.Path, c.Bank, c.Target}, setting: c.Setting, bits: c.Bits, state: c.State}
			values[j].Value = c.Setting.Decode(c.Bits, c.State)
		}
		slices.SortFunc(values, func(a, b Value) int { return a.compare(b.Place) })
		camera := config.Camera{Name: saved.Name, Model: model, Port: saved.Port, Unit: saved.Unit}
		all[i] = Camera{Camera: camera, Values: values, Saved: true, Fingerprint: saved.Fingerprint}
	}
	return all
}

// find returns the value in a place, or nil.
func (c *Camera) find(at Place) *Value {
	if i, found := slices.BinarySearchFunc(c.Values, at, func(v Value, at Place) int { return v.compare(at) }); found {
		return &c.Values[i]
	}
	return nil
}
