package ss11

import (
	"strconv"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Short names keep the tables readable beside the manual.
var (
	bits  = board.Bits
	bytes = board.Bytes
)

// parameter is a field of a category.
type parameter struct {
	category int
	board.Field
}

func (p parameter) zone() board.Cell { return categories[p.category].zone }

// wide is a value with a low byte and some high bits elsewhere.
func wide(low, high int, mask byte, value int) board.Field {
	return board.Field{Parts: []board.Part{{Address: low, Mask: 0xFF}, {Address: high, Mask: mask}}, Default: value}
}

// The parameters that the controller or a rule refers to, by the manual's names.
var (
	ntpal   = parameter{1, bits(1, 0x01, 0)}
	esmode  = parameter{1, bits(6, 0x01, 0)}
	cpucmd  = parameter{2, bits(1, 0xFF, 0).In(0, 1).In(0x20, 0x21).In(0x31, 0x32).In(0x50, 0x50)}
	cpuadrs = parameter{2, bits(2, 0xFF, 0)}
	cpudata = parameter{2, bits(3, 0xFF, 0)}
	cpuext  = parameter{2, bits(4, 0x01, 0)}
	cpuawb  = parameter{2, bits(4, 0x04, 0)}
	cpusprs = parameter{2, bits(4, 0x08, 0)}
	cpudip  = parameter{2, bits(4, 0x10, 0)}
	aeme    = parameter{2, bits(6, 0x01, 0)}
	awb     = parameter{2, bits(7, 0x07, 0).In(0, 3).In(5, 7)}
	shift   = parameter{2, bits(7, 0x60, 0)} // SFTUP and SFTDWN
	asprsta = parameter{3, bits(4, 0xFF, 0xA0)}
	asprend = parameter{3, bits(5, 0xFF, 0xD0)}
	csprsta = parameter{3, bits(14, 0xFF, 0xA0)}
	csprend = parameter{3, bits(15, 0xFF, 0xD0)}
	agcmaxl = parameter{4, bits(8, 0xFF, 0xCC)}
	agcmaxh = parameter{4, bits(9, 0xFF, 0xFF)}
	awbtrig = parameter{5, bits(2, 0x02, 0)}
	ggain   = parameter{5, bits(3, 0xFF, 0x26).In(1, 0xFF)}
	agcmin  = parameter{6, bits(3, 0xFF, 0x11)}
	shifter = parameter{7, wide(9, 10, 0x04, 1).In(1, 0x137)}
	sftsped = parameter{7, bits(10, 0x70, 0)}
	def1h   = parameter{7, wide(11, 13, 0x03, 0).In(0, 0).In(0x6F, 0x25D)}
	def1v   = parameter{7, wide(12, 13, 0x0C, 0).In(0, 0).In(0x11, 0x134)}
	def2h   = parameter{7, wide(14, 16, 0x03, 0).In(0, 0).In(0x6F, 0x25D)}
	def2v   = parameter{7, wide(15, 16, 0x0C, 0).In(0, 0).In(0x11, 0x134)}
)

const (
	cpuCategory    = 2
	outputCategory = 8
	firstPort      = 8 // P0CB, then P0M, P1CB and so on
	pins           = 8
)

type category struct {
	zone        board.Cell
	size        int
	firstStored int
	register    int // the read-out address of byte 0
	layout      *board.Layout
}

func newCategory(number, size, firstStored, register int, fields ...[]board.Field) category {
	return category{board.Cell{Zone: "cat" + strconv.Itoa(number)}, size, firstStored, register, board.NewLayout(fields...)}
}

// categories is the appendix, by number. Neighboring parameters that allow every
// value share a field.
var categories = [10]category{
	1: newCategory(1, 7, 1, 0x28F, []board.Field{
		ntpal.Field, bits(1, 0x02, 0), bits(1, 0x30, 1), bits(2, 0xFF, 0), bits(3, 0x4F, 0x02),
		bits(4, 0x60, 0), bits(5, 0x80, 0), esmode.Field, bits(6, 0x14, 0), bits(7, 0xFF, 0),
	}),
	2: newCategory(2, 23, 5, 0x21F, []board.Field{
		cpucmd.Field, cpuadrs.Field, cpudata.Field,
		cpuext.Field, bits(4, 0x02, 0), cpuawb.Field, cpusprs.Field, cpudip.Field,
		bits(5, 0x5F, 0x01), bits(6, 0x7F, 0), awb.Field, shift.Field,
	}, ports(0x46, 0, 0x46, 1, 0x46, 2, 0x46, 4, 0x46, 5, 0x47, 0, 0x47, 1, 0x47, 2)),
	3: newCategory(3, 19, 1, 0x296, []board.Field{
		bits(1, 0x5F, 0x07), bits(2, 0x7F, 0x2A), bits(3, 0xFF, 0x46), asprsta.Field, asprend.Field,
		bits(8, 0x7F, 0x5D), bits(9, 0xBF, 0x32), csprsta.Field, csprend.Field,
	}, bytes(6, 0, 0x5A), bytes(10, 0x2F, 0x1C, 0xFF, 0xFE), bytes(16, 0x8A, 0x84, 0, 0)),
	4: newCategory(4, 14, 1, 0x236, []board.Field{
		bits(1, 0xFF, 0), bits(2, 0x97, 0), bits(6, 0xFF, 8).In(1, 0xFF), bits(7, 0xFF, 4).In(0, 12),
		agcmaxl.Field, agcmaxh.Field, bits(10, 0xFF, 7).In(0, 7),
	}, bytes(3, 0, 0, 0), bytes(11, 0x20, 0xB1, 0x10, 0x20)),
	5: newCategory(5, 14, 1, 0x244, []board.Field{
		bits(1, 0xFF, 0), bits(2, 0x1D, 0), awbtrig.Field, ggain.Field, bits(5, 0xFF, 1), bits(6, 0xFF, 0).In(0, 1),
	}, bytes(7, 0, 0), bytes(11, 0x49, 0x2C, 3, 1)),
	6: newCategory(6, 21, 1, 0x252, []board.Field{
		agcmin.Field, board.Word(10, 16, 0x0A00), board.Word(12, 16, 0x2300), bits(21, 0xFF, 0x80).In(0x04, 0xD0),
	}, bytes(1, 0, 0), bytes(4, 0xA0, 0x58, 0, 0, 0x37, 0x39), bytes(14, 0x60, 0x20, 0x18, 0x1C, 0, 0, 0x46)),
	7: newCategory(7, 16, 1, 0x268, []board.Field{
		bits(1, 0x1F, 0), bits(4, 0x30, 2), bits(4, 0x80, 0), bits(5, 0xFF, 0), shifter.Field, sftsped.Field,
		def1h.Field, def1v.Field, bits(13, 0x10, 0), def2h.Field, def2v.Field, bits(16, 0x10, 0),
	}, bytes(2, 0x55, 0x74)),
	9: newCategory(9, 20, 12, 0x2AA, []board.Field{
		bits(12, 0x70, 1), bits(13, 0x80, 0), bits(14, 0x10, 0), bits(14, 0xE0, 1), bits(20, 0x1C, 1), bits(20, 0xE0, 1),
	}, bytes(5, 0x37, 0x26, 0x39, 0xD0, 0x04), bytes(15, 0, 0x2D, 0x00, 0x45, 0xBB)),
}

// ports takes PnCB and PnM in turn. PnM's bit 7 is 0 and its pattern ends at 10h.
func ports(values ...int) []board.Field {
	fields := bytes(firstPort, values...)
	for i := 1; i < len(fields); i += 2 {
		fields[i] = fields[i].In(0x00, 0x10).In(0x20, 0x30).In(0x40, 0x50).In(0x60, 0x70)
	}
	return fields
}

func cell(category, address int) board.Cell { return categories[category].zone.At(address) }

// latched is the controller's own copy of a cell, taken from the EEPROM when it
// starts. No host can reach it.
func latched(c board.Cell) board.Cell {
	c.Bank = 1
	return c
}

// atRegister finds the cell at an address of the appendix's "Reg." column.
func atRegister(register int) (board.Cell, bool) {
	switch register {
	case 0x2AA:
		return cell(7, 13), true
	case 0x268:
		return cell(7, 16), true
	case 0x268 + 13, 0x268 + 16:
		return board.Cell{}, false
	}
	for _, c := range categories {
		if n := register - c.register; 1 <= n && n <= c.size {
			return c.zone.At(n), true
		}
	}
	return board.Cell{}, false
}
