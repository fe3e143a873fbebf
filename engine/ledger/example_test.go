package ledger_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/camform/camform/engine/ledger"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "ledger")
	check(err)
	defer os.RemoveAll(dir)
	l, err := ledger.Open(ctx, filepath.Join(dir, "ledger.db"))
	check(err)
	defer l.Close()

	unit := ledger.Unit{Model: "example", Serial: "00042"}
	cell := ledger.Cell{Zone: "dsp", Address: 0x1D}
	limits := ledger.Limits{MaxPerDay: 1}
	run := &ledger.Run{Command: "apply", Model: unit.Model, Unit: unit.Serial}
	check(l.Begin(ctx, run))
	check(l.Record(ctx, ledger.Batch{
		Run: run.ID, Unit: unit, Stores: []ledger.Cell{cell}, Limits: limits,
		Entries: []ledger.Entry{{Cell: cell, Stored: true, Old: 128, OldKnown: true, New: 150}},
	}))
	// The frames are sent here.
	run.Outcome = ledger.Pass
	check(l.Finish(ctx, run, unit, nil, nil))

	for run, err := range l.History(ctx, ledger.Filter{Unit: "00042"}) {
		check(err)
		fmt.Println(run.ID, run.Unit, run.Outcome)
	}
	_, err = l.Check(ctx, unit, []ledger.Cell{cell}, limits)
	fmt.Println(err)
	// Output:
	// 1 00042 pass
	// dsp cell 0x1D has a write count of 1 in the last 24 hours, and 1 more would pass the limit of 1 that max_stores_per_day sets: wait, use persist = false, or raise max_stores_per_day in the policy block
}
