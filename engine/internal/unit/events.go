package unit

import (
	"maps"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/schema"
)

// WillWrite comes before writes are sent. It has save put their doubts in the
// ledger, so that a process that is killed at any moment leaves them there.
func (r *Record) WillWrite(doubts []Doubts, save func(store.Memos) error) error {
	worst := state{maps.Clone(r.now.memos), r.now.committed}
	for _, d := range doubts {
		worst.memos.doubt(d)
	}
	return r.save(worst, save)
}

// Wrote notes a write that has, or may have, reached the camera.
func (r *Record) Wrote(doubts Doubts) { r.now.memos.doubt(doubts) }

// Reached notes a goal that was read back or echoed. If that has stored it, as
// a KP-FD30's flag does, then live and stored are equal again.
func (r *Record) Reached(g planner.Goal) {
	switch area := g.Setting.Zone.StoredArea(0); {
	case g.Stores && g.Setting.WriteOnly:
		r.remember(g.Setting, area, g.Pattern)
	case g.Stores:
		r.now.memos.Forget(g.Setting, area)
	}
}

// Committed notes that a bank now equals the live state.
func (r *Record) Committed(step planner.Step) {
	for _, s := range r.model.Settings {
		if !s.WriteOnly {
			r.now.memos.Forget(s, s.Zone.StoredArea(step.Bank))
		}
	}
	for _, g := range step.Goals {
		r.remember(g.Setting, g.Area, g.Pattern)
	}
	r.now.committed = r.naming()
}

// Reloaded notes that the live settings were replaced by the stored ones.
func (r *Record) Reloaded() {
	for _, s := range r.model.Settings {
		if s.Access == schema.Plain && !s.WriteOnly {
			r.now.memos.Forget(s, s.Zone.StoredArea(0))
		}
	}
}

// PutBack notes that a live value is again the one that it had while it was not in doubt.
func (r *Record) PutBack(s *schema.Setting) {
	for _, f := range s.Fields {
		cell := schema.Cell{Area: s.Zone.StoredArea(0), Address: f.Address}
		if old, ok := r.now.memos[cell]; ok {
			r.now.memos[cell] = memo{old.value, old.known, old.doubt &^ f.Mask}
		}
	}
}

// WillAdjust comes before an adjustment borrows live values. The next write takes it to the ledger.
func (r *Record) WillAdjust() { r.now.memos.doubt(Doubts{adjustingRow: 1}) }

// AdjustmentEnded notes that all that was borrowed is back.
func (r *Record) AdjustmentEnded() { r.now.memos[adjustingRow] = memo{} }

// LeftoversCleared notes that a reload has put an end to a broken-off adjustment, and to every unsaved value.
func (r *Record) LeftoversCleared() {
	r.AdjustmentEnded()
	for _, s := range r.model.Settings {
		if area := s.Zone.StoredArea(0); !s.WriteOnly && len(r.Doubts(s, area)) > 0 {
			r.now.memos.Forget(s, area)
		}
	}
}

// Distrust drops the recorded values, since this may be another camera than the
// one that they were stored in. The doubts stay: at worst they cost a write.
func (r *Record) Distrust() {
	for cell, old := range r.now.memos {
		r.now.memos[cell] = memo{doubt: old.doubt}
	}
}

// LostTrack notes that any stored value may have changed: after a factory reset,
// or when a DXC-990 has echoed another command than the one that was sent.
func (r *Record) LostTrack() {
	r.Distrust()
	if r.camera.Unit != "" {
		return
	}
	// With no serial number we cannot tell which camera this was. Mark the port,
	// so that the next run on it trusts no record.
	doubts := Doubts{}
	for _, s := range r.model.Settings {
		for bank := range max(len(r.model.Banks), 1) {
			if s.WriteOnly && !s.LiveOnly {
				doubts.add(s, s.Zone.StoredArea(bank))
			}
		}
	}
	r.now.memos.doubt(doubts)
}

// Finished has save put the record in the ledger, without the doubts of writes that were never sent.
func (r *Record) Finished(save func(store.Memos) error) error { return r.WillWrite(nil, save) }

// remember notes a stored value. With no serial number, a value that cannot be
// read stays in doubt on the port, so that no unit's older record is trusted there.
func (r *Record) remember(s *schema.Setting, area schema.Area, p schema.Pattern) {
	if r.camera.Unit != "" || !s.WriteOnly {
		r.now.memos.Remember(s, area, p)
	}
}
