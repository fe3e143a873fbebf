package schema

import "slices"

// Zone is one address space of a camera.
type Zone struct {
	Name string
	// Size is the number of addresses, and Width the bits of a cell.
	Size, Width int
	// Live and Stored are the numbers by which the protocol knows the zone's
	// live area and its stored ones, one per bank.
	Live   int
	Stored []int
	Banked bool
	// Fingerprint lists the cells that hold per-unit data.
	Fingerprint []int

	at           map[int][]*Setting
	sequences    map[int]*Sequence
	prohibited   map[int][]prohibition
	undocumented map[int]uint16
}

type prohibition struct {
	mask uint16
	name string
}

// Sequence is a run of cells that only go to the camera together, or by
// commands that do not follow from their address.
type Sequence struct {
	First, Count int
	// Send lists commands in order; each run of asterisks takes the next cell.
	Send []string
	// Choices lists one command for each value of a single cell.
	Choices []string
	// Toggle marks two Choices that each only leave the other's state.
	Toggle bool
	// Cancel is the command that abandons a started Send.
	Cancel string
}

// Area is the live copy of a zone or one of its stored copies.
type Area struct {
	Zone   string
	Stored bool
	Bank   int // 0 unless the area is stored and the zone is banked
}

// Cell is the smallest thing that a driver reads or writes.
type Cell struct {
	Area
	Address int
}

// Memory holds the cells whose values are known.
type Memory map[Cell]uint16

// LiveArea returns the zone's live copy.
func (z *Zone) LiveArea() Area { return Area{Zone: z.Name} }

// StoredArea returns the zone's stored copy in a bank, or its only one.
func (z *Zone) StoredArea(bank int) Area {
	if !z.Banked {
		bank = 0
	}
	return Area{Zone: z.Name, Stored: true, Bank: bank}
}

// At returns the settings and actions that have bits in a cell.
func (z *Zone) At(address int) []*Setting { return z.at[address] }

// Sequence returns the sequence that a cell belongs to, or nil.
func (z *Zone) Sequence(address int) *Sequence { return z.sequences[address] }

// Protected returns the bits of a cell that no setting or action owns.
func (z *Zone) Protected(address int) uint16 {
	mask := uint16(1<<z.Width - 1)
	for _, s := range z.at[address] {
		mask &^= s.Mask(address)
	}
	return mask
}

// Protection says what the protected bits in mask are, for a refusal.
func (z *Zone) Protection(address int, mask uint16) string {
	for _, p := range z.prohibited[address] {
		if p.mask&mask != 0 {
			return "prohibited (" + p.name + ")"
		}
	}
	if mask&^z.undocumented[address] == 0 {
		return "undocumented"
	}
	return "reserved"
}

// Readable reports whether a cell can be read. The bits of an Overwritten
// setting can, but mean something only while the controller is held.
func (z *Zone) Readable(address int) bool {
	return slices.ContainsFunc(z.at[address], func(s *Setting) bool { return !s.WriteOnly || s.Overwritten })
}

// ActionBits returns the bits of a cell that start an action when written as 1.
func (z *Zone) ActionBits(address int) uint16 {
	var mask uint16
	for _, s := range z.at[address] {
		if s.Run != nil && s.Run.Kind != RunHold {
			mask |= s.Mask(address)
		}
	}
	return mask
}
