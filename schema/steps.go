package schema

import (
	"cmp"
	"slices"
	"strings"
)

// Steps returns the legal values of a setting in state, from the lowest to the
// highest, for stepping through them. Names that are no amounts keep the order
// of their bit patterns. A text has no steps.
func (s *Setting) Steps(state State) []Pattern {
	domains := s.domains(state)
	var runs [][2]int
	for _, d := range domains {
		runs = append(runs, d.raws()...)
	}
	type step struct {
		raw           int
		place, amount float64
	}
	var steps []step
	byAmount := true
	for _, run := range mergeRuns(runs) {
		for raw := run[0]; raw <= run[1]; raw++ {
			if i := slices.IndexFunc(domains, func(d *domain) bool { return d.legal(raw) }); i >= 0 {
				amount, ok := domains[i].amount(raw)
				steps, byAmount = append(steps, step{raw, domains[i].place(raw), amount}), byAmount && ok
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int {
		if byAmount {
			return cmp.Compare(a.amount, b.amount)
		}
		return cmp.Compare(a.place, b.place)
	})
	patterns := make([]Pattern, len(steps))
	for i, step := range steps {
		patterns[i] = s.split(step.raw)
	}
	return patterns
}

// place orders the values of any domain: false before true, and numbers with their signs.
func (d *domain) place(raw int) float64 {
	if number, ok := d.numberOf(raw); ok {
		return float64(number)
	}
	if d.boolean && d.on == 0 {
		return float64(-raw)
	}
	return float64(raw - d.zero)
}

// amount returns the size of a value that is on a scale, or whose name is a number or a quantity.
func (d *domain) amount(raw int) (float64, bool) {
	n, named := d.nameOf(raw)
	switch {
	case d.onScale(raw):
		return d.scale.at(raw).amount, true
	case !named:
		return 0, false
	case n.unit != "":
		return n.amount, true
	}
	return parseNumber(strings.ToLower(n.text))
}
