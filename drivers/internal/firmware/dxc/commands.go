package dxc

import "github.com/camform/camform/drivers/internal/firmware/board"

// A cell's address is its command's prefix, where it has one of its own.
const (
	irisMode     = 0x530 // SW3A, SW3M
	manualIris   = 0xAE
	focus        = 0x84
	zoom         = 0x85
	redPaint     = 0xA0
	bluePaint    = 0xA1
	detail       = 0xA5
	colorBars    = 0xE0
	shutterHigh  = 0xE3
	shutterLow   = 0xE4
	balanceMode  = 0xEA3
	matrix       = 0xEA5
	dsubVideo    = 0xEA8
	trigger      = 0xEA9
	connector    = 0xEAD
	balanceArea  = 0xEB3
	dsubSync     = 0xEB8 // EB80-EB82, then EC63-EC66
	detailTarget = 0xEC6A
	matrixTarget = 0xEC6C
	activeFile   = 0xEF0

	// Each window's corners follow at +0xA to +0xD.
	balanceWindow  = 0x8900
	exposureWindow = 0x8910
	colorTarget    = 0x8920

	matrixOff = 0x8
)

// White balance modes.
const (
	awb = iota
	atwNormal
	atwWide
)

func between(initial, low, high int) board.Field { return board.Field{Default: initial}.In(low, high) }

var (
	level = between(0x80, 0x01, 0xFF)
	trim  = between(0x80, 0x76, 0x8A)
	paint = between(0x80, 0x62, 0x9E)
	lens  = between(0x80, 0x00, 0xFF)
	flag  = between(0, 0, 1)
	speed = between(1, 0, 2).In(8, 10)
)

// settings holds section 3-2-2's commands that set one cell. The manual has no
// factory settings, so these start neutral.
var settings = map[int]board.Field{
	manualIris: lens, focus: lens, zoom: lens,
	0xE2: between(0, 0x00, 0x18).In(0x1E, 0x1E).In(0x20, 0x23), // gain
	0xA2: level, 0xEA0: between(1, 0, 5), 0xEB0: speed,         // auto exposure
	0xEA4: between(0, 0, 2), 0xEA1: between(1, 0, 3), 0xE1: trim, 0xE5: trim, 0xE8: trim.In(0, 0), // contrast
	0xAD: level, 0xA8: level, 0xA9: level, // pedestals
	balanceMode: between(awb, 0, 5), redPaint: level, bluePaint: level, balanceArea: speed,
	detail: level.In(0, 0), 0xEA6: between(1, 0, 2),
	matrix: between(0, 0, 4).In(8, 12), 0xAA: paint, 0xAB: paint, 0xAC: paint,
	0xEB9: between(0, 0, 2), 0xE9: trim, // target color
	0xE7: flag, 0xA3: between(0, 0, 0xFF), trigger: between(0, 0, 2), // storage, shading
	0xEAB: between(1, 0, 1), 0xEAA: between(1, 0, 1), // negative, flicker: 0 is on
	0xEA2: flag, dsubVideo: flag, dsubSync: between(0, 0, 2), 0xE6: between(0, 0, 2), connector: flag, 0xEA7: flag,
	0xA4: between(0x80, 0x6C, 0xFF), 0xA7: level, // phases
	colorBars: between(0x08, 0x00, 0x00).In(0x08, 0x08).In(0x20, 0x20).In(0x28, 0x28),
}

// initial holds every cell's factory value.
var initial = func() map[int]int {
	values := map[int]int{
		irisMode: 0, shutterHigh: 0, shutterLow: 0, detailTarget: 0, matrixTarget: 0, activeFile: 0,
		colorTarget + 0xA: 60, colorTarget + 0xB: 90,
	}
	for i, corner := range []int{40, 60, 80, 120} {
		values[balanceWindow+0xA+i], values[exposureWindow+0xA+i] = corner, corner
	}
	for address, f := range settings {
		values[address] = f.Default
	}
	return values
}()

// inFile reports whether a cell is saved in the files.
func inFile(address int) bool {
	return address != manualIris && address != focus && address != zoom && address != activeFile
}

// command is four hexadecimal digits.
type command struct {
	prefix, data int
}

func split(code int) command {
	if group := code >> 8; group == 0xEA || group == 0xEB || group == 0xEC || group == 0xEF {
		return command{code >> 4, code & 0xF}
	}
	return command{code >> 8, code & 0xFF}
}

// Prefixes that are no cell.
const (
	blackBalance = 0xC4
	whiteBalance = 0xC8
	windowMode   = 0x89
	firstCorner  = 0x8A
	lastCorner   = 0x8D
	saveFile     = 0xEBF
	switches     = 0xEC6
	loadFile     = 0xEF1
)

func (cmd command) known() bool {
	switch cmd.prefix {
	case blackBalance, whiteBalance:
		return cmd.data == 0
	case shutterHigh, shutterLow, saveFile, switches, activeFile, loadFile, irisMode:
		return true
	}
	_, ok := settings[cmd.prefix]
	return ok || cmd.inWindow()
}

func (cmd command) inWindow() bool { return windowMode <= cmd.prefix && cmd.prefix <= lastCorner }
