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

// BenchmarkHistoryByUnit opens a ledger of 1,000,000 runs and reads one unit's ten.
func BenchmarkHistoryByUnit(b *testing.B) {
	onBoth(b, func(b *testing.B, location string) {
		filler, run := open(b, location), sampleRun()
		ok(b, filler.Begin(b.Context(), &run))
		execSQL(b, filler, `
			WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 1000000)
			INSERT INTO camform_runs (`+runColumns+`)
			SELECT command, camera, model, 'U' || (n % 100000), port, station, operator, started_us + n, finished_us + n,
				outcome, reason, version, config_hash, git_commit, fingerprint, changed, connection, changes
			FROM numbers, (SELECT * FROM camform_runs WHERE id = 1) AS sample`)
		ok(b, filler.Close())
		for i := 0; b.Loop(); i++ {
			l, err := Open(b.Context(), location)
			ok(b, err)
			same(b, len(history(b, l, Filter{Unit: fmt.Sprint("U", i*7919%100000)})), 10)
			ok(b, l.Close())
		}
	})
}
