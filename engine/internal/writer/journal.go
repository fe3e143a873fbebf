package writer

import (
	"context"
	"slices"

	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Journal keeps the ledger ahead of one run: at any moment the ledger holds at
// least the wear, and at least the doubts, that the camera has.
type Journal struct {
	Ledger *store.Ledger
	Run    int64
	Model  *schema.Model
	Record *unit.Record
	Limits store.Limits

	// prepaid are EEPROM writes that are counted and not yet sent.
	prepaid []schema.Cell
	stores  int
}

// write is what the ledger must know before a frame, a commit or an action is sent.
type write struct {
	entries []ledger.Entry
	stores  []schema.Cell
	doubts  unit.Doubts
}

// announce puts writes on disk. They may be sent only if it succeeds.
func (j *Journal) announce(ctx context.Context, writes ...write) error {
	batch := store.Batch{Run: j.Run, Unit: j.Record.Unit, Limits: j.Limits}
	var due []schema.Cell
	var doubts []unit.Doubts
	for _, w := range writes {
		batch.Entries, due, doubts = append(batch.Entries, w.entries...), append(due, w.stores...), append(doubts, w.doubts)
	}
	due = without(due, j.prepaid)
	batch.Stores = unit.LedgerCells(j.Model, due...)
	err := j.Record.WillWrite(doubts, func(memos store.Memos) error {
		batch.Memos = memos
		return j.Ledger.Record(ctx, batch)
	})
	if err == nil {
		j.prepaid = append(j.prepaid, due...)
	}
	return err
}

// sent notes that an announced write has, or may have, reached the camera.
func (j *Journal) sent(w write) {
	j.prepaid, j.stores = without(j.prepaid, w.stores), j.stores+len(w.stores)
	j.Record.Wrote(w.doubts)
}

// Stores returns how many EEPROM writes were sent.
func (j *Journal) Stores() int { return j.stores }

// Finish puts the ended run on record, and takes back the stores that were never sent.
func (j *Journal) Finish(ctx context.Context, run *ledger.Run) error {
	return j.Record.Finished(func(memos store.Memos) error {
		return j.Ledger.Finish(ctx, run, j.Record.Unit, unit.LedgerCells(j.Model, j.prepaid...), memos)
	})
}

// without removes from cells one occurrence of each of others.
func without(cells, others []schema.Cell) []schema.Cell {
	for _, other := range others {
		if i := slices.Index(cells, other); i >= 0 {
			cells = slices.Delete(cells, i, i+1)
		}
	}
	return cells
}
