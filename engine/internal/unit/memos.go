package unit

import "github.com/camform/camform/schema"

// memo is what is remembered of one stored cell that cannot be read.
type memo struct {
	// value is what was last stored, in the bits of known.
	value, known uint16
	// doubt has the bits that may differ between live and stored: after a
	// live-only write, or a store that was not confirmed.
	doubt uint16
}

// Memos holds values bit by bit, by stored cell.
type Memos map[schema.Cell]memo

// Doubts are the bits of stored cells that a write puts in doubt.
type Doubts map[schema.Cell]uint16

func (d Doubts) add(s *schema.Setting, area schema.Area) {
	for _, f := range s.Fields {
		d[schema.Cell{Area: area, Address: f.Address}] |= f.Mask
	}
}

// Recall returns the value of s, if all its bits are known and none is in doubt.
func (m Memos) Recall(s *schema.Setting, area schema.Area) (schema.Pattern, bool) {
	p := make(schema.Pattern, len(s.Fields))
	for i, f := range s.Fields {
		memo := m[schema.Cell{Area: area, Address: f.Address}]
		if memo.known&^memo.doubt&f.Mask != f.Mask {
			return nil, false
		}
		p[i] = f.Get(memo.value)
	}
	return p, true
}

// Remember notes the value of s, and ends any doubt about it.
func (m Memos) Remember(s *schema.Setting, area schema.Area, p schema.Pattern) {
	for i, f := range s.Fields {
		cell := schema.Cell{Area: area, Address: f.Address}
		old := m[cell]
		m[cell] = memo{f.Put(old.value, p[i]), old.known | f.Mask, old.doubt &^ f.Mask}
	}
}

// Forget drops the value of s, and any doubt about it.
func (m Memos) Forget(s *schema.Setting, area schema.Area) {
	m.Remember(s, area, make(schema.Pattern, len(s.Fields)))
	m.forgetValue(s, area)
}

// forgetValue drops the value of s, and keeps the doubts.
func (m Memos) forgetValue(s *schema.Setting, area schema.Area) {
	for _, f := range s.Fields {
		cell := schema.Cell{Area: area, Address: f.Address}
		m[cell] = memo{m[cell].value &^ f.Mask, m[cell].known &^ f.Mask, m[cell].doubt}
	}
}

func (m Memos) doubt(doubts Doubts) {
	for cell, mask := range doubts {
		m[cell] = memo{m[cell].value, m[cell].known, m[cell].doubt | mask}
	}
}
