package board

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
)

// Cell addresses one value of a camera's memory.
type Cell struct {
	Zone    string
	Stored  bool
	Bank    int
	Address int
}

// At returns the cell at another address of the same zone and bank.
func (c Cell) At(address int) Cell {
	c.Address = address
	return c
}

func (c Cell) String() string {
	if c.Stored {
		return fmt.Sprintf("stored %s 0x%02X (bank %d)", c.Zone, c.Address, c.Bank)
	}
	return fmt.Sprintf("live %s 0x%02X", c.Zone, c.Address)
}

// In returns the stored cell of a bank at the same address.
func (c Cell) In(bank int) Cell {
	c.Stored, c.Bank = true, bank
	return c
}

// EEPROM is where the wear of writing a whole EEPROM or file is counted.
func EEPROM(file int) Cell { return Cell{Zone: "eeprom", Stored: true, Bank: file} }

// Get returns a cell's value.
func (b *Board) Get(c Cell) uint16 {
	memo := b.memo(c)
	if memo != nil && *memo != 0 {
		return uint16(*memo - 1)
	}
	v, changed := b.Changed[c]
	if !changed {
		v = int(b.Machine.Factory(c))
	}
	if memo != nil {
		*memo = uint32(uint16(v)) + 1
	}
	return uint16(v)
}

// Set changes a cell, with no check and no wear.
func (b *Board) Set(c Cell, v uint16) {
	if b.Get(c) == v {
		return
	}
	b.revision++
	if v == b.Machine.Factory(c) {
		delete(b.Changed, c)
	} else {
		b.Changed[c] = int(v)
	}
	if memo := b.memo(c); memo != nil {
		*memo = uint32(v) + 1
	}
}

// memoSize is how many cells at the start of each zone are remembered. That is all
// of an SS-11RM, whose controller looks at a hundred of them around every frame.
const memoSize = 32

// memoPage has the value of each cell plus one, or 0 if it was not yet asked for.
type memoPage struct {
	zone   Cell
	values [memoSize]uint32
}

// memo returns where a cell's value is remembered, or nil.
func (b *Board) memo(c Cell) *uint32 {
	if c.Address < 0 || c.Address >= memoSize {
		return nil
	}
	for _, p := range b.memos {
		// The zones of one camera differ in their last letter, which is quick to compare.
		if p.zone.Stored == c.Stored && p.zone.Bank == c.Bank && lastLetter(p.zone.Zone) == lastLetter(c.Zone) && p.zone.Zone == c.Zone {
			return &p.values[c.Address]
		}
	}
	p := &memoPage{zone: c}
	b.memos = append(b.memos, p)
	return &p.values[c.Address]
}

func lastLetter(s string) byte {
	if s == "" {
		return 0
	}
	return s[len(s)-1]
}

// Loaded must be called after Seed or Changed was set from outside.
func (b *Board) Loaded() { b.memos, b.revision = nil, b.revision+1 }

// Revision differs after every change of a cell.
func (b *Board) Revision() int { return b.revision }

// Noise returns bits that depend only on the seed and the cell. Saved cameras
// hold only what differs from the factory's values, so it must never change.
func (b *Board) Noise(c Cell) uint16 {
	x := mix(b.Seed)
	for i := range len(c.Zone) {
		x = x*31 + uint64(c.Zone[i])
	}
	x = mix(x) + uint64(c.Bank)<<33 + uint64(c.Address)<<1
	if c.Stored {
		x++
	}
	return uint16(mix(x))
}

// mix is the SplitMix64 step.
func mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// Table is a number per cell. In JSON its cells are grouped by zone and bank.
type Table map[Cell]int

type page struct {
	Zone   string      `json:"zone"`
	Stored bool        `json:"stored,omitempty"`
	Bank   int         `json:"bank,omitempty"`
	Cells  map[int]int `json:"cells"`
}

// MarshalJSON gives the same bytes for the same table.
func (t Table) MarshalJSON() ([]byte, error) {
	var pages []page
	index := map[Cell]int{}
	for c, n := range t {
		i, ok := index[c.At(0)]
		if !ok {
			i, index[c.At(0)] = len(pages), len(pages)
			pages = append(pages, page{c.Zone, c.Stored, c.Bank, map[int]int{}})
		}
		pages[i].Cells[c.Address] = n
	}
	rank := func(p page) int {
		if p.Stored {
			return p.Bank
		}
		return -1 - p.Bank
	}
	slices.SortFunc(pages, func(a, b page) int {
		return cmp.Or(cmp.Compare(a.Zone, b.Zone), cmp.Compare(rank(a), rank(b)))
	})
	return json.Marshal(pages)
}

// UnmarshalJSON replaces the table.
func (t *Table) UnmarshalJSON(data []byte) error {
	var pages []page
	if err := json.Unmarshal(data, &pages); err != nil {
		return err
	}
	*t = Table{}
	for _, p := range pages {
		for address, n := range p.Cells {
			(*t)[Cell{p.Zone, p.Stored, p.Bank, address}] = n
		}
	}
	return nil
}
