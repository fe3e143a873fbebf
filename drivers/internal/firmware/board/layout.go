package board

import (
	"math/bits"
	"slices"
)

// Part is some adjacent bits of a byte.
type Part struct {
	Address int
	Mask    byte
}

// Span is an inclusive range of values.
type Span [2]int

// Field is a documented value in a zone of bytes.
type Field struct {
	Parts   []Part // low part first
	Default int
	Legal   []Span // empty where every bit pattern is legal
}

// Bits is a field within one byte.
func Bits(address int, mask byte, value int) Field {
	return Field{Parts: []Part{{address, mask}}, Default: value}
}

// Bytes is one whole-byte field per value, from address on.
func Bytes(address int, values ...int) []Field {
	fields := make([]Field, len(values))
	for i, v := range values {
		fields[i] = Bits(address+i, 0xFF, v)
	}
	return fields
}

// Word is a little-endian field of 9 to 16 bits.
func Word(address, width, value int) Field {
	return Field{Parts: []Part{{address, 0xFF}, {address + 1, 1<<(width-8) - 1}}, Default: value}
}

// In adds a range of legal values.
func (f Field) In(low, high int) Field {
	f.Legal = append(slices.Clone(f.Legal), Span{low, high})
	return f
}

// Allows reports whether the manual permits a value.
func (f Field) Allows(v int) bool {
	return len(f.Legal) == 0 || slices.ContainsFunc(f.Legal, func(s Span) bool { return s[0] <= v && v <= s[1] })
}

// Within counts the field's bytes from address first to last.
func (f Field) Within(first, last int) int {
	n := 0
	for _, p := range f.Parts {
		if first <= p.Address && p.Address <= last {
			n++
		}
	}
	return n
}

// Value assembles the field from its bytes.
func (f Field) Value(byteAt func(address int) byte) int {
	v, shift := 0, 0
	for _, p := range f.Parts {
		v |= int(byteAt(p.Address)&p.Mask) >> bits.TrailingZeros8(p.Mask) << shift
		shift += bits.OnesCount8(p.Mask)
	}
	return v
}

// spread hands each part its share of v, shifted into place.
func (f Field) spread(v int, put func(Part, byte)) {
	for _, p := range f.Parts {
		put(p, byte(v<<bits.TrailingZeros8(p.Mask))&p.Mask)
		v >>= bits.OnesCount8(p.Mask)
	}
}

// Layout is a zone of bytes. A bit outside its fields is forbidden.
type Layout struct {
	Fields   []Field
	masks    map[int]byte
	defaults map[int]byte
}

// NewLayout panics if two fields overlap or a default is not legal.
func NewLayout(groups ...[]Field) *Layout {
	l := &Layout{Fields: slices.Concat(groups...), masks: map[int]byte{}, defaults: map[int]byte{}}
	for _, f := range l.Fields {
		f.spread(f.Default, func(p Part, v byte) {
			if l.masks[p.Address]&p.Mask != 0 || !f.Allows(f.Default) {
				panic("simulator table is wrong at " + Cell{Address: p.Address}.String())
			}
			l.masks[p.Address] |= p.Mask
			l.defaults[p.Address] |= v
		})
	}
	return l
}

// Factory is a byte's defaults, with noise in its forbidden bits.
func (l *Layout) Factory(address int, noise uint16) uint16 {
	return uint16(l.defaults[address] | byte(noise)&^l.masks[address])
}

// Read returns a field of the zone and bank of the given cell.
func (b *Board) Read(zone Cell, f Field) int {
	return f.Value(func(address int) byte { return byte(b.Get(zone.At(address))) })
}

// Put changes a field, with no check and no wear.
func (b *Board) Put(zone Cell, f Field, v int) {
	f.spread(v, func(p Part, share byte) {
		c := zone.At(p.Address)
		b.Set(c, b.Get(c)&^uint16(p.Mask)|uint16(share))
	})
}

// Mask returns the bits of a byte that are not forbidden.
func (l *Layout) Mask(address int) byte { return l.masks[address] }
