package schema

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// spellings are further ways to write the values of a domain. Decode never gives them,
// so that adding one changes no JSON and no stored file.
type spellings struct {
	names []name
	scale *scale
}

// encode returns the bit pattern of a text in one of these spellings. It reports
// whether the text is in one at all; if it is but is out of range, raw is -1.
func (also spellings) encode(text string) (raw int, ok bool) {
	if i := slices.IndexFunc(also.names, func(n name) bool { return strings.EqualFold(n.text, text) }); i >= 0 {
		return also.names[i].raw, true
	}
	if also.scale == nil {
		return 0, false
	}
	q, ok := parseQuantity(text)
	if !ok || q.unit != also.scale.first().unit {
		return 0, false
	}
	if raw, ok := also.scale.nearest(q.amount); ok {
		return raw, true
	}
	return -1, true
}

// describe continues a list of legal values, or returns "".
func (also spellings) describe() string {
	var parts []string
	if also.scale != nil {
		parts = append(parts, also.scale.describe())
	}
	if n := len(also.names); n > namesInErrors {
		parts = append(parts, fmt.Sprintf("%q to %q", also.names[0].text, also.names[n-1].text))
	} else {
		for _, n := range also.names {
			parts = append(parts, strconv.Quote(n.text))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return ", also written " + either(parts)
}

// sameQuantity is how far a typed quantity may be from the camera's step and still
// stand for it. It is just over half a step of the HD133's shutter.
const sameQuantity = 0.006

// Spell is Decode for people to read, in the manner of a value that they typed.
// It gives back typed itself if that is what p stands for, and otherwise keeps
// to its unit or its form where it can. Encode turns the result back into p.
func (s *Setting) Spell(p Pattern, state State, typed Value) Value {
	if typed.kind == kindText && !s.IsText() {
		raw := s.join(p)
		for _, d := range s.domains(state) {
			if !d.legal(raw) {
				continue
			}
			for _, text := range d.spellingsLike(raw, typed.text) {
				if back, problem := s.encodeIn(d, Text(text)); problem == nil && back == raw {
					return Text(text)
				}
			}
			break
		}
	}
	return s.Decode(p, state)
}

// spellingsLike returns candidates for Spell, the best first.
func (d *domain) spellingsLike(raw int, typed string) []string {
	_, further := d.also.encode(normalize(typed))
	q, isQuantity := parseQuantity(normalize(typed))
	var step quantity
	var candidates []string
	switch named, isNamed := d.nameOf(raw); {
	case further && !isQuantity:
		for _, n := range d.also.names {
			candidates = append(candidates, n.text)
		}
		return candidates
	case further && d.also.scale != nil:
		step, candidates = d.also.scale.at(raw), []string{d.also.scale.text(raw)}
	case isNamed:
		step = named.quantity
	case d.onScale(raw):
		step = d.scale.at(raw)
		if fraction := "1/" + significant(1/step.amount, 2) + "s"; strings.Contains(typed, "/") && step.isSpelledBy(fraction) {
			candidates = []string{fraction}
		}
	}
	if isQuantity && q.unit == step.unit && step.isSpelledBy(typed) {
		return append([]string{strings.TrimSpace(typed)}, candidates...)
	}
	return candidates
}

func (step quantity) isSpelledBy(text string) bool {
	q, ok := parseQuantity(normalize(text))
	return ok && math.Abs(q.amount-step.amount) <= sameQuantity*math.Abs(step.amount)
}
