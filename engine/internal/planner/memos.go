package planner

import "github.com/camform/camform/schema"

// Memo is what the ledger remembers of a stored cell that cannot be read.
type Memo struct {
	// Value is what was last stored, in the bits of Known.
	Value, Known uint16
	// Dirty bits may differ between live and stored: after a live-only write,
	// or a store that was not confirmed.
	Dirty uint16
}

// Memos are one unit's, by stored cell.
type Memos map[schema.Cell]Memo

// Recall returns what was last stored in s, if all of that is known.
func (m Memos) Recall(s *schema.Setting, area schema.Area) (schema.Pattern, bool) {
	p := make(schema.Pattern, len(s.Fields))
	for i, f := range s.Fields {
		memo := m[schema.Cell{Area: area, Address: f.Address}]
		if memo.Known&^memo.Dirty&f.Mask != f.Mask {
			return nil, false
		}
		p[i] = f.Get(memo.Value)
	}
	return p, true
}

// Dirty returns the addresses at which s may be stored otherwise than it reads.
func (m Memos) Dirty(s *schema.Setting, area schema.Area) []int {
	var dirty []int
	for _, address := range s.Addresses() {
		if m[schema.Cell{Area: area, Address: address}].Dirty&s.Mask(address) != 0 {
			dirty = append(dirty, address)
		}
	}
	return dirty
}

// Remember notes that p is stored in s.
func (m Memos) Remember(s *schema.Setting, area schema.Area, p schema.Pattern) {
	for i, f := range s.Fields {
		cell := schema.Cell{Area: area, Address: f.Address}
		memo := m[cell]
		m[cell] = Memo{Value: f.Put(memo.Value, p[i]), Known: memo.Known | f.Mask, Dirty: memo.Dirty &^ f.Mask}
	}
}

// Doubt marks bits of a cell as dirty.
func (m Memos) Doubt(cell schema.Cell, mask uint16) {
	memo := m[cell]
	memo.Dirty |= mask
	m[cell] = memo
}

// Forget drops all that is known of s.
func (m Memos) Forget(s *schema.Setting, area schema.Area) { m.drop(s, area, true) }

// ForgetValue drops the recorded value of s, and keeps any doubt.
func (m Memos) ForgetValue(s *schema.Setting, area schema.Area) { m.drop(s, area, false) }

func (m Memos) drop(s *schema.Setting, area schema.Area, doubtToo bool) {
	for _, f := range s.Fields {
		cell := schema.Cell{Area: area, Address: f.Address}
		if memo, ok := m[cell]; ok {
			memo.Value, memo.Known = memo.Value&^f.Mask, memo.Known&^f.Mask
			if doubtToo {
				memo.Dirty &^= f.Mask
			}
			m[cell] = memo
		}
	}
}
