package yield

import (
	"maps"
	"math"
	"slices"

	"github.com/camform/camform/engine/ledger"
)

// maxValues is how many different values a histogram keeps before it rounds them.
const maxValues = 4096

// measureKey names one reading of one step.
type measureKey struct{ model, step, reading, unit string }

// measure holds all values of one reading.
type measure struct {
	all      sample
	stations map[string]*sample
	// limits are those of the latest run, and limitsVary says that an earlier one had others.
	limits     limits
	latest     int64
	limitsVary bool
}

// limits are infinite where a step has none.
type limits struct{ min, max float64 }

func limitsOf(step *ledger.Step, reading string) limits {
	l := limits{math.Inf(-1), math.Inf(1)}
	if step.Limited == reading && step.Min != nil {
		l.min = *step.Min
	}
	if step.Limited == reading && step.Max != nil {
		l.max = *step.Max
	}
	return l
}

func (l limits) hold(value float64) bool { return l.min <= value && value <= l.max }

func (m *measure) add(a *ledger.Attempt, step *ledger.Step, reading ledger.Reading) {
	l := limitsOf(step, reading.Name)
	if m.stations == nil {
		m.stations, m.limits = map[string]*sample{}, l
	}
	m.limitsVary = m.limitsVary || l != m.limits
	if a.Run > m.latest {
		m.latest, m.limits = a.Run, l
	}
	m.all.add(reading.Value, l)
	entry(m.stations, a.Station).add(reading.Value, l)
}

// sample keeps exact statistics, and enough of its values for a histogram.
type sample struct {
	count int
	// outside counts the values that were outside the limits of their own run.
	outside int
	// squares is the sum of squared distances from the mean, by Welford's method.
	mean, squares float64
	values        map[float64]int
	// grid is what values are rounded to; 0 keeps them as they are.
	grid float64
}

func (s *sample) add(value float64, l limits) {
	if s.count++; !l.hold(value) {
		s.outside++
	}
	distance := value - s.mean
	s.mean += distance / float64(s.count)
	s.squares += distance * (value - s.mean)

	if s.values == nil {
		s.values = map[float64]int{}
	}
	if s.values[s.round(value)]++; len(s.values) > maxValues {
		exact, sorted := s.values, s.sorted()
		s.grid, s.values = (sorted[len(sorted)-1]-sorted[0])/(maxValues/4), map[float64]int{}
		for value, count := range exact {
			s.values[s.round(value)] += count
		}
	}
}

func (s *sample) round(value float64) float64 {
	if s.grid == 0 {
		return value
	}
	return math.Round(value/s.grid) * s.grid
}

func (s *sample) sorted() []float64 { return slices.Sorted(maps.Keys(s.values)) }

// deviation is the sample's standard deviation. It is NaN for a single value.
func (s *sample) deviation() float64 { return math.Sqrt(s.squares / float64(s.count-1)) }

// cpk is the distance from the mean to the nearer limit, in three standard
// deviations. It is not finite without a limit, or without any spread.
func (s *sample) cpk(l limits) float64 {
	return min(l.max-s.mean, s.mean-l.min) / (3 * s.deviation())
}
