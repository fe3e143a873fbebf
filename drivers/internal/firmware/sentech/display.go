package sentech

import "strings"

const (
	rows    = 12
	columns = 28

	noCharacter = 0xFE
	endOfText   = 0xFF
	blinkFlag   = 0x02 // in the text command
)

// Display is the on-screen text. Numbers are the codes of the manuals.
type Display struct {
	On        bool
	BlinkRate int // 0 off, 1 2 Hz, 2 1 Hz, 3 0.5 Hz
	Rows      [rows]Row

	// The rest exists on the STC-HD133DV only.
	BackgroundColor int // 0 black, 1 blue, 2 green, 3 cyan, 4 red, 5 magenta, 6 yellow, 7 white
	WhiteOutline    bool
	RGB, Vc1        Layer
	Reverse         bool
	BlueBack        bool
	WhiteBack       bool // the blue back is white
	Mirror          bool // blinking characters are mirrored instead
	ReverseWhite    bool
	LowStart        bool // the text starts at line 9, not 3
}

// Row is one line of text.
type Row struct {
	// Text has a space for each blank but the trailing ones, and ? for an undocumented code.
	Text          string
	Blink         [columns]bool
	Width, Height int // 1 to 4
}

// Layer is one of the display chip's two outputs.
type Layer struct {
	On         bool
	Background int // 0 none, 1 outlined, 3 solid
	Outline    bool
}

// screen is the display chip (AF56 section V, HD133 section VII).
type screen struct {
	Display Display
	Cursor  int
	Upper   bool // the character bank with the small letters
	// Text is the text command while a string is open, else 0.
	Text byte
}

func newScreen() *screen {
	s := &screen{}
	for i := range s.Display.Rows {
		s.Display.Rows[i] = Row{Width: 1, Height: 1}
	}
	return s
}

// Display returns what the screen shows.
func (c *Camera) Display() Display {
	if c.Screen == nil {
		return newScreen().Display
	}
	return c.Screen.Display
}

// display runs command 50.
func (c *Camera) display(data []byte) byte {
	c.b.Writes++
	if len(data) > c.m.maxWrite {
		c.b.Violate("display: %d bytes pass the limit of %d", len(data), c.m.maxWrite)
		return errTooLong
	}
	c.acknowledge(commandDisplay, data)
	if c.Screen == nil {
		c.Screen = newScreen()
	}
	s := c.Screen
	for i := 0; i < len(data); i++ {
		switch b := data[i]; {
		case s.Text != 0:
			c.character(b)
		case b&^blinkFlag == c.m.textCommand:
			s.Text = b
		case b < 0x80:
			if !s.shortCommand(b) && (c.m.lens || !s.colorCommand(b)) {
				c.b.Violate("display: there is no command %02X", b)
			}
		case i+1 == len(data):
			c.b.Violate("display: the frame ends inside command %02X", b)
		default:
			i++
			if w := int(b)<<8 | int(data[i]); !s.longCommand(w) && (c.m.lens || !s.styleCommand(w)) {
				c.b.Violate("display: command %04X is unknown, out of range or not allowed now", w)
			}
		}
	}
	if s.Text != 0 {
		c.b.Violate("display: the frame ends inside a string, without FF")
	}
	return 0
}

func (c *Camera) character(code byte) {
	const glyphs = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	s, glyph := c.Screen, byte('?')
	switch {
	case code == endOfText:
		s.Text = 0
		return
	case code == noCharacter:
		glyph = ' '
	case int(code) >= len(glyphs), s.Upper && code < 10:
		c.b.Violate("display: character %02X is undocumented in this bank", code)
	case s.Upper:
		glyph = glyphs[code] - 'A' + 'a'
	default:
		glyph = glyphs[code]
	}
	at := uint(s.Cursor) % (rows * columns)
	row := &s.Display.Rows[at/columns]
	text := []byte(row.Text + strings.Repeat(" ", columns))
	text[at%columns] = glyph
	row.Text = strings.TrimRight(string(text), " ")
	row.Blink[at%columns] = s.Text&blinkFlag != 0
	s.Cursor = int(at) + 1
}

func (s *screen) shortCommand(b byte) bool {
	switch d := &s.Display; {
	case b == 0x00:
		for i, row := range d.Rows {
			d.Rows[i] = Row{Width: row.Width, Height: row.Height}
		}
		d.On, s.Cursor = false, 0
	case b&0xF4 == 0x14:
		d.On, d.BlinkRate = b&0x08 != 0, int(b&3)
	case b&0xFE == 0x7E:
		s.Upper = b&1 != 0
	default:
		return false
	}
	return true
}

func (s *screen) colorCommand(b byte) bool {
	switch d := &s.Display; {
	case b&0xF0 == 0x20:
		d.BackgroundColor, d.WhiteOutline = int(b>>1&7), b&1 != 0
	case b&0xF9 == 0x70:
		d.RGB.On, d.Vc1.On = b&4 != 0, b&2 != 0
	case b&0xFE == 0x38:
		d.Reverse = b&1 != 0
	case b&0xFA == 0x78:
		d.WhiteBack, d.BlueBack = b&4 != 0, b&1 != 0
	default:
		return false
	}
	return true
}

func (s *screen) longCommand(w int) bool {
	switch {
	case w&0xFE00 == 0x8800 && w>>5&15 < rows && w&31 < columns:
		s.Cursor = w>>5&15*columns + w&31
	case w&0xFC30 == 0x9800 && w&15 < rows:
		row := &s.Display.Rows[w&15]
		row.Height, row.Width = 1+w>>8&3, 1+w>>6&3
	default:
		return false
	}
	return true
}

func (s *screen) styleCommand(w int) bool {
	const prohibitedBackground = 2
	switch d := &s.Display; {
	case w&0xFE07 == 0xB200 && w>>7&3 != prohibitedBackground && w>>4&3 != prohibitedBackground:
		d.RGB.Background, d.RGB.Outline = w>>7&3, w&0x40 != 0
		d.Vc1.Background, d.Vc1.Outline = w>>4&3, w&0x08 != 0
	case w&0xFF9D == 0xB401 && !d.On:
		d.Mirror, d.ReverseWhite, d.LowStart = w&0x40 != 0, w&0x20 != 0, w&2 != 0
	default:
		return false
	}
	return true
}
