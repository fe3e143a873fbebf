package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/camform/camform/engine/ledger"
)

func TestRefusedBatchChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l, limits := open(t, location), Limits{MaxWrites: 3}
		store(t, l, unitA, limits, cellB, cellB)
		before := wear(t, l, "", 0)
		b := Batch{
			Run: begin(t, l).ID, Unit: unitA, Limits: limits, Stores: []Cell{cellA, cellB, cellB},
			Entries: []Entry{{Cell: cellA}}, Memos: Memos{OfUnit: []Memo{{Cell: cellA, Known: 1}}},
		}
		most, checked := l.Check(t.Context(), unitA, b.Stores, limits)
		same(t, most, 2)
		for _, err := range []error{checked, l.Record(t.Context(), b)} {
			var limit *LimitError
			errors.As(err, &limit)
			same(t, limit, &LimitError{Policy: "max_wear", Cell: cellB, Count: 2, Adding: 2, Limit: 3})
			wantError(t, err, "max_wear", "dsp cell 0x1D of bank 3", "limit of 3")
		}
		same(t, wear(t, l, "", 0), before)
		same(t, journal(t, l, b.Run), nil)
		same(t, memos(t, l, unitA), nil)
	})
}

func TestLimitHoldsOnAnEmptyLedger(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		_, err := open(t, location).Check(t.Context(), unitA, []Cell{cellA, cellA}, Limits{MaxPerDay: 1})
		wantError(t, err, "max_stores_per_day")
	})
}

func TestUnitIdentity(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		store(t, l, unitA, Limits{}, cellA)
		store(t, l, Unit{Model: "m", Serial: "007", Port: "COM2"}, Limits{}, cellA)
		store(t, l, Unit{Model: "m", Port: "COM1"}, Limits{}, cellA)
		for unit, want := range map[Unit]int64{
			{Model: "m", Serial: "007"}: 2, {Model: "n", Serial: "007"}: 0, {Model: "m", Serial: "7"}: 0,
			{Model: "m", Port: "COM1"}: 1, {Model: "m", Port: "COM2"}: 0, {Model: "m", Port: "007"}: 0,
		} {
			if got := mostWorn(t, l, unit); got != want {
				t.Errorf("%+v has %d writes, want %d", unit, got, want)
			}
		}
		same(t, wear(t, l, "007", 0)[0].Port, "COM2")
	})
}

func TestWearIsOrderedByShareOfEndurance(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		store(t, l, Unit{Serial: "tough"}, Limits{Endurance: 1000}, cellA, cellA, cellA)
		store(t, l, Unit{Serial: "unrated"}, Limits{}, cellA, cellA, cellA, cellA)
		store(t, l, Unit{Serial: "frail"}, Limits{Endurance: 10}, cellB)
		store(t, l, Unit{Serial: "frail"}, Limits{}, cellA)
		ok(t, l.Record(t.Context(), Batch{Unit: Unit{Serial: "unworn"}, Memos: Memos{OfUnit: []Memo{{Cell: cellA, Dirty: 1}}}}))
		list := func(serial string, limit int) (lines []string) {
			for _, u := range wear(t, l, serial, limit) {
				lines = append(lines, fmt.Sprintf("%s %d/%d of %d", u.Serial, u.Most, u.Total, u.Endurance))
			}
			return lines
		}
		all := []string{"frail 1/2 of 10", "tough 3/3 of 1000", "unrated 4/4 of 0"}
		same(t, list("", 0), all)
		same(t, list("", 2), all[:2])
		same(t, list("tough", 0), all[1:2])
		if last := wear(t, l, "", 1)[0].Cells[0].Last; time.Since(last).Abs() > time.Hour {
			t.Errorf("a store of just now is dated %v", last)
		}
	})
}

