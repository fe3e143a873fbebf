package store

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/camform/camform/engine/internal/pgtest"
)

func TestMain(m *testing.M) {
	defer pgtest.Stop()
	m.Run()
}

var (
	unitA = Unit{Model: "m", Serial: "007", Port: "COM1"}
	cellA = Cell{Zone: "dsp", Address: 0x1D}
	cellB = Cell{Zone: "dsp", Bank: "3", Address: 0x1D}
)

func newFile(t testing.TB) string {
	return filepath.Join(t.TempDir(), "state", "ledger.db")
}

// onBoth runs a test on a new ledger of each kind.
func onBoth[T interface {
	testing.TB
	Run(string, func(T)) bool
}](t T, test func(t T, location string)) {
	t.Run("sqlite", func(t T) { test(t, newFile(t)) })
	t.Run("postgres", func(t T) { test(t, pgtest.URL(t)) })
}

func open(t testing.TB, location string) *Ledger {
	t.Helper()
	l, err := Open(t.Context(), location)
	ok(t, err)
	t.Cleanup(func() { ok(t, l.Close()) })
	return l
}

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}

func begin(t testing.TB, l *Ledger) *Run {
	t.Helper()
	run := &Run{Command: "apply"}
	ok(t, l.Begin(t.Context(), run))
	return run
}

func store(t testing.TB, l *Ledger, unit Unit, limits Limits, cells ...Cell) {
	t.Helper()
	ok(t, l.Record(t.Context(), Batch{Run: begin(t, l).ID, Unit: unit, Stores: cells, Limits: limits}))
}

func history(t testing.TB, l *Ledger, f Filter) []Run {
	t.Helper()
	var runs []Run
	for run, err := range l.History(t.Context(), f) {
		ok(t, err)
		runs = append(runs, run)
	}
	return runs
}

func wear(t testing.TB, l *Ledger, serial string, limit int) []UnitWear {
	t.Helper()
	units, err := l.Wear(t.Context(), serial, limit)
	ok(t, err)
	return units
}

func mostWorn(t testing.TB, l *Ledger, unit Unit) int64 {
	t.Helper()
	most, err := l.MostWorn(t.Context(), unit)
	ok(t, err)
	return most
}

func memos(t testing.TB, l *Ledger, unit Unit) []Memo {
	t.Helper()
	all, err := l.Memos(t.Context(), unit)
	ok(t, err)
	return all
}

func journal(t testing.TB, l *Ledger, run int64) []Entry {
	t.Helper()
	entries, err := l.Journal(t.Context(), run)
	ok(t, err)
	return entries
}

// execSQL goes around the format check.
func execSQL(t testing.TB, l *Ledger, statements string) {
	t.Helper()
	var err error
	switch b := l.backend.(type) {
	case *sqliteFile:
		_, err = b.db.Exec(statements)
	case *postgres:
		_, err = b.db.Exec(statements)
	}
	ok(t, err)
}

// setClock stops the database's clock at a Unix time.
func setClock(l *Ledger, unix int64) {
	l.dialect.now = fmt.Sprint(unix)
}
