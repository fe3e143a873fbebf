package schema

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// maxComparedBits bounds the values that a comparison in a condition is spelled out to.
const maxComparedBits = 12

// condition reads a map of settings to their values, or a list of such maps.
func (b *builder) condition(v cty.Value, key string, at hcl.Range) condition {
	if !given(v) {
		return nil
	}
	var c condition
	for _, alternative := range oneOrMany(v) {
		if !given(alternative) || !isMap(alternative) {
			b.fail(at, `A condition is like { "exposure.mode" = "fixed" }, or a list of such.`)
			return nil
		}
		var terms []term
		for path, values := range alternative.Elements() {
			switch mode := b.mode(path.AsString(), key, at); {
			case mode == nil:
			case given(values) && isMap(values):
				terms = append(terms, b.comparison(mode, values.AsValueMap(), at))
			default:
				terms = append(terms, term{setting: mode, raws: b.raws(mode, values, at)})
			}
		}
		c = append(c, terms)
	}
	return c
}

func (b *builder) raws(s *Setting, values cty.Value, at hcl.Range) []int {
	var raws []int
	for _, element := range oneOrMany(values) {
		value, _ := ValueOf(element)
		raw, problem := s.encodeIn(s.domain, value)
		if problem != nil {
			b.fail(at, "In a condition, %v", problem)
		}
		raws = append(raws, raw)
	}
	return raws
}

// comparisons are the ways to hold a setting against one value, by their names in a model file.
var comparisons = map[string]struct {
	words string
	holds func(raw, bound int, d *domain) bool
}{
	"not":      {"not", func(raw, bound int, _ *domain) bool { return raw != bound }},
	"at_least": {"at least", func(raw, bound int, d *domain) bool { return d.size(raw) >= d.size(bound) }},
	"at_most":  {"at most", func(raw, bound int, d *domain) bool { return d.size(raw) <= d.size(bound) }},
}

// comparison reads a term such as { not = "off" } or { at_least = 51 }.
func (b *builder) comparison(s *Setting, operands map[string]cty.Value, at hcl.Range) term {
	t := term{setting: s}
	names := slices.Collect(maps.Keys(operands))
	if len(names) != 1 || comparisons[names[0]].holds == nil || !given(operands[names[0]]) || isList(operands[names[0]]) || s.width() > maxComparedBits {
		b.fail(at, `A comparison is { not = VALUE }, { at_least = VALUE } or { at_most = VALUE }, for a setting of at most %d bits.`, maxComparedBits)
		return t
	}
	compare, bound := comparisons[names[0]], b.raws(s, operands[names[0]], at)[0]
	for raw := range 1 << s.width() {
		if s.domain.legal(raw) && compare.holds(raw, bound, s.domain) {
			t.raws = append(t.raws, raw)
		}
	}
	t.words = compare.words + " " + s.domain.decode(bound).HCL()
	return t
}
