package review

import (
	"slices"

	"github.com/camform/camform/cmd/internal/natural"
)

// pair is two cameras to compare. One is nil where its side lacks the camera.
type pair struct {
	name          string
	before, after *Camera
}

// pairUp finds each camera's counterpart, in the natural order of their names.
func pairUp(before, after *Side) []pair {
	var pairs []pair
	switch {
	case before.single() && (!after.single() || before.kind == aProfile):
		pairs = holdAgainst(before, after)
	case after.single():
		for _, p := range holdAgainst(after, before) {
			pairs = append(pairs, pair{p.name, p.after, p.before})
		}
	case (before.kind == aBackup || after.kind == aBackup) && len(before.cameras) == 1 && len(after.cameras) == 1 &&
		len(before.missing)+len(after.missing) == 0:
		pairs = []pair{{after.cameras[0].Name, &before.cameras[0], &after.cameras[0]}} // such as a unit and its spare
	default:
		pairs = byName(before, after)
	}
	if before.single() && after.single() {
		for i, p := range pairs {
			if pairs[i].name = p.after.Name; len(pairs) > 1 {
				pairs[i].name += " on " + p.after.Model.Name
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return natural.Compare(a.name, b.name) })
	return pairs
}

func byName(before, after *Side) []pair {
	var pairs []pair
	index := map[string]int{}
	for i := range before.cameras {
		c := &before.cameras[i]
		index[c.Name], pairs = len(pairs), append(pairs, pair{name: c.Name, before: c})
	}
	for i := range after.cameras {
		c := &after.cameras[i]
		if at, known := index[c.Name]; known {
			pairs[at].after = c
		} else {
			pairs = append(pairs, pair{name: c.Name, after: c})
		}
	}
	return pairs
}

// holdAgainst pairs one camera or profile with the other side's camera of the same
// name, or else with all of the same model. Failing that, it takes the only one.
func holdAgainst(single, other *Side) []pair {
	var pairs []pair
	for i := range other.cameras {
		c := &other.cameras[i]
		if single.kind == aCamera && !other.single() && c.Name == single.cameras[0].Name {
			return []pair{{c.Name, &single.cameras[0], c}}
		}
		j := slices.IndexFunc(single.cameras, func(own Camera) bool { return own.Model.Name == c.Model.Name })
		if j < 0 && single.kind == aProfile { // it also serves the user's models that extend its own
			j = slices.IndexFunc(single.cameras, func(own Camera) bool { return own.Model.Name == c.Model.Base })
		}
		if j >= 0 {
			pairs = append(pairs, pair{c.Name, &single.cameras[j], c})
		}
	}
	if len(pairs) == 0 && len(single.cameras) == 1 && len(other.cameras) == 1 {
		return []pair{{other.cameras[0].Name, &single.cameras[0], &other.cameras[0]}}
	}
	return pairs
}
