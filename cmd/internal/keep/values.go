package keep

import (
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Values holds what is known of one camera's settings. A missing or zero value is unknown.
type Values map[*schema.Setting]schema.Value

// State is a schema.State.
func (v Values) State(s *schema.Setting) (schema.Pattern, bool) {
	if v[s].IsZero() {
		return nil, false
	}
	p, err := s.Encode(v[s], nil)
	return p, err == nil
}

// Same reports whether a and b are two spellings of one known value of s, in the modes that v holds.
func (v Values) Same(s *schema.Setting, a, b schema.Value) bool {
	if a.IsZero() || b.IsZero() {
		return false
	}
	if a == b {
		return true
	}
	p, errA := s.Encode(a, v.State)
	q, errB := s.Encode(b, v.State)
	return errA == nil && errB == nil && slices.Equal(p, q)
}

// Spell returns a value of s in the manner of another, such as 1/250s for the camera's 3.99ms.
// Without another, it takes the manner of the factory's value.
func (v Values) Spell(s *schema.Setting, value, like schema.Value) schema.Value {
	if like.IsZero() && s.Default != nil {
		like = s.Decode(s.Default, v.State)
	}
	if p, err := s.Encode(value, v.State); err == nil && !value.IsZero() {
		return s.Spell(p, v.State, like)
	}
	return value
}

// Declarations returns the declaration that decides each live value of a camera.
// One in the block of the bank in use wins over one outside any bank. That bank
// is the one that live says, or else the declared one.
func Declarations(camera *config.Camera, live Values) map[*schema.Setting]config.Setting {
	m := camera.Model
	found := map[*schema.Setting]config.Setting{}
	for _, d := range camera.Settings {
		if d.Bank == "" {
			found[m.Setting(d.Path)] = d
		}
	}
	selector, known := live.State(m.Selector)
	if !known {
		selector, known = Values{m.Selector: found[m.Selector].Value}.State(m.Selector)
	}
	for _, d := range camera.Settings {
		if bank, named := m.Bank(d.Bank); named && known && bank == m.BankOf(selector) {
			found[m.Setting(d.Path)] = d
		}
	}
	return found
}

// Declared returns the values of Declarations.
func Declared(camera *config.Camera, live Values) Values {
	values := Values{}
	for s, d := range Declarations(camera, live) {
		values[s] = d.Value
	}
	return values
}

// Paths returns the paths of settings.
func Paths(settings []*schema.Setting) []string {
	paths := make([]string, len(settings))
	for i, s := range settings {
		paths[i] = s.Path
	}
	return paths
}
