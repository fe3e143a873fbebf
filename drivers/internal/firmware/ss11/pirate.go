package ss11

import (
	"slices"
	"time"
)

const (
	pirateBaud = 115200
	// zerosToEnter is how many 00 bytes leave the Bus Pirate's text terminal.
	zerosToEnter = 20
	// receiveBuffer is how many bytes a v3 can take while it is busy.
	receiveBuffer = 4
	success       = "\x01"
	failure       = "\x00"
	// defaultFormat is SPI mode 0 with open-drain outputs.
	defaultFormat = 0x82
)

type pirateMode int

const (
	terminalMode pirateMode = iota
	binaryMode
	spiMode
)

// pirate is a Bus Pirate v3's binary SPI mode.
type pirate struct {
	mode   pirateMode
	zeros  int
	speed  byte
	format byte
	// pending counts the bytes left of a bulk transfer.
	pending int
	// waiting has the time at which each byte in the receive buffer will leave it.
	waiting   []time.Duration
	busyUntil time.Duration

	selected bool
	start    time.Duration
	frame    []byte
}

// Baud implements board.Machine.
func (*Camera) Baud() int { return pirateBaud }

// Receive implements board.Machine. The chip has no UART: a Bus Pirate answers.
func (c *Camera) Receive(b byte) {
	var answer string
	var work time.Duration
	switch p := &c.pirate; {
	case p.pending > 0:
		p.pending--
		kilohertz := [...]time.Duration{30, 125, 250, 1000, 2000, 2600, 4000, 8000}[p.speed]
		answer, work = string([]byte{c.clock(b)}), 8*time.Millisecond/kilohertz
	case p.mode == spiMode:
		answer = c.spiCommand(b)
	default:
		answer = c.modeCommand(b)
	}
	c.b.SendAfter(max(0, c.queue(work)-c.b.Quiet()), pirateBaud, []byte(answer)...)
}

// queue puts a byte that takes some work behind those that wait, and returns when it is done.
func (c *Camera) queue(work time.Duration) time.Duration {
	p, now := &c.pirate, c.b.Now
	if c.b.Instant {
		return now
	}
	start := max(now, p.busyUntil)
	p.waiting = slices.DeleteFunc(append(p.waiting, start), func(start time.Duration) bool { return start <= now })
	if len(p.waiting) > receiveBuffer {
		c.b.Violate("the Bus Pirate's receive buffer of %d bytes was overrun", receiveBuffer)
	}
	p.busyUntil = start + work
	return p.busyUntil
}

func (c *Camera) modeCommand(b byte) string {
	switch p := &c.pirate; {
	case p.mode == terminalMode && b != 0:
		p.zeros = 0
		return ""
	case b == 0x00:
		if p.zeros++; p.mode == terminalMode && p.zeros < zerosToEnter {
			return ""
		}
		p.mode = binaryMode
		return "BBIO1"
	case b == 0x01:
		*p = pirate{mode: spiMode, format: defaultFormat}
		c.Attach(false)
		return "SPI1"
	case b == 0x0F:
		*p = pirate{}
		return success + "\r\nBus Pirate v3\r\nHiZ>"
	}
	return failure
}

func (c *Camera) spiCommand(b byte) string {
	switch p := &c.pirate; {
	case b == 0x00:
		c.chipSelect(false)
		return c.modeCommand(b)
	case b == 0x01:
		return "SPI1"
	case b == 0x02, b == 0x03, b&0xF0 == 0x40:
		c.chipSelect(b&1 == 0)
	case b&0xF0 == 0x10:
		p.pending = int(b&0x0F) + 1
	case b&0xF8 == 0x60:
		p.speed = b & 7
	case b&0xF0 == 0x80:
		p.format = b
	default:
		return failure
	}
	return success
}

func (c *Camera) chipSelect(selected bool) {
	switch p := &c.pirate; {
	case selected && !p.selected:
		p.selected, p.start, p.frame = true, c.b.Now, nil
	case !selected && p.selected:
		p.selected = false
		c.deselect(p.frame, p.start)
	}
}

// clock exchanges one byte. With the wrong clock edge, each side reads the other
// a bit late.
func (c *Camera) clock(tx byte) byte {
	p := &c.pirate
	if !p.selected {
		return 0xFF
	}
	rx, format := c.clockOut(len(p.frame)), p.format
	formats := [...]byte{0x8A, 0x88, 0x8E, 0x8C} // 3.3 V outputs, by SPI mode
	if c.Pirate5 {
		format = formats[0]
	}
	if format != formats[c.Mode&3] {
		tx, rx = tx>>1|0x80, rx>>1|0x80
	}
	if len(p.frame) <= frameSize { // one more is enough to show an overrun
		p.frame = append(p.frame, tx)
	}
	return rx
}
