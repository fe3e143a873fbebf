package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/engine/ledger"
)

var noon = time.Date(2026, 3, 2, 12, 0, 0, 123456000, time.UTC)

func sampleRun() Run {
	return Run{
		Command: "apply", Camera: "left", Model: "m", Unit: "007", Port: "COM1", Station: "bench", Operator: "shift A",
		Started: noon, Finished: noon.Add(time.Second), Outcome: ledger.Fail, Reason: "no answer", Version: "1.0.0",
		ConfigHash: "c0ffee", GitCommit: "abc123", Fingerprint: "f00d", Connection: json.RawMessage(`{"baud":9600}`),
		Changes: []Change{
			{Setting: "image.contrast", Target: "stored", Bank: "3", From: json.RawMessage(`128`), To: json.RawMessage(`150`), Outcome: "applied", Before: []uint16{128}},
			{Setting: "title.text", Target: "live", Bank: "", From: json.RawMessage(`null`), To: json.RawMessage(`"A"`), Outcome: "unknown", Before: nil},
		},
	}
}

var sampleEntries = []Entry{
	{Cell: cellB, Stored: true, Old: 128, OldKnown: true, New: 150},
	{Cell: cellA, New: 0xFFFF},
	{Cell: cellB, Old: 1, OldKnown: true, New: 2},
}

func TestRunFromBeginToFinish(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l, other := open(t, location), open(t, location)
		same(t, l.Shared(), strings.HasPrefix(location, "postgres"))
		run := Run{Command: "apply", Started: noon}
		ok(t, l.Begin(t.Context(), &run))
		ok(t, l.Record(t.Context(), Batch{Run: run.ID, Unit: unitA, Entries: sampleEntries[:2]}))
		ok(t, l.Record(t.Context(), Batch{Run: run.ID, Unit: unitA, Entries: sampleEntries[2:]}))
		same(t, history(t, other, Filter{}), []Run{{ID: 1, Command: "apply", Started: noon, Outcome: "unfinished", Changes: []Change{}}})
		same(t, journal(t, other, run.ID), sampleEntries)
		wantError(t, l.Finish(t.Context(), &run, unitA, nil, Memos{}), "cannot finish", "unfinished")

		interrupted, cancel := context.WithCancel(t.Context())
		cancel()
		first, second := sampleRun(), sampleRun()
		first.ID = run.ID
		ok(t, l.Finish(interrupted, &first, unitA, nil, Memos{}))
		ok(t, l.Begin(t.Context(), &second))
		same(t, history(t, other, Filter{}), []Run{second, first})
		same(t, journal(t, other, second.ID), nil)
	})
}

func TestRunAsJSON(t *testing.T) {
	got, err := json.Marshal(sampleRun())
	ok(t, err)
	same(t, string(got), `{"id":0,"command":"apply","camera":"left","model":"m","unit":"007","port":"COM1",`+
		`"station":"bench","operator":"shift A","started":"2026-03-02T12:00:00.123456Z","finished":"2026-03-02T12:00:01.123456Z",`+
		`"outcome":"fail","reason":"no answer","version":"1.0.0","config_hash":"c0ffee","git_commit":"abc123","fingerprint":"f00d",`+
		`"changes":[{"setting":"image.contrast","target":"stored","bank":"3","from":128,"to":150,"outcome":"applied","before":[128]},`+
		`{"setting":"title.text","target":"live","from":null,"to":"A","outcome":"unknown"}]}`)
}

func runIDs(runs []Run) (ids []int64) {
	for _, run := range runs {
		ids = append(ids, run.ID)
	}
	return ids
}

func TestHistoryFilters(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		for i, run := range []Run{
			{Unit: "007", Station: "a", Outcome: ledger.Pass, Changes: []Change{{Outcome: "applied"}}},
			{Unit: "7", Station: "b", Outcome: ledger.Fail, Camera: "left", Changes: []Change{{Outcome: "not_applied"}}},
			{Unit: "007", Station: "b", Command: "undo", Changes: []Change{{Outcome: "not_applied"}, {Outcome: "unknown"}}},
			{Unit: "' OR 1=1 --", Outcome: ledger.Pass},
		} {
			run.Started = noon.Add(time.Duration(i) * time.Hour)
			ok(t, l.Begin(t.Context(), &run))
		}
		for f, want := range map[Filter][]int64{
			{}: {4, 3, 2, 1}, {Limit: 2}: {4, 3}, {ID: 2}: {2}, {Unit: "007"}: {3, 1}, {Unit: "%"}: nil,
			{Unit: "' OR 1=1 --"}: {4}, {Station: "b"}: {3, 2}, {Unit: "007", Station: "b"}: {3},
			{Outcome: ledger.Pass}: {4, 1}, {Outcome: ledger.Unfinished}: {3}, {Camera: "left"}: {2}, {Command: "undo"}: {3},
			{Changed: true}: {3, 1}, {Since: noon.Add(time.Hour), Until: noon.Add(3 * time.Hour)}: {3, 2},
		} {
			t.Logf("%+v", f)
			same(t, runIDs(history(t, l, f)), want)
		}
	})
}

func TestHistoryAcrossPagesWhileWriting(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		for range 2 * pageSize {
			begin(t, l)
		}
		same(t, len(history(t, l, Filter{Limit: pageSize + 1})), pageSize+1)
		next := int64(2 * pageSize)
		for run, err := range l.History(t.Context(), Filter{}) {
			ok(t, err)
			same(t, run.ID, next)
			next--
			begin(t, l)
		}
		same(t, next, 0)
		for run, err := range l.History(t.Context(), Filter{}) {
			ok(t, err)
			same(t, run.ID, 4*pageSize)
			break
		}
	})
}

func TestAwkwardText(t *testing.T) {
	long := ""
	for range 400 {
		long += rand.Text() // Random, since PostgreSQL compresses an index entry.
	}
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		for _, s := range []string{"a", "a\x00", "a\xff", "a\xfe", "Größe 検査 \uFFFD", long + "1", long + "2"} {
			unit, cell := Unit{Model: s, Serial: s, Port: s}, Cell{Zone: s, Bank: s}
			run := Run{
				Command: s, Camera: s, Model: s, Unit: s, Port: s, Station: s, Operator: s, Reason: s, Version: s,
				ConfigHash: s, GitCommit: s, Fingerprint: s, Outcome: ledger.Pass, Connection: json.RawMessage("\"\xff\""),
				Changes: []Change{{Setting: s, To: json.RawMessage("\"\\u0000\xff\"")}},
			}
			ok(t, l.Begin(t.Context(), &run))
			b := Batch{run.ID, unit, []Entry{{Cell: cell}}, []Cell{cell}, Limits{MaxWrites: 1}, Memos{OfUnit: []Memo{{Cell: cell, Known: 1}}}}
			ok(t, l.Record(t.Context(), b))
			wantError(t, l.Record(t.Context(), b), "max_wear")

			found := history(t, l, Filter{Unit: s, Station: s, Camera: s, Command: s})
			same(t, runIDs(found), []int64{run.ID})
			same(t, json.Valid(found[0].Connection), true)
			same(t, mostWorn(t, l, Unit{Model: found[0].Model, Serial: found[0].Unit}), 1)
			same(t, len(wear(t, l, s, 0)), 1)
		}
		same(t, history(t, l, Filter{ID: 2})[0].Reason, `a\x00`)
		same(t, history(t, l, Filter{ID: 5})[0].Reason, "Größe 検査 \uFFFD")
	})
}
