package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/engine/ledger"
)

// historyOf yields runs, and then err if there is one.
func historyOf(err error, runs ...ledger.Run) *History {
	return &History{Runs: func(yield func(ledger.Run, error) bool) {
		for _, run := range runs {
			if !yield(run, nil) {
				return
			}
		}
		if err != nil {
			yield(ledger.Run{}, err)
		}
	}}
}

func TestHistoryJSONSaysWhenItIsCut(t *testing.T) {
	for _, c := range []struct {
		runs, limit, want int
		cut               bool
	}{{0, 0, 0, false}, {3, 0, 3, false}, {3, 3, 3, false}, {3, 2, 2, true}} {
		h := historyOf(nil, slices.Repeat([]ledger.Run{{Unit: hostileName}}, c.runs)...)
		h.Limit = c.limit
		var out bytes.Buffer
		var doc struct {
			Runs      []struct{ Unit string }
			Truncated bool
		}
		if err := errors.Join(h.WriteJSON(&out), json.Unmarshal(out.Bytes(), &doc)); err != nil {
			t.Fatal(err)
		}
		if len(doc.Runs) != c.want || doc.Truncated != c.cut || c.want > 0 && doc.Runs[0].Unit != hostileName {
			t.Errorf("%+v gives %+v", c, doc)
		}
	}
}

func TestHistoryCSV(t *testing.T) {
	one := ledger.Change{Setting: "title.text", Target: "stored", Bank: "2", To: json.RawMessage(`"A"`), Outcome: "applied"}
	var out bytes.Buffer
	if err := historyOf(nil,
		ledger.Run{ID: 2, Unit: "0012", Operator: hostileName, Changes: []ledger.Change{one}},
		ledger.Run{ID: 1, Changes: slices.Repeat([]ledger.Change{one}, 2000)},
	).WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	rows := readSheet(t, out.Bytes())
	cell := func(row int, column string) string { return rows[row][slices.Index(rows[0], column)] }
	same(t, []string{"'0012", "'" + hostileName, `title.text (stored, bank 2) ? -> "A" applied`}, []string{cell(1, "unit"), cell(1, "operator"), cell(1, "changes")})
	if long := cell(2, "changes"); len(long) > 32_767 || !strings.HasSuffix(long, "more: see camform history 1") {
		t.Errorf("a cell of %d bytes ends in %q", len(long), long[len(long)-40:])
	}
}

func TestFailedExportKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "h.csv")
	if err := historyOf(nil, ledger.Run{Unit: "old"}).SaveCSV(path); err != nil {
		t.Fatal(err)
	}
	lost := errors.New("connection lost")
	if err := historyOf(lost, make([]ledger.Run, 1000)...).SaveCSV(path); !errors.Is(err, lost) {
		t.Errorf("got %v", err)
	}
	data, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	same(t, "old", readSheet(t, data)[1][1])
	same(t, 1, len(entries))
}
