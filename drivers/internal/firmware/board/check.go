package board

import "slices"

// Change is a field to which a write gives a new value.
type Change struct {
	Field
	To    int
	Whole bool // the write covers all of its bytes
}

// Inspect records the forbidden bits that a write of data at start would touch,
// and returns the fields that it would change. It leaves memory alone.
func (b *Board) Inspect(l *Layout, start Cell, data []byte) []Change {
	for i, v := range data {
		c := start.At(start.Address + i)
		mask := l.masks[c.Address]
		if flipped := (v ^ byte(b.Get(c))) &^ mask; flipped != 0 {
			b.Violate("%v: forbidden bits 0x%02X changed", c, flipped)
		} else if mask == 0 {
			b.Violate("%v: a byte made only of forbidden bits was written", c)
		}
	}
	after := func(address int) byte {
		if i := address - start.Address; 0 <= i && i < len(data) {
			return data[i]
		}
		return byte(b.Get(start.At(address)))
	}
	var changes []Change
	for _, f := range l.Fields {
		n := f.Within(start.Address, start.Address+len(data)-1)
		if n > 0 && f.Value(after) != b.Read(start, f) {
			changes = append(changes, Change{f, f.Value(after), n == len(f.Parts)})
		}
	}
	return changes
}

// partialWrite is a value of several bytes of which a frame changed only some,
// until it is read.
type partialWrite struct {
	cell Cell
	Change
}

// CheckChanges records values that are out of range or split. A frame may change
// one byte of a longer value, but two live frames may not change one each.
// Stored memory is not in use, so there a partly written value is judged only
// once it is read or the power is cycled.
func (b *Board) CheckChanges(zone Cell, changes []Change, ignored bool) {
	for _, change := range changes {
		cell := zone.At(change.Parts[0].Address)
		if change.Whole || !cell.Stored {
			b.checkRange(cell, change)
		}
		if ignored {
			continue
		}
		i := slices.IndexFunc(b.partial, func(p partialWrite) bool { return p.cell == cell && p.Parts[0] == change.Parts[0] })
		split := i >= 0 && !cell.Stored && b.partial[i].To == b.Read(cell, change.Field)
		if i >= 0 {
			b.partial = slices.Delete(b.partial, i, i+1)
		}
		switch {
		case change.Whole:
		case split:
			b.Violate("%v: a live value was split over two frames", cell)
		default:
			b.partial = append(b.partial, partialWrite{cell, change})
		}
	}
}

// Settle notes that the host has read from start to address last.
func (b *Board) Settle(start Cell, last int) {
	b.settle(func(p partialWrite) bool { return p.cell.At(0) == start.At(0) && p.Within(start.Address, last) > 0 })
}

func (b *Board) settle(covered func(partialWrite) bool) {
	for _, p := range b.partial {
		if covered(p) && p.cell.Stored {
			b.checkRange(p.cell, p.Change)
		}
	}
	b.partial = slices.DeleteFunc(b.partial, covered)
}

func (b *Board) checkRange(cell Cell, change Change) {
	if !change.Allows(change.To) {
		b.Violate("%v: %d is out of range %v", cell, change.To, change.Legal)
	}
}
