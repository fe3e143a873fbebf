package sentech

import (
	"sync"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Short names keep the register tables readable beside the manuals.
var (
	bits  = board.Bits
	bytes = board.Bytes
	word  = board.Word
)

// CPU registers that the firmware acts on (AF56 section IV.A).
var (
	zoomByPin      = bits(0x00, 0x80, 0)
	focusByPin     = bits(0x00, 0x40, 0)
	focusModeByPin = bits(0x00, 0x20, 0)
	autoFocus      = bits(0x01, 0x80, 0)
	pushFocus      = bits(0x01, 0x40, 0)
	autoIris       = bits(0x01, 0x20, 1)
	pushIris       = bits(0x01, 0x10, 0)
	pictureMode    = bits(0x04, 0x1F, 0)
	zoom           = word(0x08, 11, 25).In(25, 1197)
	focus          = word(0x0A, 10, 78).In(78, 1014)
	iris           = word(0x0C, 10, 500).In(0, 1000)
)

var (
	af56 = sync.OnceValue(func() *model { return autoFocusModel(530) })
	af66 = sync.OnceValue(func() *model { return autoFocusModel(820) })
)

func autoFocusModel(width int) *model {
	return &model{
		command: 0x49, addressBytes: 1, maxWrite: 16, size: 0x100, readable: 0x100,
		cpuZone: "cpu", cpu: af56CPU(width), dsp: af56DSP(),
		liveCPU: 0x10, storedCPU: 0x53, liveDSP: 0x80, activeBank: 0xD0,
		banks: 3, selector: pictureMode, perUnit: board.Span{0xA0, 0xFF},
		rates: []string{"9600"}, textCommand: 0xD0, lens: true,
	}
}

// af56CPU is section IV.A. Width is the picture's, in marker units.
func af56CPU(width int) *board.Layout {
	return board.NewLayout(
		[]board.Field{
			zoomByPin, focusByPin, focusModeByPin, bits(0x00, 0x10, 0), bits(0x00, 0x08, 0), bits(0x00, 0x01, 1),
			autoFocus, pushFocus, autoIris, pushIris,
			bits(0x02, 0x02, 1), bits(0x02, 0x01, 0),
			bits(0x03, 0xFF, 0).In(0, 2), pictureMode, bits(0x05, 0x1F, 25),
			zoom, focus, iris,
			word(0x10, 10, 32), word(0x12, 10, 860), word(0x14, 10, 32), word(0x16, 10, 895),
			word(0x1A, 11, 25).In(25, 1197), word(0x1C, 11, 1197).In(25, 1197),
			bits(0x1E, 0x1F, 0).In(0, 16), bits(0x1F, 0x1F, 0).In(0, 16),
			word(0x20, 10, 0).In(0, 1000), word(0x22, 10, 1000).In(0, 1000),
			word(0x28, 14, 100).In(1, 16383),
			word(0x32, 10, 0).In(0, 270), word(0x34, 10, 0).In(0, 270), bits(0x37, 0x0F, 0),
			word(0x38, 9, 0).In(0, 270), word(0x3A, 9, 0).In(0, 270),
			word(0x42, 10, 0).In(0, width), word(0x44, 10, 0).In(0, width), bits(0x47, 0x0F, 0),
			word(0x48, 10, width).In(0, width), word(0x4A, 10, 0).In(0, width),
		},
		bytes(0x06, 128, 128), bytes(0x18, 8, 8), bytes(0x24, 5, 5, 3, 1), bytes(0x2A, 50), bytes(0x31, 0),
		bytes(0x60, 255, 128, 0, 255, 0, 128, 128, 255, 0, 0, 255, 128,
			128, 0, 255, 0, 128, 255, 128, 128, 128, 255, 207, 0),
		bytes(0x80, 48, 16),
		bytes(0x82, 0x10, 0x30, 0x80, 0x50, 0x70, 0x60, 0x20, 0x13, 0x12, 0x16,
			0x14, 0x74, 0x01, 0x03, 0x08, 0x05, 0x07, 0x06, 0x02, 0x31,
			0x21, 0x61, 0x41, 0x47, 0x80, 0x90, 0xA0, 0xB0, 0xC0, 0xD0),
	)
}

// af56DSP is section IV.C. Every other bit is in section IV.D or undocumented.
func af56DSP() *board.Layout {
	return board.NewLayout(
		[]board.Field{
			bits(0x02, 0x40, 0), bits(0x02, 0x02, 1),
			bits(0x04, 0x80, 1), bits(0x04, 0x3C, 1).In(0, 10), bits(0x04, 0x03, 2),
			{Parts: []board.Part{{Address: 0x1D, Mask: 0xFF}, {Address: 0x1E, Mask: 0x08}}},
			bits(0x24, 0x38, 3),
			bits(0x70, 0x40, 0), bits(0x70, 0x3F, 0), bits(0x72, 0x3F, 3),
			bits(0x7B, 0x70, 5), bits(0x7B, 0x02, 0), bits(0x7B, 0x01, 0),
			bits(0x7C, 0x1F, 18), bits(0x7D, 0x3F, 10), bits(0x7E, 0x1F, 18), bits(0x7F, 0x3F, 10),
			bits(0x81, 0x3F, 6), bits(0x82, 0x3F, 0),
		},
		bytes(0x06, 105), bytes(0x1B, 255, 0), bytes(0x26, 33, 24, 38, 28),
		bytes(0x41, 0, 52, 73, 60, 62, 64, 57),
		bytes(0x71, 80), bytes(0x73, 215, 32, 0x12), bytes(0x77, 135, 98, 0x11, 0),
		bytes(0x80, 128), bytes(0x83, 180), bytes(0x9F, 128),
	)
}
