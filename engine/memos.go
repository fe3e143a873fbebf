package engine

import (
	"context"
	"maps"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// loadMemos returns what the ledger remembers of the unit's unreadable stored state.
func (j *job) loadMemos(ctx context.Context) (planner.Memos, error) {
	memos := planner.Memos{}
	m := j.camera.Model
	if m.Store == schema.StoreSeparate {
		return memos, nil
	}
	rows, err := j.ledger.Memos(ctx, j.unit())
	for _, row := range rows {
		bank, _ := m.Bank(row.Bank)
		cell := schema.Cell{Area: schema.Area{Zone: row.Zone, Stored: true, Bank: bank}, Address: row.Address}
		memos[cell] = planner.Memo{Value: row.Value, Known: row.Known, Dirty: row.Dirty}
	}
	return memos, err
}

// changedMemos returns the rows that make the ledger hold memos.
func (r *record) changedMemos(memos planner.Memos) []ledger.Memo {
	cells := maps.Clone(r.saved)
	maps.Copy(cells, memos)
	var rows []ledger.Memo
	for cell := range cells {
		if memo := memos[cell]; memo != r.saved[cell] {
			rows = append(rows, ledger.Memo{Cell: r.ledgerCell(cell), Value: memo.Value, Known: memo.Known, Dirty: memo.Dirty})
		}
	}
	return rows
}

func (r *record) doubt(w write) {
	for cell, mask := range w.doubts {
		r.memos.Doubt(cell, mask)
	}
}

// reached notes a goal that holds. Only a store by flag, and the selector of a
// camera that stores by commit, are stored by being written.
func (r *record) reached(g planner.Goal) {
	s, m := g.Setting, r.camera.Model
	switch {
	case m.Store == schema.StoreFlag && g.Area.Stored && !s.WriteOnly:
		r.memos.Forget(s, g.Area)
	case m.Store == schema.StoreFlag && g.Area.Stored, s == m.Selector && s.WriteOnly:
		r.memos.Remember(s, s.Zone.StoredArea(0), g.Pattern)
	}
}

// committed notes that a bank now equals the live state.
func (r *record) committed(step planner.Step, live schema.Memory) {
	for _, s := range r.camera.Model.Settings {
		area := s.Zone.StoredArea(step.Bank)
		if !s.WriteOnly {
			r.memos.Forget(s, area)
		} else if p, known := s.Read(live, s.Zone.LiveArea()); known && s.Overwritten {
			r.memos.Remember(s, area, p)
		}
	}
	for _, g := range step.Goals {
		r.memos.Remember(g.Setting, g.Area, g.Pattern)
	}
}

// forgetUnreadable drops every record of a value, and keeps the doubts.
func (r *record) forgetUnreadable() {
	for cell, memo := range r.memos {
		r.memos[cell] = planner.Memo{Dirty: memo.Dirty}
	}
}
