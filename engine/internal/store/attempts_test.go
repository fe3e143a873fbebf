package store

import (
	"testing"
	"time"

	"github.com/camform/camform/engine/ledger"
)

func runWithSteps() Run {
	run := sampleRun()
	run.Cause, run.Warnings = "zoom: pin=\n1", []string{"007 was already scanned.", "a\nb"}
	run.Steps = []ledger.Step{
		{Name: "chart", Outcome: ledger.Pass},
		{Name: run.Cause, Outcome: ledger.Fail, Readings: []ledger.Reading{{Name: "zoom_voltage", Value: 0.75, Unit: "V"}}, Limited: "zoom_voltage", Min: new(0.0), Max: new(0.7)},
		{Name: "focus", Outcome: ledger.Skipped},
	}
	return run
}

func attempts(t testing.TB, l *Ledger, f Filter, details bool) (all []ledger.Attempt) {
	t.Helper()
	for attempt, err := range l.Attempts(t.Context(), f, details) {
		ok(t, err)
		all = append(all, attempt)
	}
	return all
}

func TestStepsGoIntoAReleasedLedger(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		loadVersion1(t, location)
		l, reader, run := open(t, location), open(t, location), runWithSteps()
		before := history(t, reader, Filter{})
		eightStations(t, location, func(l *Ledger, _ string) error { return l.CheckWritable(t.Context(), true) })
		run.ID = begin(t, l).ID
		ok(t, l.Finish(t.Context(), &run, unitA, nil, Memos{}))

		same(t, history(t, reader, Filter{}), append([]Run{run}, before...))
		same(t, attempts(t, reader, Filter{ID: run.ID}, true), []ledger.Attempt{{
			Run: run.ID, Unit: "007", Model: "m", Outcome: ledger.Fail, Cause: run.Cause, Station: "bench", Started: noon, Took: time.Second, Steps: run.Steps,
		}})
	})
}

func TestAttemptsComeUnitByUnit(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		same(t, attempts(t, l, Filter{}, false), nil)
		for _, run := range []Run{
			{Unit: "B", Outcome: ledger.Fail, Reason: `the table has no row "B": add it`, Operator: "night"},
			{Unit: "A", Model: "m"},
			{Outcome: ledger.Pass},
			{Unit: "B", Outcome: ledger.Pass, Operator: "night"},
		} {
			ok(t, l.Begin(t.Context(), &run))
		}
		a := ledger.Attempt{Run: 2, Unit: "A", Model: "m", Outcome: ledger.Unfinished, Cause: "unfinished"}
		b1 := ledger.Attempt{Run: 1, Unit: "B", Outcome: ledger.Fail, Cause: "the table has no row ..."}
		b2 := ledger.Attempt{Run: 4, Unit: "B", Outcome: ledger.Pass}
		for f, want := range map[Filter][]ledger.Attempt{{}: {a, b1, b2}, {Limit: 2}: {a, b2}, {Operator: "night"}: {b1, b2}, {Model: "m"}: {a}} {
			same(t, attempts(t, l, f, false), want)
		}
	})
}

func TestAttemptsAcrossPages(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		fill(t, l, 2*attemptsPerPage+5, 3)
		all := attempts(t, l, Filter{}, false)
		same(t, len(all), 2*attemptsPerPage+6)
		for _, err := range l.Attempts(t.Context(), Filter{}, true) {
			ok(t, err)
			break // while the second page is being read
		}
		same(t, len(history(t, l, Filter{Limit: 1})), 1)
		for i, next := range all[1:] {
			if last := all[i]; next.Unit < last.Unit || next.Unit == last.Unit && next.Run <= last.Run {
				t.Fatalf("%v follows %v", next, last)
			}
		}
	})
}
