package unit

import (
	"context"
	"maps"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// committedRow is where the ledger's format keeps state.committed: in the doubt
// bits of a cell that no camera has.
var committedRow = planner.WholeEEPROM(0)

// adjustingRow is another such cell. It is in doubt while an adjustment has not ended.
var adjustingRow = schema.Cell{Area: committedRow.Area, Address: 1}

// LedgerCells returns the ledger's names for cells of a model.
func LedgerCells(m *schema.Model, cells ...schema.Cell) []ledger.Cell {
	keys := make([]ledger.Cell, len(cells))
	for i, cell := range cells {
		keys[i] = ledger.Cell{Zone: cell.Zone, Address: cell.Address}
		if z := m.Zone(cell.Zone); cell.Stored && len(m.Banks) > 0 && (z == nil || z.Banked) {
			keys[i].Bank = m.Banks[cell.Bank]
		}
	}
	return keys
}

func (r *Record) fetch(ctx context.Context, book *store.Ledger, key ledger.Unit) (state, error) {
	rows, err := book.Memos(ctx, key)
	memos := Memos{}
	for _, row := range rows {
		bank, _ := r.model.Bank(row.Bank)
		memos[schema.Cell{Area: schema.Area{Zone: row.Zone, Stored: true, Bank: bank}, Address: row.Address}] = memo{row.Value, row.Known, row.Dirty}
	}
	committed := naming(memos[committedRow].doubt)
	delete(memos, committedRow)
	return state{memos, committed}, err
}

// save hands write the rows that bring the ledger to next, for one transaction.
// The port gets the unit's doubts, and keeps the values that it has.
func (r *Record) save(next state, write func(store.Memos) error) error {
	port := r.savedPort
	if r.Port != r.Unit {
		port = state{Memos{}, next.committed}
		for cell, m := range next.memos {
			port.memos[cell] = memo{r.savedPort.memos[cell].value, r.savedPort.memos[cell].known, m.doubt}
		}
	}
	err := write(store.Memos{OfUnit: r.rows(r.savedUnit, next), Port: r.Port, OfPort: r.rows(r.savedPort, port)})
	if err == nil {
		r.savedUnit, r.savedPort = next, port
	}
	return err
}

// rows returns the rows that differ between two states.
func (r *Record) rows(old, next state) []store.Memo {
	var rows []store.Memo
	add := func(cell schema.Cell, m memo) {
		rows = append(rows, store.Memo{Cell: LedgerCells(r.model, cell)[0], Value: m.value, Known: m.known, Dirty: m.doubt})
	}
	cells := maps.Clone(old.memos)
	maps.Copy(cells, next.memos)
	for cell := range cells {
		if next.memos[cell] != old.memos[cell] {
			add(cell, next.memos[cell])
		}
	}
	if next.committed != old.committed {
		add(committedRow, memo{doubt: uint16(next.committed)})
	}
	return rows
}