func TestFinishTakesBackOnlyItsOwnStoresOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		store(t, l, unitA, Limits{}, cellA, cellB)
		run := begin(t, l)
		ok(t, l.Record(t.Context(), Batch{Run: run.ID, Unit: unitA, Stores: []Cell{cellA, cellA, cellA}}))
		run.Outcome = ledger.Fail
		ok(t, l.Finish(t.Context(), run, unitA, []Cell{cellA, cellB}, Memos{}))
		wantError(t, l.Finish(t.Context(), run, unitA, []Cell{cellA}, Memos{}), "already finished")
		cells := wear(t, l, "", 0)[0].Cells
		same(t, []int64{cells[0].Writes, cells[1].Writes}, []int64{3, 1})
	})
}

func TestMemos(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		run, cellC := begin(t, l), Cell{Zone: "cpu", Address: 65535}
		a, b, c := Memo{cellA, 0xFFFF, 0xFF00, 0}, Memo{cellB, 1, 2, 3}, Memo{cellC, 0, 0, 4}
		ok(t, l.Record(t.Context(), Batch{Run: run.ID, Unit: unitA, Memos: Memos{[]Memo{b, a, c}, Unit{Port: "COM1"}, []Memo{c}}}))
		same(t, memos(t, l, Unit{Port: "COM1"}), []Memo{c})
		same(t, memos(t, l, unitA), []Memo{c, a, b})
		same(t, memos(t, l, Unit{Model: "m", Serial: "008"}), nil)

		run.Outcome, b.Dirty = ledger.Pass, 0
		ok(t, l.Finish(t.Context(), run, unitA, nil, Memos{OfUnit: []Memo{{Cell: cellA, Value: 9}, {cellB, 7, 7, 7}, b}}))
		same(t, memos(t, l, unitA), []Memo{c, b})
	})
}

// The oracle is the plain list of the times at which each cell was stored.
func TestCountsFollowAListOfEveryStore(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l, random := open(t, location), rand.New(rand.NewPCG(1, 2))
		cells, limits := []Cell{{Zone: "cpu"}, cellA, cellB}, Limits{MaxWrites: 40, MaxPerDay: 4}
		stored, now := map[Cell][]int64{}, int64(1_700_000_000)
		inLastDay := func(c Cell) int64 {
			return int64(len(slices.DeleteFunc(slices.Clone(stored[c]), func(at int64) bool { return at < now-86400 })))
		}
		refusals := map[string]int{}
		for range 200 {
			now += random.Int64N(6) * 3600
			setClock(l, now)
			run, stores := begin(t, l), []Cell{cells[random.IntN(3)], cells[random.IntN(3)]}
			more := int64(len(stores) + 1 - len(slices.Compact(slices.Clone(stores))))
			refuse := slices.ContainsFunc(stores, func(c Cell) bool { return int64(len(stored[c]))+more > 40 || inLastDay(c)+more > 4 })
			err := l.Record(t.Context(), Batch{Run: run.ID, Unit: unitA, Stores: stores, Limits: limits})
			var limit *LimitError
			same(t, errors.As(err, &limit), refuse)
			if limit != nil {
				refusals[limit.Policy]++
				continue
			}
			ok(t, err)
			sent := random.IntN(3)
			run.Outcome = ledger.Fail
			ok(t, l.Finish(t.Context(), run, unitA, stores[sent:], Memos{}))
			for _, c := range stores[:sent] {
				stored[c] = append(stored[c], now)
			}
			var got, want []CellWear
			for _, c := range cells {
				if times := stored[c]; len(times) > 0 {
					want = append(want, CellWear{Cell: c, Writes: int64(len(times)), LastDay: inLastDay(c), Last: time.Unix(slices.Max(times), 0)})
				}
			}
			for _, u := range wear(t, l, "", 0) {
				got = append(got, u.Cells...)
			}
			same(t, got, want)
		}
		if len(refusals) != 2 {
			t.Errorf("refusals were %v, want some by each limit", refusals)
		}
	})
}
