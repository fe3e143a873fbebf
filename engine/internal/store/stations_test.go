package store

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/engine/ledger"
)

// apply makes the calls of one successful apply.
func apply(ctx context.Context, l *Ledger, run Run, unit Unit, cells []Cell, limits Limits) error {
	if _, err := l.Memos(ctx, unit); err != nil {
		return err
	}
	if _, err := l.Check(ctx, unit, cells, limits); err != nil {
		return err
	}
	if err := l.Begin(ctx, &run); err != nil {
		return err
	}
	b := Batch{Run: run.ID, Unit: unit, Stores: cells, Limits: limits}
	for _, c := range cells {
		b.Entries = append(b.Entries, Entry{Cell: c, Stored: false, Old: 128, OldKnown: true, New: 150}, Entry{Cell: c, Stored: true, Old: 128, OldKnown: true, New: 150})
	}
	if err := l.Record(ctx, b); err != nil {
		return err
	}
	run.Outcome = ledger.Pass
	return l.Finish(ctx, &run, unit, nil, Memos{})
}

// eightStations runs work on eight ledgers at once, each with its own connections.
func eightStations(t *testing.T, location string, work func(l *Ledger, station string) error) {
	t.Helper()
	var group errgroup.Group
	for i := range 8 {
		group.Go(func() error {
			l, err := Open(t.Context(), location)
			if err != nil {
				return err
			}
			return errors.Join(work(l, fmt.Sprint("station ", i)), l.Close())
		})
	}
	ok(t, group.Wait())
}

func TestEightStationsLoseNothing(t *testing.T) {
	const each = 20
	onBoth(t, func(t *testing.T, location string) {
		eightStations(t, location, func(l *Ledger, station string) error {
			for i := range each {
				unit := Unit{Model: "m", Serial: fmt.Sprint(i % 4)}
				if err := apply(t.Context(), l, Run{Station: station}, unit, []Cell{cellA, cellB}, Limits{}); err != nil {
					return err
				}
			}
			return nil
		})
		l := open(t, location)
		runs := history(t, l, Filter{Outcome: ledger.Pass})
		same(t, len(runs), 8*each)
		same(t, len(history(t, l, Filter{Station: "station 7"})), each)
		for _, run := range runs {
			same(t, len(journal(t, l, run.ID)), 4)
		}
		var counts [][2]int64
		for _, u := range wear(t, l, "", 0) {
			counts = append(counts, [2]int64{u.Most, u.Total})
		}
		same(t, counts, [][2]int64{{40, 80}, {40, 80}, {40, 80}, {40, 80}})
	})
}

// Every unit is new, so the race is also for its first write.
func TestStationsRaceForALimit(t *testing.T) {
	limits := []Limits{{MaxWrites: 1}, {MaxPerDay: 1}, {MaxWrites: 3}, {MaxPerDay: 5}}
	onBoth(t, func(t *testing.T, location string) {
		var passed [20]atomic.Int64
		eightStations(t, location, func(l *Ledger, _ string) error {
			for i := range passed {
				err := l.Record(t.Context(), Batch{Unit: Unit{Serial: fmt.Sprint(i)}, Stores: []Cell{cellA}, Limits: limits[i%4]})
				if err == nil {
					passed[i].Add(1)
				} else if !errors.As(err, new(*LimitError)) {
					return err
				}
			}
			return nil
		})
		l := open(t, location)
		for i := range passed {
			want := limits[i%4].MaxWrites + limits[i%4].MaxPerDay
			same(t, passed[i].Load(), want)
			same(t, mostWorn(t, l, Unit{Serial: fmt.Sprint(i)}), want)
		}
	})
}

func TestFirstOpensAtOnce(t *testing.T) {
	for range 5 {
		onBoth(t, func(t *testing.T, location string) {
			eightStations(t, location, func(l *Ledger, _ string) error { return l.Begin(t.Context(), &Run{}) })
			same(t, len(history(t, open(t, location), Filter{})), 8)
		})
	}
}

func TestTwoHundredGoroutines(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		var group errgroup.Group
		for i := range 200 {
			group.Go(func() error {
				return apply(t.Context(), l, Run{}, Unit{Port: fmt.Sprint(i)}, []Cell{cellA}, Limits{MaxWrites: 1})
			})
		}
		ok(t, group.Wait())
		same(t, len(history(t, l, Filter{Outcome: ledger.Pass})), 200)
		same(t, len(wear(t, l, "", 0)), 200)
	})
}
