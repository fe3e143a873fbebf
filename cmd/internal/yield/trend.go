package yield

import (
	"time"

	"github.com/camform/camform/engine/ledger"
)

// maxPeriods is about the most points of one line in a chart over time.
const maxPeriods = 60

const day = 24 * 60 * 60

// periodLengths are each a multiple of the one before, so that periods can be merged.
var periodLengths = []struct {
	seconds      int64
	name, layout string
}{
	{1, "second", "15:04:05"}, {10, "10 seconds", "15:04:05"}, {60, "minute", "15:04"}, {5 * 60, "5 minutes", "15:04"},
	{15 * 60, "15 minutes", "15:04"}, {60 * 60, "hour", "Jan 2 15:04"}, {4 * 60 * 60, "4 hours", "Jan 2 15:04"},
	{day, "day", "Jan 2"}, {7 * day, "week", "Jan 2"}, {28 * day, "4 weeks", "Jan 2006"}, {364 * day, "52 weeks", "2006"},
}

// trend counts by period and station. Its periods grow with the time that it covers.
type trend struct {
	length  int // an index of periodLengths
	periods map[periodKey]*station
}

type periodKey struct {
	number  int64
	station string
}

// sinceMonday counts local seconds from a Monday's midnight, so that periods are whole days and weeks.
func sinceMonday(t time.Time) int64 {
	_, offset := t.Local().Zone()
	return t.Unix() + int64(offset) + 3*day
}

func (t *trend) seconds() int64 { return periodLengths[t.length].seconds }

// label names the start of a period.
func (t *trend) label(number int64) string {
	return time.Unix(number*t.seconds()-3*day, 0).UTC().Format(periodLengths[t.length].layout)
}

// at returns the period and station of an attempt.
func (t *trend) at(a *ledger.Attempt) *station {
	if t.periods == nil {
		t.periods = map[periodKey]*station{}
	}
	return entry(t.periods, periodKey{sinceMonday(a.Started) / t.seconds(), a.Station})
}

// cover merges periods until there are few enough from first to last.
func (t *trend) cover(first, last time.Time) {
	for last.Unix()-first.Unix() > maxPeriods*t.seconds() && t.length+1 < len(periodLengths) {
		shorter, merged := t.seconds(), map[periodKey]*station{}
		t.length++
		for key, p := range t.periods {
			into := entry(merged, periodKey{key.number * shorter / t.seconds(), key.station})
			into.Units, into.FirstPasses = into.Units+p.Units, into.FirstPasses+p.FirstPasses
			into.cycle = mean{into.cycle.sum + p.cycle.sum, into.cycle.count + p.cycle.count}
		}
		t.periods = merged
	}
}
