package schema

import "slices"

// Choices returns the values to offer to someone who types the setting, for the
// modes that state allows: the ends of each range or scale, and every name. A text has none.
func (s *Setting) Choices(state State) []Value {
	var choices []Value
	add := func(v Value) {
		if !slices.Contains(choices, v) {
			choices = append(choices, v)
		}
	}
	for _, d := range s.domains(state) {
		if d.boolean {
			add(Bool(true))
			add(Bool(false))
		}
		for _, r := range d.ranges {
			add(Number(float64(r[0])))
			add(Number(float64(r[1])))
		}
		for _, n := range d.names {
			add(d.decode(n.raw))
		}
		for _, sc := range []*scale{d.scale, d.also.scale} {
			if sc != nil {
				add(Text(sc.first().text))
				add(Text(sc.last().text))
			}
		}
		for _, n := range d.also.names {
			add(Text(n.text))
		}
	}
	return choices
}
