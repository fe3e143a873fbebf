package hitachi

import (
	"strings"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Registers of area 1 with rules of their own.
const (
	awcRestart = 0x07
	titleMode  = 0x1D // has no read command
	firstTitle = 0x1E
	lastTitle  = 0x29
	testVideo  = 0x38
	reset      = 0x4F
)

// titleCodes is the character code table, with Z at 5A, without the doubtful
// code of &, and with no O, which shares the zero's code.
const titleCodes = "0123456789ABCDEFGHIJKLMNPQRSTUVWXYZ\x7F!?\xA2[],.:;}*%+-x/=\"'"

type register struct {
	max, initial uint16
	perUnit      bool // a special command: adjusted at the factory
}

var (
	area1 = board.Cell{Zone: "area1"}
	area2 = board.Cell{Zone: "area2"}
)

// registers is the command table.
var registers = func() map[board.Cell]register {
	table := map[board.Cell]register{}
	for address, r := range map[int][2]uint16{ // maximum and factory setting
		0x3A: {2, 0}, 0x1C: {8, 0}, 0x39: {5, 0}, 0x0C: {0xFF, 0x80}, // light control
		0x06: {1, 0}, 0x2D: {0x88, 0}, 0x2F: {0x88, 0x88}, // gain
		0x17: {4, 0}, 0x08: {0x24, 0x1A}, 0x09: {0x209, 0}, 0x41: {2, 1}, // shutter
		0x51: {1, 0}, 0x52: {7, 0}, 0x53: {1, 0}, 0x54: {1, 0}, // trigger
		0x04: {2, 2}, 0x3B: {1, 0}, 0x3C: {8, 0}, // white balance
		0x36: {0xFF, 0x80}, 0x37: {0xFF, 0x80}, 0x0D: {0xFF, 0x80}, 0x0E: {0xFF, 0x80},
		0x16: {0xFF, 0x80}, 0x15: {0xFF, 0x80}, 0x10: {0xFF, 0x80}, 0x14: {1, 1}, 0x01: {1, 0}, // picture
		0x0B: {0xFF, 0x80}, 0x46: {1, 1}, 0x47: {1, 0}, 0x48: {1, 0}, 0x40: {1, 0}, // connections
		titleMode: {2, 0}, testVideo: {2, 0},
	} {
		table[area1.At(address)] = register{max: r[0], initial: r[1]}
	}
	for address := firstTitle; address <= lastTitle; address++ {
		table[area1.At(address)] = register{max: 0xFFFF, initial: 0x7F7F}
	}
	adjusted := func(area board.Cell, limit uint16, addresses ...int) {
		for _, address := range addresses {
			table[area.At(address)] = register{max: limit, perUnit: true}
		}
	}
	adjusted(area1, 0x77, 0x2E)
	adjusted(area1, 0xFF, 0x19, 0x3F, 0x0A, 0x59, 0x5A, 0x5B, 0x5C, 0x4B)
	adjusted(area2, 0x7FF, 0x81, 0x84)
	adjusted(area2, 0x1FF, 0x9B, 0x9C, 0x9D, 0x9E, 0x9F, 0xA0)
	return table
}()

// encode gives a value's three data bytes: high byte first in area 1, low byte
// first in area 2.
func encode(cell board.Cell, v uint16) [3]byte {
	switch {
	case registers[cell].max <= 0xFF:
		return [3]byte{byte(v)}
	case cell.Zone == area2.Zone:
		return [3]byte{byte(v), byte(v >> 8)}
	}
	return [3]byte{byte(v >> 8), byte(v)}
}

func decode(cell board.Cell, data [3]byte) uint16 {
	switch {
	case registers[cell].max <= 0xFF:
		return uint16(data[0])
	case cell.Zone == area2.Zone:
		return uint16(data[1])<<8 | uint16(data[0])
	}
	return uint16(data[0])<<8 | uint16(data[1])
}

// legal judges only what a write changes.
func legal(cell board.Cell, from, to uint16) bool {
	if cell.Zone == area1.Zone && firstTitle <= cell.Address && cell.Address <= lastTitle {
		known := func(from, to byte) bool { return from == to || strings.IndexByte(titleCodes, to) >= 0 }
		return known(byte(from>>8), byte(to>>8)) && known(byte(from), byte(to))
	}
	return from == to || to <= registers[cell].max
}
