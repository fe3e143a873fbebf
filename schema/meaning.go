package schema

import "slices"

// NumberDiffers reports whether v is a bare number that means one thing to s and
// another to other, which is the same setting of another model. A name or a
// quantity with a unit means the same everywhere.
func (s *Setting) NumberDiffers(other *Setting, v Value) bool {
	number, isNumber := parseNumber(normalize(v.text))
	isRaw := v.kind == kindRaw || rawForm.MatchString(normalize(v.text))
	switch {
	case s.IsText() || other.IsText() || !isNumber && !isRaw:
		return false
	case s.model.layers[0].block.DefRange == other.model.layers[0].block.DefRange:
		return false // one family, such as the AF56 and the AF66, which has only more pixels
	case isNumber && s.domain.isName(number) && other.domain.isName(number):
		return false // such as the baud rate 9600
	case s == s.model.Selector && other == other.model.Selector:
		return false // preset 3 is whatever each camera has stored under that number
	case isRaw:
		p, err := s.Encode(v, nil)
		q, otherErr := other.Encode(v, nil)
		if err != nil || otherErr != nil {
			return false
		}
		if mine := s.Decode(p, nil); mine != other.Decode(q, nil) {
			return true
		} else if mine.kind != kindNumber {
			return false
		}
	}
	a, b := s.domain, other.domain
	return s.Unit != "" && other.Unit != "" && s.Unit != other.Unit || !slices.Equal(a.ranges, b.ranges) ||
		len(a.ends) > 0 && len(b.ends) > 0 && !slices.Equal(a.ends, b.ends) ||
		s.Default != nil && other.Default != nil && s.Decode(s.Default, nil) != other.Decode(other.Default, nil)
}

func (d *domain) isName(number float64) bool {
	return slices.ContainsFunc(d.names, func(n name) bool { return n.is(number) })
}

// EncodeEach is Encode for each meaning that the setting may have in state. There
// are several where it depends on a mode that state does not know. The bits are
// nil for a meaning that does not take the value.
func (s *Setting) EncodeEach(v Value, state State) []Pattern {
	if s.IsText() {
		p, _ := s.Encode(v, state)
		return []Pattern{p}
	}
	domains := s.domains(state)
	each := make([]Pattern, len(domains))
	for i, d := range domains {
		if raw, problem := s.encodeIn(d, v); problem == nil {
			each[i] = s.split(raw)
		}
	}
	return each
}
