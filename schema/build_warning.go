package schema

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
)

// addWarning hangs a warning on the settings whose declaration may call for it.
func (b *builder) addWarning(spec warningSpec) {
	w := &warning{
		why: spec.Why, subjects: b.modes(spec.Settings, spec.Range), when: b.condition(spec.When, "", spec.Range),
		rising: b.modes(spec.Rising, spec.Range), sum: b.modes(spec.Sum, spec.Range), stored: spec.Stored, changed: spec.Changed,
	}
	w.named = appendNew(w.when.settings(), slices.Concat(w.rising, w.sum)...)
	if len(spec.Settings) == 0 {
		w.subjects = w.named
	}
	for _, path := range spec.Unless {
		if s := b.model.Setting(path); s != nil {
			w.unless = append(w.unless, s)
		} else {
			b.fail(spec.Range, "%q is neither a setting nor an action.", path)
		}
	}
	switch {
	case len(w.subjects) == 0:
		b.fail(spec.Range, "A warning names its settings in settings, when, rising or sum.")
	case len(spec.Rising) == 1:
		b.fail(spec.Range, "rising lists two or more settings, the smallest first.")
	case (len(spec.Sum) > 0) != (spec.Limit != nil):
		b.fail(spec.Range, "A warning has both a sum and its limit, or neither.")
	case spec.Limit != nil:
		w.limit = *spec.Limit
	}
	for _, s := range w.subjects {
		s.warnings = append(s.warnings, w)
	}
}

func (b *builder) modes(paths []string, at hcl.Range) []*Setting {
	var settings []*Setting
	for _, path := range paths {
		if s := b.mode(path, "", at); s != nil {
			settings = append(settings, s)
		}
	}
	return settings
}
