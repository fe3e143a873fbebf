package yield

import (
	"iter"
	"time"

	"github.com/camform/camform/engine/ledger"
)

// Report is a Summary with all that its page shows.
type Report struct {
	Summary
	// Selection says in words which runs were asked for.
	Selection []string

	first, last time.Time
	cycle       mean
	stations    map[string]*station
	trend       trend
	measures    map[measureKey]*measure
}

// station has its own attempts, and the units whose first attempt was there.
type station struct {
	Tally
	cycle mean
}

// mean is that of the cycle times of passed attempts. One that fails may end at once.
type mean struct {
	sum   float64
	count int
}

func (m *mean) add(a *ledger.Attempt) {
	if a.Outcome == ledger.Pass {
		m.sum, m.count = m.sum+a.Took.Seconds(), m.count+1
	}
}

func (m mean) seconds() float64 { return m.sum / float64(m.count) }

// NewReport counts the attempts of one command, which must come with their details.
func NewReport(command string, attempts iter.Seq2[ledger.Attempt, error]) (*Report, error) {
	r := &Report{Summary: Summary{Command: command}, stations: map[string]*station{}, measures: map[measureKey]*measure{}}
	return r, count(attempts, r)
}

func (r *Report) addAttempt(a *ledger.Attempt) {
	if r.Attempts == 0 || a.Started.Before(r.first) {
		r.first = a.Started
	}
	if r.Attempts == 0 || a.Started.After(r.last) {
		r.last = a.Started
	}
	at := entry(r.stations, a.Station)
	r.Tally.addAttempt(a)
	at.addAttempt(a)
	r.cycle.add(a)
	at.cycle.add(a)
	r.trend.cover(r.first, r.last)
	r.trend.at(a).cycle.add(a)
	for i := range a.Steps {
		step := &a.Steps[i]
		for _, reading := range step.Readings {
			entry(r.measures, measureKey{a.Model, step.Name, reading.Name, reading.Unit}).add(a, step, reading)
		}
	}
}

func (r *Report) addUnit(u *unit) {
	r.Tally.addUnit(u)
	r.stations[u.first.Station].addUnit(u)
	r.trend.at(&u.first).addUnit(u)
}

// entry returns a map's value, which it makes if there is none.
func entry[K comparable, V any](m map[K]*V, key K) *V {
	v := m[key]
	if v == nil {
		v = new(V)
		m[key] = v
	}
	return v
}
