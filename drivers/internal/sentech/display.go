package sentech

import (
	"context"
	"fmt"
	"slices"

	"github.com/camform/camform/drivers/internal/driver"
)

// The cells of the display zone, which exists only in the model files.
const (
	displayZone = "display"
	displaySize = 0x184
	rows        = 12
	columns     = 28
	rowCells    = 0x20

	// In a row, after its characters.
	cellColumn = 0x1C
	cellSize   = 0x1D // bits 1-0 width less one, bits 3-2 height less one
	cellBlink  = 0x1E

	cellControl = 0x180 // bit 2 on, bits 1-0 blink rate
	cellColors  = 0x181 // bits 3-1 background color, bit 0 white outline
	cellStyle   = 0x182 // bit 2 outline, bits 1-0 background style
	cellEffects = 0x183 // bit 2 white back, bit 1 blue back, bit 0 reverse
)

// The display chip's commands (AF56 section V, HD133 section VII).
const (
	osdClear    = 0x00
	osdControl  = 0x14
	osdColors   = 0x20
	osdReverse  = 0x38
	osdBlueBack = 0x78
	osdBank     = 0x7E
	osdAddress  = 0x8800
	osdSize     = 0x9800
	osdStyle    = 0xB200

	blank           = 0xFE // in both banks
	endOfText       = 0xFF
	prohibitedStyle = 2
)

// show replaces the screen. A repeat from the clear is harmless.
func (c *camera) show(ctx context.Context, screen driver.Frame) error {
	parts, err := c.render(screen)
	if err != nil {
		return err
	}
	if err := c.getInStep(ctx); err != nil {
		return err
	}
	if _, err := c.prepare(ctx, true); err != nil {
		return err
	}
	for range attempts {
		if err = c.sendScreen(ctx, parts); err == nil {
			return nil
		}
		if m := asMiss(err); m == nil || m.final || ctx.Err() != nil {
			break
		}
	}
	return unconfirmed(err)
}

// muteAfter is how many silences, with no answer ever, show a camera that does
// not answer command 50. Neither manual shows a reply to it.
const muteAfter = 2

func (c *camera) sendScreen(ctx context.Context, parts [][]byte) error {
	for _, data := range parts {
		if _, err := c.line.clear(true); err != nil {
			return err
		}
		_, err := c.line.exchange(request{frame: frame{commandDisplay, true, data}, size: len(data)})
		if m := asMiss(err); m == nil || !m.silent() {
			c.answersDisplay = true
		} else if c.displaySilences++; !c.answersDisplay && c.displaySilences > muteAfter {
			c.line.unsettled = false
			err = c.ping(ctx) // at least the camera is there, and between frames
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// render returns the data of the frames that draw a screen. The clear leaves
// sizes and colors as they were, so those are always sent.
func (f family) render(screen driver.Frame) ([][]byte, error) {
	cells := screen.Values
	if screen.Stored || screen.First != 0 || len(cells) != displaySize {
		return nil, fmt.Errorf("on-screen text is written live and whole, as %d cells", displaySize)
	}
	s := f.newScript(cells[cellControl])
	if f.colors {
		if cells[cellStyle]&3 == prohibitedStyle {
			return nil, fmt.Errorf("background style %d of on-screen text is prohibited", prohibitedStyle)
		}
		s.colors(cells[cellColors], cells[cellStyle], cells[cellEffects])
	}
	for number := range uint16(rows) {
		row := cells[number*rowCells:][:rowCells]
		text := row[:columns]
		for len(text) > 0 && byte(text[len(text)-1]) == blank {
			text = text[:len(text)-1]
		}
		switch column := int(row[cellColumn]); {
		case len(text) == 0:
			continue
		case column+len(text) > columns:
			return nil, fmt.Errorf("on-screen row %d has %d characters from column %d, but the last column is %d; shorten it or move it left",
				number, len(text), column, columns-1)
		case slices.ContainsFunc(text, func(code uint16) bool { return byte(code) == endOfText || code > 0x1FF }):
			return nil, fmt.Errorf("on-screen row %d has a code that is no character", number)
		}
		s.long(osdSize | row[cellSize]>>2&3<<8 | row[cellSize]&3<<6 | number)
		s.text(number, row[cellColumn], text, row[cellBlink]&1)
	}
	return s.parts, nil
}

// script packs display commands into frames, each as full as it can be.
type script struct {
	family
	parts [][]byte
	bank  byte // the bank command in force, or 0
}

// newScript starts with a cleared screen.
func (f family) newScript(control uint16) *script {
	s := &script{family: f, parts: [][]byte{{osdClear}}}
	s.add(osdControl | byte(control&4<<1|control&3))
	return s
}

// reserve starts a new frame unless n bytes fit, and returns how many do.
func (s *script) reserve(n int) int {
	if len(s.parts[len(s.parts)-1])+n > s.maxWrite {
		s.parts = append(s.parts, nil)
	}
	return s.maxWrite - len(s.parts[len(s.parts)-1])
}

func (s *script) add(command ...byte) {
	s.reserve(len(command))
	last := &s.parts[len(s.parts)-1]
	*last = append(*last, command...)
}

func (s *script) long(command uint16) { s.add(byte(command>>8), byte(command)) }

func (s *script) colors(colors, style, effects uint16) {
	s.add(osdColors | byte(colors&0x0F))
	s.long(osdStyle | style&3<<7 | style&4<<4)
	s.add(osdReverse | byte(effects&1))
	s.add(osdBlueBack | byte(effects&4|effects>>1&1))
}

// text writes codes that do not end in a blank. The chip's address moves on by
// itself, also from one string to the next.
func (s *script) text(row, column uint16, codes []uint16, blink uint16) {
	s.selectBank(codes)
	s.long(osdAddress | row<<5 | column)
	for len(codes) > 0 {
		s.selectBank(codes)
		room := s.reserve(3) - 2
		command := []byte{s.textCommand | byte(blink<<1)}
		for ; room > 0 && len(codes) > 0 && (byte(codes[0]) == blank || bankOf(codes[0]) == s.bank); room-- {
			command, codes = append(command, byte(codes[0])), codes[1:]
		}
		s.add(append(command, endOfText)...)
	}
}

// selectBank makes the bank that of the first visible character.
func (s *script) selectBank(codes []uint16) {
	i := slices.IndexFunc(codes, func(code uint16) bool { return byte(code) != blank })
	if bank := bankOf(codes[i]); bank != s.bank {
		s.bank = bank
		s.add(bank)
	}
}

func bankOf(code uint16) byte { return osdBank | byte(code>>8) }
