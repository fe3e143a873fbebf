package review

import (
	"cmp"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// against lays a camera's declarations over a backup, as an apply would. It returns
// them once for each copy that they go to, and the backup's values in the same places.
// A declaration of which the backup has no copy is lacking.
func (c *Camera) against(backup *Camera) (declared, saved []Value, lacking []string) {
	liveBank, startBank := c.bankIn(backup, config.Live), c.bankIn(backup, config.Stored)
	placed := map[Place]Value{}
	for _, v := range c.Values { // they are sorted, so a bank's value comes later and wins
		var places []Place
		if v.Bank == "" || v.Bank == liveBank {
			places = append(places, Place{v.Setting, "", config.Live})
		}
		if !c.LiveOnly {
			places = append(places, Place{v.Setting, "", config.Stored}, Place{v.Setting, cmp.Or(v.Bank, startBank), config.Stored})
		}
		places = slices.DeleteFunc(places, func(at Place) bool { return v.PerUnit || backup.find(at) == nil })
		if len(places) == 0 {
			lacking = append(lacking, v.Setting)
		}
		for _, at := range places {
			placed[at] = v
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(placed), Place.compare) {
		v, theirs := placed[at], *backup.find(at)
		if v.Place = at; c.Model.Name == backup.Model.Name && v.setting != nil {
			v.encode(either(v.state, theirs.state))
			theirs.Value = theirs.setting.Spell(theirs.bits, theirs.state, v.typed)
		}
		declared, saved = append(declared, v), append(saved, theirs)
	}
	return declared, saved, slices.Compact(lacking)
}

// bankIn returns the bank that is declared active, or else the one that the
// backup's camera was using (Live) or would start from (Stored).
func (c *Camera) bankIn(backup *Camera, target config.Target) string {
	m := backup.Model
	if m.Selector == nil {
		return ""
	}
	selector := backup.find(Place{Setting: m.Selector.Path, Target: target})
	if c.Model.Name == m.Name {
		selector = cmp.Or(c.find(Place{Setting: m.Selector.Path}), selector)
	}
	if selector == nil {
		return ""
	}
	return bankOf(m, selector.bits)
}

// either returns the modes of first, which may be nil, and where it has none those of second.
func either(first, second schema.State) schema.State {
	return func(mode *schema.Setting) (schema.Pattern, bool) {
		if first != nil {
			if bits, known := first(mode); known {
				return bits, true
			}
		}
		return second(mode)
	}
}
