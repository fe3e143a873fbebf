package link

import (
	"cmp"
	"slices"
	"time"
)

const (
	// keptSamples is how many of the latest exchanges a Meter goes by.
	keptSamples = 15
	// unknownDelay is allowed for until the first answer has shown how slow a link is.
	unknownDelay = 600 * time.Millisecond
	// longestAllowance keeps one long stall from making every later failure slow to show.
	longestAllowance = 10 * time.Second
)

// Meter learns what a link is like from the exchanges on it. Its figures set
// timeouts and schedules. They never decide which request a reply belongs to.
type Meter struct {
	// Echoes is set once the link has returned a request to its sender.
	Echoes bool

	samples []time.Duration
	// late fades with each timely answer, and latest stays.
	late, latest time.Duration
}

// Observe takes the time that an exchange took beyond that of its bytes. The
// request must have been sent only once, or the answer may be an earlier one's.
func (m *Meter) Observe(delay time.Duration) {
	if len(m.samples) == keptSamples {
		m.samples = slices.Delete(m.samples, 0, 1)
	}
	m.samples, m.late = append(m.samples, max(delay, 0)), m.late/2
}

// Expect takes a hint that an answer may be this slow, such as the time that a connection took.
func (m *Meter) Expect(delay time.Duration) { m.late = max(m.late, delay) }

// ObserveLate takes the age of a request that was given up before an answer came.
func (m *Meter) ObserveLate(age time.Duration) {
	m.Expect(age)
	m.latest = max(m.latest, age)
}

// Measured reports whether RoundTrip rests on any exchange.
func (m *Meter) Measured() bool { return len(m.samples) > 0 }

// RoundTrip returns the delay of a typical exchange.
func (m *Meter) RoundTrip() time.Duration {
	if !m.Measured() {
		return 0
	}
	var sorted [keptSamples]time.Duration
	n := copy(sorted[:], m.samples)
	slices.Sort(sorted[:n])
	return sorted[(n-1)/2]
}

// Latest returns the longest that a late answer may have taken, or 0 if none was late.
func (m *Meter) Latest() time.Duration { return m.latest }

// Allowance returns the time to add to a wait, for the slowness seen so far.
func (m *Meter) Allowance() time.Duration {
	slowest := m.late
	for _, delay := range m.samples {
		slowest = max(slowest, delay)
	}
	return min(2*slowest, longestAllowance)
}

// Timeout returns how long to wait for an answer. The camera gets the time that
// the user chose, or else the usual one, and the link gets its allowance.
func (m *Meter) Timeout(chosen, usual time.Duration) time.Duration {
	if !m.Measured() {
		usual += unknownDelay
	}
	return m.ShortTimeout(chosen, usual)
}

// ShortTimeout is Timeout with nothing added for a link that is not yet measured. It
// suits the rest of an answer that has begun, and a try that will probably fail.
func (m *Meter) ShortTimeout(chosen, usual time.Duration) time.Duration {
	return cmp.Or(chosen, usual) + m.Allowance()
}
