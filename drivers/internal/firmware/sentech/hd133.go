package sentech

import (
	"sync"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

var preset = bits(0x004, 0x1F, 0).In(0, 27)

var hd133 = sync.OnceValue(func() *model {
	return &model{
		command: 0x4A, addressBytes: 2, maxWrite: 32, size: 0x400, readable: 0x800,
		cpuZone: "ucom", cpu: hd133UCOM(), dsp: hd133DSP(),
		liveCPU: 0x11, storedCPU: 0x12, liveDSP: 0x81, activeBank: 0xD1,
		banks: 28, selector: preset, perUnit: board.Span{0x200, 0x2FF},
		rates: []string{"9600", "19200", "38400"}, textCommand: 0xC0,
	}
})

// hd133UCOM is section IV.
func hd133UCOM() *board.Layout {
	var blemishes []board.Field
	for address := 0x200; address < 0x300; address += 2 {
		blemishes = append(blemishes, word(address, 11, 0))
	}
	return board.NewLayout(
		[]board.Field{
			bits(0x000, 0x01, 1), preset, bits(0x005, 0x07, 7),
			bits(linkAddress, baudCode.Parts[0].Mask, 2), shortReply, checksumOn,
			bits(0x050, 0xFF, 0), bits(0x051, 0x03, 0),
			word(0x056, 11, 0), word(0x058, 11, 1280), word(0x05A, 11, 0), word(0x05C, 11, 1280),
			word(0x05E, 11, 0), word(0x060, 11, 720), word(0x062, 11, 0), word(0x064, 11, 720),
			bits(0x068, 0x1F, 0).In(0, 27), bits(0x069, 0x1F, 27).In(0, 27),
			bits(0x100, 0x01, 0), bits(0x112, 0x03, 0).In(0, 2), bits(0x1DE, 0x03, 0),
		},
		bytes(0x054, 0, 255), bytes(0x066, 0, 128), bytes(0x102, 0), bytes(0x104, 0),
		buttons(), blemishes,
	)
}

// buttons is uCOM 030-04F, limited to the functions of section V.
func buttons() []board.Field {
	functions := []board.Span{
		{0x00, 0x01}, {0x04, 0x05}, {0x08, 0x09}, {0x10, 0x1D}, {0x20, 0x2B}, {0x40, 0x42},
		{0x48, 0x4E}, {0x50, 0x52}, {0x54, 0x56}, {0x60, 0x62}, {0x64, 0x66}, {0x68, 0x6A},
		{0x80, 0x82}, {0x88, 0x8B}, {0x90, 0x92}, {0x94, 0x96}, {0x98, 0x9A},
	}
	defaults := map[int]int{0x039: 138, 0x03A: 1, 0x049: 137}
	var fields []board.Field
	for address := 0x030; address <= 0x04F; address++ {
		f := bits(address, 0xFF, defaults[address])
		f.Legal = functions
		if address < 0x040 {
			f = f.In(0xC0, 0xC4) // press only
		}
		fields = append(fields, f)
	}
	return fields
}

// hd133DSP is section VI. Its pages for 020-07F are lost, so those are forbidden.
func hd133DSP() *board.Layout {
	var gamma []board.Field
	for i, v := range []int{0, 39, 104, 153, 194, 222, 236, 244, 251, 256} {
		gamma = append(gamma, word(0x092+2*i, 10, v))
	}
	return board.NewLayout(
		[]board.Field{
			bits(0x000, 0x10, 1), bits(0x000, 0x40, 1), bits(0x000, 0x80, 1),
			bits(0x005, 0x0F, 1), bits(0x008, 0x0F, 1), bits(0x00A, 0x0F, 0),
			word(0x010, 11, 0).In(0, 690), word(0x012, 11, 690).In(0, 690),
			word(0x014, 11, 0).In(0, 690), word(0x016, 11, 0).In(0, 690),
			bits(0x080, 0x01, 1), bits(0x090, 0x07, 4), bits(0x090, 0x80, 1),
			bits(0x0C6, 0x7F, 0), bits(0x0D6, 0x7F, 62), bits(0x0D8, 0x7F, 64),
			bits(0x0E8, 0x0F, 2), bits(0x0E9, 0x0F, 2), bits(0x0EA, 0x0F, 0),
			bits(0x0EC, 0x0F, 4), bits(0x0ED, 0x0F, 6), bits(0x0EE, 0x0F, 3),
		},
		bytes(0x002, 65), bytes(0x004, 0x54), bytes(0x018, 6, 6, 24), bytes(0x088, 128),
		gamma, bytes(0x0C4, 128), bytes(0x0DA, 256-20), bytes(0x0DC, 256-36), bytes(0x0E0, 255), bytes(0x0E2, 0),
	)
}
