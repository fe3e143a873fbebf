package store

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// loadVersion1 fills an empty ledger from the dump for its kind of database.
func loadVersion1(t *testing.T, location string) {
	t.Helper()
	l, name := open(t, location), "testdata/v1-postgres.sql"
	if !l.Shared() {
		name = "testdata/v1-sqlite.sql"
		ok(t, os.MkdirAll(filepath.Dir(location), 0o700))
	}
	dump, err := os.ReadFile(name)
	ok(t, err)
	execSQL(t, l, string(dump))
}

func TestVersion1KeepsOpening(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		loadVersion1(t, location)
		l, want := open(t, location), sampleRun()
		setClock(l, noon.Unix())
		want.ID = 2
		same(t, history(t, l, Filter{Unit: "007"}), []Run{want})
		same(t, journal(t, l, 2), sampleEntries)
		same(t, memos(t, l, unitA), []Memo{{cellA, 1, 2, 3}})
		last := noon.Truncate(time.Second)
		same(t, wear(t, l, "", 0), []UnitWear{{Unit: unitA, Endurance: 1000, Most: 2, Total: 3, Cells: []CellWear{{Cell: cellA, Writes: 1, LastDay: 0, Last: last.AddDate(0, 0, -7)}, {Cell: cellB, Writes: 2, LastDay: 1, Last: last}}}})
		store(t, l, unitA, Limits{}, cellB)
		same(t, mostWorn(t, l, unitA), 3)
		same(t, runIDs(history(t, l, Filter{})), []int64{3, 2, 1})
	})
}

func TestMigrationRunsOnceOrNotAtAll(t *testing.T) {
	released := migrations
	onBoth(t, func(t *testing.T, location string) {
		defer func() { migrations = released }()
		loadVersion1(t, location)
		const next = `UPDATE camform_units SET most = most + 100`

		migrations = slices.Concat(released, []string{next, `not SQL`})
		_, err := Open(t.Context(), location)
		wantError(t, err, "syntax error")

		migrations = slices.Concat(released, []string{next})
		eightStations(t, location, func(*Ledger, string) error { return nil })
		same(t, mostWorn(t, open(t, location), unitA), 102)
	})
}

func TestNewerVersionIsRefused(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		begin(t, l)
		execSQL(t, l, `UPDATE camform_format SET format_version = 99`)
		_, err := Open(t.Context(), location)
		wantError(t, err, "format_version is 99", "install a newer camform")
		wantError(t, l.Begin(t.Context(), &Run{}), "format_version is 99")
	})
}

func TestDamagedCountsAreNotTakenForZero(t *testing.T) {
	onBoth(t, func(t *testing.T, location string) {
		l := open(t, location)
		store(t, l, unitA, Limits{}, cellA)
		for _, document := range []string{`{"older":`, `{"older":[{"zone":"dsp","values":[29,1]}]}`} {
			execSQL(t, l, `UPDATE camform_units SET wear = '`+document+`'`)
			_, err := l.Check(t.Context(), unitA, []Cell{cellA}, Limits{})
			wantError(t, err, "damaged")
			wantError(t, l.Record(t.Context(), Batch{Unit: unitA, Stores: []Cell{cellA}}), "damaged")
		}
	})
}
