package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"
)

// isUnit selects the row of the unit whose identity leads the arguments.
const isUnit = ` WHERE serial = $1 AND model = $2 AND port = $3`

// identity returns the unit's primary key, followed by more arguments.
func identity(u Unit, more ...any) []any {
	if u.Serial != "" {
		u.Port = ""
	}
	return append([]any{key(u.Serial), key(u.Model), key(u.Port)}, more...)
}

// clean returns the cell as it reads back from the ledger.
func clean(c Cell) Cell {
	return Cell{Zone: text(c.Zone), Bank: text(c.Bank), Address: c.Address}
}

func sortedCells[V any](byCell map[Cell]V) []Cell {
	return slices.SortedFunc(maps.Keys(byCell), func(a, b Cell) int {
		if a.Zone == b.Zone && a.Bank == b.Bank {
			return cmp.Compare(a.Address, b.Address)
		}
		return cmp.Or(cmp.Compare(a.Zone, b.Zone), cmp.Compare(a.Bank, b.Bank))
	})
}

// A Memo is what the engine remembers of a cell whose stored value cannot be
// read. It replaces the cell's earlier memo; with Known and Dirty both zero it
// deletes that memo.
type Memo struct {
	Cell
	Value uint16 `json:"value"`
	Known uint16 `json:"known"`
	Dirty uint16 `json:"dirty"`
}

// Memos are the changes to a unit's memos, and to those that are kept under its port.
type Memos struct {
	OfUnit []Memo
	Port   Unit
	OfPort []Memo
}

// Memos returns a unit's memos, ordered by zone, bank and address.
func (l *Ledger) Memos(ctx context.Context, unit Unit) ([]Memo, error) {
	var memos []Memo
	err := l.read(ctx, func(ctx context.Context, q querier) error {
		var document string
		err := q.QueryRowContext(ctx, `SELECT memos FROM camform_units`+isUnit, identity(unit)...).Scan(&document)
		if err != nil {
			return unlessMissing(err)
		}
		memos, err = decodeMemos(document)
		return err
	})
	return memos, err
}

func unlessMissing(err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	return err
}

func decodeMemos(document string) ([]Memo, error) {
	var memos []Memo
	err := eachCell(document, 3, func(c Cell, n []int64) {
		memos = append(memos, Memo{Cell: c, Value: uint16(n[0]), Known: uint16(n[1]), Dirty: uint16(n[2])})
	})
	return memos, err
}

func mergeMemos(document string, updates []Memo) (string, error) {
	if len(updates) == 0 {
		return document, nil
	}
	memos, err := decodeMemos(document)
	if err != nil {
		return "", err
	}
	latest := map[Cell]Memo{}
	for _, memo := range append(memos, updates...) {
		latest[clean(memo.Cell)] = memo
	}
	list := cellList{}
	for _, c := range sortedCells(latest) {
		if memo := latest[c]; memo.Known != 0 || memo.Dirty != 0 {
			list.add(c, int64(memo.Value), int64(memo.Known), int64(memo.Dirty))
		}
	}
	return encode(list)
}

// update keeps the memos, and if the wear changes lets change alter the unit's tally.
func (l *Ledger) update(ctx context.Context, tx querier, unit Unit, memos Memos, wearChanges bool, change func(*tally) error) (err error) {
	if wearChanges || len(memos.OfUnit) > 0 {
		err = l.updateUnit(ctx, tx, unit, memos.OfUnit, change)
	}
	if err == nil && len(memos.OfPort) > 0 {
		err = l.updateUnit(ctx, tx, memos.Port, memos.OfPort, func(*tally) error { return nil })
	}
	return err
}

// updateUnit merges memos into a unit's and lets change alter its tally. The
// first statement creates the row or locks it, so stations take turns even on
// a unit's first write.
func (l *Ledger) updateUnit(ctx context.Context, tx querier, unit Unit, memos []Memo, change func(*tally) error) error {
	var memosDocument, wear string
	var now, endurance int64
	err := tx.QueryRowContext(ctx, `
		INSERT INTO camform_units (serial, model, port, last_port) VALUES ($1, $2, $3, $4)
		ON CONFLICT (serial, model, port) DO UPDATE SET last_port = excluded.last_port
		RETURNING memos, wear, endurance, `+l.dialect.now,
		identity(unit, text(unit.Port))...).Scan(&memosDocument, &wear, &endurance, &now)
	if err != nil {
		return err
	}
	t, err := decodeTally(wear, now)
	if err != nil {
		return err
	}
	t.endurance = endurance
	if err := change(t); err != nil {
		return err
	}
	if wear, err = t.encode(); err != nil {
		return err
	}
	if memosDocument, err = mergeMemos(memosDocument, memos); err != nil {
		return err
	}
	most, total := t.summary()
	_, err = tx.ExecContext(ctx,
		`UPDATE camform_units SET memos = $4, wear = $5, endurance = $6, most = $7, total = $8`+isUnit,
		identity(unit, memosDocument, wear, t.endurance, most, total)...)
	return err
}
