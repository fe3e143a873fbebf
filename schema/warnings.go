package schema

import "slices"

// Intent is what is asked of one state of a camera: the live one, or a bank's.
type Intent struct {
	Declared []*Setting
	// State is what the declarations will leave, as far as that is known.
	State State
	// Stored says that the declared values go to EEPROM.
	Stored bool
	// Changed are the declared settings that get a new value. Only a plan knows them.
	Changed []*Setting
	// Besides has the paths of what else is asked of the camera: settings of its other states, and actions.
	Besides []string
}

// warning is a model's advice against something that the camera accepts. It is
// given where one of its subjects is declared and all of its tests are met.
type warning struct {
	why      string
	subjects []*Setting
	// named are the settings whose values the tests look at.
	named []*Setting

	when condition
	// rising is met by values that are out of order, and sum by a total above limit.
	rising, sum []*Setting
	limit       int
	// stored is met if the subjects go to EEPROM, and changed if one gets a new value.
	stored, changed bool
	// unless are the settings and actions that settle the matter.
	unless []*Setting
}

// Warnings returns the model's warnings about the intent, as problems of the kind Unwise.
func (in Intent) Warnings() []*Problem {
	var problems []*Problem
	var seen []*warning
	for _, s := range in.Declared {
		for _, w := range s.warnings {
			if slices.Contains(seen, w) {
				continue
			}
			if seen = append(seen, w); w.applies(in) {
				problems = append(problems, &Problem{Setting: s, Summary: w.summary(in), Detail: w.why, Kind: Unwise})
			}
		}
	}
	return problems
}

// WarnedBy returns the settings whose values decide the model's warnings about s.
func (s *Setting) WarnedBy() []*Setting {
	var named []*Setting
	for _, w := range s.warnings {
		named = appendNew(named, w.named...)
	}
	return named
}

func (w *warning) applies(in Intent) bool {
	settled := func(s *Setting) bool { return slices.Contains(in.Declared, s) || slices.Contains(in.Besides, s.Path) }
	return (len(w.when) == 0 || w.when.holds(in.State)) &&
		(len(w.rising) == 0 || !slices.IsSorted(knownSizes(w.rising, in.State))) &&
		(len(w.sum) == 0 || total(knownSizes(w.sum, in.State)) > float64(w.limit)) &&
		(!w.stored || in.Stored) &&
		(!w.changed || len(w.changing(in)) > 0) &&
		!slices.ContainsFunc(w.unless, settled)
}

// changing returns the paths of the subjects that get a new value.
func (w *warning) changing(in Intent) []string {
	var paths []string
	for _, s := range w.subjects {
		if slices.Contains(in.Changed, s) {
			paths = append(paths, s.Path)
		}
	}
	return paths
}

// summary gives the facts that the warning rests on.
func (w *warning) summary(in Intent) string {
	switch {
	case w.changed:
		return "This changes " + listed(w.changing(in), "and")
	case len(w.named) > 0:
		return describeState(w.named, in.State)
	}
	return describeState(w.subjects, in.State)
}

func knownSizes(settings []*Setting, state State) []float64 {
	var sizes []float64
	for _, s := range settings {
		if raw, known := state.raw(s); known {
			sizes = append(sizes, s.domain.size(raw))
		}
	}
	return sizes
}

func total(sizes []float64) (sum float64) {
	for _, size := range sizes {
		sum += size
	}
	return sum
}
