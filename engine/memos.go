package engine

import (
	"context"
	"maps"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// loadMemos fetches what the ledger remembers of the unit's unreadable stored
// state. Doubts are kept under the port too, since one camera may be worked on
// now with its serial number and now without.
func (j *job) loadMemos(ctx context.Context) error {
	j.memos, j.unitMemos, j.portMemos = planner.Memos{}, planner.Memos{}, planner.Memos{}
	if j.camera.Model.Store == schema.StoreSeparate {
		return nil
	}
	err := j.fetchMemos(ctx, j.unit(), j.unitMemos)
	if err == nil && j.portUnit() != j.unit() {
		err = j.fetchMemos(ctx, j.portUnit(), j.portMemos)
	}
	maps.Copy(j.memos, j.unitMemos)
	for cell, memo := range j.portMemos {
		j.memos.Doubt(cell, memo.Dirty)
	}
	if j.memos[lastCommit].Dirty&^j.commitMark() != 0 {
		j.forgetReadable()
	}
	return err
}

// lastCommit is the memo whose doubt tells whether the last commit on a port
// named its unit. A commit of the one kind outdates the records of the other.
var lastCommit = planner.WholeEEPROM(0)

func (j *job) commitMark() uint16 {
	if j.camera.Unit == "" {
		return 1
	}
	return 2
}

// forgetReadable drops the recorded values of the readable settings, and keeps the doubts.
func (j *job) forgetReadable() {
	for _, s := range j.camera.Model.Settings {
		if !s.WriteOnly {
			j.memos.ForgetValue(s, s.Zone.StoredArea(0))
		}
	}
}

func (j *job) fetchMemos(ctx context.Context, unit ledger.Unit, memos planner.Memos) error {
	rows, err := j.ledger.Memos(ctx, unit)
	for _, row := range rows {
		bank, _ := j.camera.Model.Bank(row.Bank)
		cell := schema.Cell{Area: schema.Area{Zone: row.Zone, Stored: true, Bank: bank}, Address: row.Address}
		memos[cell] = planner.Memo{Value: row.Value, Known: row.Known, Dirty: row.Dirty}
	}
	return err
}

// memoRows returns the rows that turn the ledger's memos from old into memos.
func (j *job) memoRows(old, memos planner.Memos) []store.Memo {
	cells := maps.Clone(old)
	maps.Copy(cells, memos)
	var rows []store.Memo
	for cell := range cells {
		if memo := memos[cell]; memo != old[cell] {
			rows = append(rows, store.Memo{Cell: j.ledgerCell(cell), Value: memo.Value, Known: memo.Known, Dirty: memo.Dirty})
		}
	}
	return rows
}

// mirrorToPort gives the port the unit's doubts, and takes away those that a store has settled.
func (r *record) mirrorToPort(ctx context.Context, memos planner.Memos) error {
	if len(memos) == 0 || r.portUnit() == r.unit() {
		return nil
	}
	next := planner.Memos{}
	for cell, memo := range memos {
		next[cell] = planner.Memo{Value: r.portMemos[cell].Value, Known: r.portMemos[cell].Known, Dirty: memo.Dirty}
	}
	rows := r.memoRows(r.portMemos, next)
	if len(rows) == 0 {
		return nil
	}
	r.portMemos = next
	return r.ledger.Record(ctx, store.Batch{Unit: r.portUnit(), Memos: rows})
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
		r.remember(s, s.Zone.StoredArea(0), g.Pattern)
	}
}

// committed notes that a bank now equals the live state.
func (r *record) committed(step planner.Step, live schema.Memory) {
	for _, s := range r.camera.Model.Settings {
		area := s.Zone.StoredArea(step.Bank)
		if !s.WriteOnly {
			r.memos.Forget(s, area)
		} else if p, known := s.Read(live, s.Zone.LiveArea()); known && s.Overwritten {
			r.remember(s, area, p)
		}
	}
	for _, g := range step.Goals {
		r.remember(g.Setting, g.Area, g.Pattern)
	}
	r.memos[lastCommit] = planner.Memo{Dirty: r.commitMark()}
}

// remember notes a store. Without a unit, what cannot be read stays in doubt
// under the port, which outdates the record of whichever unit this is.
func (r *record) remember(s *schema.Setting, area schema.Area, p schema.Pattern) {
	if r.camera.Unit != "" || !s.WriteOnly {
		r.memos.Remember(s, area, p)
	}
}

// forgetUnreadable drops every record of a value, and keeps the doubts. Without
// a unit it leaves doubts under the port, for whichever unit this is.
func (r *record) forgetUnreadable() {
	for cell, memo := range r.memos {
		r.memos[cell] = planner.Memo{Dirty: memo.Dirty}
	}
	if r.camera.Unit != "" {
		return
	}
	for _, s := range r.camera.Model.Settings {
		if !s.WriteOnly || s.LiveOnly {
			continue
		}
		for bank := range max(len(r.camera.Model.Banks), 1) {
			for _, f := range s.Fields {
				r.memos.Doubt(schema.Cell{Area: s.Zone.StoredArea(bank), Address: f.Address}, f.Mask)
			}
		}
	}
}
