package yield

import (
	"database/sql"
	"io"
	"iter"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/ledger"
)

// millionRuns are those of a year on three stations. One in 50 fails and is tried
// again, and each has six changes and three steps with two readings.
const millionRuns = `
WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 1000000)
INSERT INTO camform_runs (command, camera, model, unit, port, station, operator, started_us, finished_us, outcome, reason,
	version, config_hash, git_commit, fingerprint, changed, connection, changes, cause, steps)
SELECT 'line', 'station', 'stc-af56', printf('A%07d', n - (n % 50 = 1)), 'COM3', 'line' || (n % 3), 'day shift',
	1767225600000000 + n * 30000000, 1767225604000000 + n * 30000000, iif(n % 50, 'pass', 'fail'), '',
	'1.0.0', hex(zeroblob(32)), hex(zeroblob(20)), printf('%016x', n), true, printf('{"pad":"%0200d"}', n),
	'[' || replace(hex(zeroblob(5)), '00', change || ',') || change || ']', iif(n % 50, '', 'zoom pin'),
	printf('{"name":"chart","outcome":"pass"}' || char(10) || step || char(10) || step, 'zoom', 0.4 + n * 7 % 31 / 100.0, 'focus', 1 + n * 11 % 97 / 100.0)
FROM numbers, (SELECT
	'{"setting":"image.contrast","target":"stored","from":128,"to":150,"outcome":"applied","before":[128]}' AS change,
	'{"name":"%s pin","outcome":"pass","readings":[{"name":"voltage","value":%.2f,"unit":"V"}],"reading":"voltage","min":0.4,"max":2}' AS step)`

// BenchmarkMillionRuns is history --summary and --report on a SQLite ledger.
func BenchmarkMillionRuns(b *testing.B) {
	must := func(err error) {
		if b.Helper(); err != nil {
			b.Fatal(err)
		}
	}
	dir := b.TempDir()
	e, err := engine.Open(b.Context(), engine.Options{StateDir: dir})
	must(err)
	defer e.Close()
	must(e.CheckLedger(b.Context(), true))
	db, err := sql.Open("sqlite", filepath.Join(dir, "ledger.db"))
	must(err)
	_, err = db.Exec(millionRuns)
	must(err)
	must(db.Close())

	// attempts reports the live heap after the first tenth of the runs, and at the last one.
	attempts := func(b *testing.B, details bool) iter.Seq2[ledger.Attempt, error] {
		return func(yield func(ledger.Attempt, error) bool) {
			for a, err := range e.Attempts(b.Context(), ledger.Filter{Command: "line"}, details) {
				if a.Run == 100_000 || a.Run == 1_000_000 {
					var memory runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&memory)
					b.ReportMetric(float64(memory.HeapAlloc)/1e6, map[int64]string{100_000: "MB-early", 1_000_000: "MB-last"}[a.Run])
				}
				if !yield(a, err) {
					return
				}
			}
		}
	}
	b.Run("summary", func(b *testing.B) {
		for b.Loop() {
			summary, err := Summarize("line", attempts(b, false))
			if must(err); summary.Attempts != 1_000_000 {
				b.Fatal(summary.Attempts)
			}
		}
	})
	b.Run("report", func(b *testing.B) {
		for b.Loop() {
			report, err := NewReport("line", attempts(b, true))
			must(err)
			must(report.WriteHTML(io.Discard))
		}
	})
}
