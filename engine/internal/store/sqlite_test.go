package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/camform/camform/engine/ledger"
)

func TestReadingCreatesNothing(t *testing.T) {
	path := newFile(t)
	l := open(t, path)
	_, err := l.Check(t.Context(), unitA, []Cell{cellA}, Limits{MaxWrites: 1})
	ok(t, err)
	same(t, history(t, l, Filter{}), nil)
	same(t, wear(t, l, "", 0), nil)
	same(t, memos(t, l, unitA), nil)
	same(t, journal(t, l, 1), nil)
	same(t, mostWorn(t, l, unitA), 0)
	if _, err := os.Stat(filepath.Dir(path)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the folder was created: %v", err)
	}
}

func TestAwkwardPaths(t *testing.T) {
	names := []string{"my ledger #1.db", "100%41&a=b.db", "検査.db"}
	if runtime.GOOS != "windows" {
		names = append(names, "what?mode=memory", "12:30.db")
	}
	for _, name := range names {
		t.Chdir(t.TempDir())
		l := open(t, "./"+name)
		begin(t, l)
		ok(t, l.Close())
		files, err := filepath.Glob("*")
		ok(t, err)
		same(t, files, []string{name})
	}
	same(t, notAPath.MatchString(`C:\Users\line 3\ledger.db`), false)
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(t.Context(), dir)
	wantError(t, err, dir, "folder")

	notes, content := filepath.Join(dir, "notes.txt"), strings.Repeat("not a database\n", 100)
	ok(t, os.WriteFile(notes, []byte(content), 0o600))
	_, err = Open(t.Context(), notes)
	wantError(t, err, notes, "damaged or is not a ledger")
	after, err := os.ReadFile(notes)
	ok(t, err)
	same(t, string(after), content)

	l := open(t, filepath.Join(dir, "other.db"))
	execSQL(t, l, `CREATE TABLE orders (id INTEGER)`)
	wantError(t, l.Begin(t.Context(), &Run{}), "another program's database")
}

func TestTruncatedFile(t *testing.T) {
	path := newFile(t)
	l := open(t, path)
	store(t, l, unitA, Limits{}, cellA)
	ok(t, l.Close())
	ok(t, os.Truncate(path, 10_000))
	_, err := Open(t.Context(), path)
	wantError(t, err, path, "damaged")
}

// A page limit gives the same result code as a full disk.
func TestFullDisk(t *testing.T) {
	l := open(t, newFile(t))
	b := Batch{Run: begin(t, l).ID, Unit: unitA, Stores: []Cell{cellA}, Entries: make([]Entry, 5000)}
	execSQL(t, l, `PRAGMA max_page_count = 1`)
	wantError(t, l.Record(t.Context(), b), "the disk is full")
	same(t, mostWorn(t, l, unitA), 0)

	execSQL(t, l, `PRAGMA max_page_count = 1000`)
	ok(t, l.Record(t.Context(), b))
	same(t, mostWorn(t, l, unitA), 1)
}

// A copy of the files of an open ledger is what a killed process leaves.
func TestRecordOutlivesItsProcess(t *testing.T) {
	path, left := newFile(t), t.TempDir()
	store(t, open(t, path), unitA, Limits{}, cellA)
	for _, name := range []string{"ledger.db", "ledger.db-wal"} {
		content, err := os.ReadFile(filepath.Join(filepath.Dir(path), name))
		ok(t, err)
		ok(t, os.WriteFile(filepath.Join(left, name), content, 0o600))
	}
	l := open(t, filepath.Join(left, "ledger.db"))
	same(t, mostWorn(t, l, unitA), 1)
	same(t, len(history(t, l, Filter{Outcome: ledger.Unfinished})), 1)
}
