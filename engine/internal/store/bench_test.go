package store

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

func profile(size int) (Run, []Cell) {
	run := sampleRun()
	run.Outcome = ""
	cells, changes := make([]Cell, size), make([]Change, size)
	for i := range cells {
		cells[i], changes[i] = Cell{Zone: "dsp", Bank: fmt.Sprint(i / 256), Address: i % 256}, run.Changes[0]
	}
	run.Changes = changes
	return run, cells
}

// BenchmarkApply is all that one apply spends in the ledger, from Open to Close.
func BenchmarkApply(b *testing.B) {
	for _, size := range []int{5, 1500} {
		run, cells := profile(size)
		applies := func(b *testing.B, location string, after func()) {
			for i := 0; b.Loop(); i++ {
				l, err := Open(b.Context(), location)
				ok(b, err)
				ok(b, apply(b.Context(), l, run, Unit{Serial: fmt.Sprint(i)}, cells, Limits{MaxPerDay: 100}))
				ok(b, l.Close())
				after()
			}
		}
		b.Run(fmt.Sprint("cells=", size), func(b *testing.B) {
			onBoth(b, func(b *testing.B, location string) { applies(b, location, func() {}) })
			b.Run("sqlite-new-file", func(b *testing.B) {
				path := newFile(b)
				applies(b, path, func() { ok(b, os.RemoveAll(filepath.Dir(path))) })
			})
		})
	}
}

// BenchmarkTenThousandUnits compares the first thousand units of a line with the last.
func BenchmarkTenThousandUnits(b *testing.B) {
	onBoth(b, func(b *testing.B, location string) {
		l, serial := open(b, location), 0
		run, cells := profile(5)
		for b.Loop() {
			for thousand := range 10 {
				start := time.Now()
				for range 1000 {
					serial++
					run.Unit = fmt.Sprint(serial)
					ok(b, apply(b.Context(), l, run, Unit{Serial: run.Unit}, cells, Limits{MaxPerDay: 100}))
				}
				if name := map[int]string{0: "first", 9: "last"}[thousand]; name != "" {
					b.ReportMetric(time.Since(start).Seconds(), name+"-ms/unit")
					var memory runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&memory)
					b.ReportMetric(float64(memory.HeapAlloc)/1000, name+"-heap-kB")
				}
			}
		}
	})
}

// fill adds a run, and copies of it that are spread over some units.
func fill(t testing.TB, l *Ledger, copies, units int) {
	run := runWithSteps()
	ok(t, l.Begin(t.Context(), &run))
	execSQL(t, l, fmt.Sprintf(`
		WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < %d)
		INSERT INTO camform_runs (`+runColumns+`, `+addedColumns+`)
		SELECT command, camera, model, 'U' || (1000000 + n * CAST(%d AS BIGINT) / %[1]d), port, station, operator, started_us + n, finished_us + n,
			outcome, reason, version, config_hash, git_commit, fingerprint, changed, connection, changes, `+addedColumns+`
		FROM numbers, (SELECT * FROM camform_runs WHERE id = 1) AS sample`, copies, units))
}

// BenchmarkMillionRuns reads one unit's ten runs from a ledger that it opens, and all attempts.
func BenchmarkMillionRuns(b *testing.B) {
	onBoth(b, func(b *testing.B, location string) {
		filler := open(b, location)
		if fill(b, filler, 1_000_000, 100_000); filler.Shared() {
			execSQL(b, filler, `VACUUM ANALYZE`) // as the server does by itself, in time
		}
		b.Run("one unit", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				l, err := Open(b.Context(), location)
				ok(b, err)
				same(b, len(history(b, l, Filter{Unit: fmt.Sprint("U", 1_000_001+i*7919%99_999)})), 10)
				ok(b, l.Close())
			}
		})
		for _, details := range []bool{false, true} {
			b.Run(fmt.Sprint("attempts with details=", details), func(b *testing.B) {
				for b.Loop() {
					for _, err := range filler.Attempts(b.Context(), Filter{Command: "apply"}, details) {
						if err != nil {
							b.Fatal(err)
						}
					}
				}
			})
		}
	})
}
