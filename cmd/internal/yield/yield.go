// Package yield works out a production line's yield from the ledger, and shows
// it as text, as JSON and as a page of charts. Its memory does not grow with the
// number of runs.
package yield

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/camform/camform/engine/ledger"
)

const (
	// maxCauses bounds the causes that are told apart. Only the reasons of an older camform can be so many.
	maxCauses   = 1000
	otherCauses = "other causes"
)

// Tally counts units and attempts. A unit is a serial number of one model.
type Tally struct {
	Units, Attempts int
	// FirstPasses are the units whose first attempt passed, and FinalPasses those whose last one did.
	FirstPasses, FinalPasses int
	causes                   map[string]int
}

// Failure is one cause, and how many attempts failed by it.
type Failure struct {
	Cause string `json:"cause"`
	Count int    `json:"count"`
}

func (t *Tally) addAttempt(a *ledger.Attempt) {
	if t.Attempts++; a.Outcome == ledger.Pass {
		return
	}
	if t.causes == nil {
		t.causes = map[string]int{}
	}
	if _, known := t.causes[a.Cause]; known || len(t.causes) < maxCauses {
		t.causes[a.Cause]++
	} else {
		t.causes[otherCauses]++
	}
}

func (t *Tally) addUnit(u *unit) {
	t.Units++
	if u.first.Outcome == ledger.Pass {
		t.FirstPasses++
	}
	if u.passes {
		t.FinalPasses++
	}
}

// Failures ranks the causes, the most frequent first.
func (t *Tally) Failures() []Failure {
	failures := []Failure{}
	for _, cause := range slices.Sorted(maps.Keys(t.causes)) {
		failures = append(failures, Failure{cause, t.causes[cause]})
	}
	slices.SortStableFunc(failures, func(a, b Failure) int { return cmp.Compare(b.Count, a.Count) })
	return failures
}

// Failed is the number of attempts that did not pass.
func (t *Tally) Failed() (attempts int) {
	for _, count := range t.causes {
		attempts += count
	}
	return attempts
}

// unit is what is known of one unit after some of its attempts.
type unit struct {
	first  ledger.Attempt
	passes bool
}

// counter is told of each attempt, and of each unit after its last attempt.
type counter interface {
	addAttempt(*ledger.Attempt)
	addUnit(*unit)
}

// count takes attempts as Engine.Attempts yields them.
func count(attempts iter.Seq2[ledger.Attempt, error], c counter) error {
	// Cameras of different models may carry the same number.
	var units []unit
	flush := func() {
		for i := range units {
			c.addUnit(&units[i])
		}
		units = units[:0]
	}
	var a ledger.Attempt
	for next, err := range attempts {
		if err != nil {
			return err
		}
		if a = next; len(units) > 0 && units[0].first.Unit != a.Unit {
			flush()
		}
		i := slices.IndexFunc(units, func(u unit) bool { return u.first.Model == a.Model })
		if i < 0 {
			i, units = len(units), append(units, unit{first: a})
		}
		units[i].passes = a.Outcome == ledger.Pass
		c.addAttempt(&a)
	}
	flush()
	return nil
}
