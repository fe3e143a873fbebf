package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
)

// A Batch is what a run is about to send to a unit.
type Batch struct {
	Run     int64 // the ID that Begin gave
	Unit    Unit
	Entries []Entry
	Stores  []Cell // each EEPROM write; a cell that is listed twice counts twice
	Limits  Limits
	Memos   Memos
}

// Record checks the limits, counts the stores, journals the entries and keeps
// the memos, in one transaction that is on disk when it returns. Send the
// frames only if it succeeds. After a *LimitError nothing has changed, and two
// stations can never both pass a limit.
func (l *Ledger) Record(ctx context.Context, b Batch) error {
	entries, err := encodeEntries(b.Entries)
	if err != nil {
		return err
	}
	return l.write(ctx, survivesPowerLoss, func(ctx context.Context, tx querier) error {
		if len(b.Entries) > 0 {
			_, err := tx.ExecContext(ctx, `INSERT INTO camform_journal (run, entries) VALUES ($1, $2)`, b.Run, entries)
			if err != nil {
				return err
			}
		}
		return l.update(ctx, tx, b.Unit, b.Memos, len(b.Stores) > 0, func(t *tally) error {
			if _, err := t.check(b.Stores, b.Limits); err != nil {
				return err
			}
			t.add(b.Run, b.Stores)
			t.endurance = cmp.Or(b.Limits.Endurance, t.endurance)
			return nil
		})
	})
}

// Journal returns a run's entries in the order of recording. They were
// recorded before sending, so a run that failed may not have sent them all.
func (l *Ledger) Journal(ctx context.Context, run int64) ([]Entry, error) {
	var batches [][]Entry
	err := l.read(ctx, func(ctx context.Context, q querier) (err error) {
		batches, err = queryAll(ctx, q, scanEntries, `SELECT entries FROM camform_journal WHERE run = $1 ORDER BY id`, run)
		return err
	})
	return slices.Concat(batches...), err
}

// In the journal an entry is three numbers: these flags, the old value and the new.
const (
	flagStored = 1 << iota
	flagOldKnown
)

func encodeEntries(entries []Entry) (string, error) {
	var list cellList
	for _, e := range entries {
		var flags int64
		if e.Stored {
			flags |= flagStored
		}
		if e.OldKnown {
			flags |= flagOldKnown
		}
		list.add(e.Cell, flags, int64(e.Old), int64(e.New))
	}
	return encode(list)
}

func scanEntries(rows *sql.Rows) ([]Entry, error) {
	var document string
	if err := rows.Scan(&document); err != nil {
		return nil, err
	}
	var entries []Entry
	err := eachCell(document, 3, func(c Cell, n []int64) {
		entries = append(entries, Entry{
			Cell: c, Stored: n[0]&flagStored != 0, OldKnown: n[0]&flagOldKnown != 0, Old: uint16(n[1]), New: uint16(n[2]),
		})
	})
	return entries, err
}
