package ss11

import (
	mathbits "math/bits"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Section 7.2.
const (
	frameSize = 16
	header    = 3 // valid count, category, byte number

	errCount    = 0xF0
	errCategory = 0xF1
	errByte     = 0xF2
	errOverrun  = 0xF3
	errOther    = 0xF4

	firstOutput = 5 // AWOUT1
	lastOutput  = 9 // E2RDATA

	// field is the controller's cycle at NTSC, and the least gap between frames.
	field = time.Second / 60
)

// Attach notes a host that knows nothing of earlier frames.
func (c *Camera) Attach(bool) { c.lastEnd, c.newHost = -time.Hour, true }

// Transfer is one chip select, with bytes as an MSB-first master sees them.
func (c *Camera) Transfer(tx []byte, duration time.Duration) []byte {
	rx := make([]byte, len(tx))
	for i := range rx {
		rx[i] = c.clockOut(i)
	}
	start := c.b.Now
	c.b.Advance(start + duration)
	c.deselect(tx, start)
	return rx
}

func (c *Camera) onWire(b byte) byte {
	if c.MSBFirst {
		return b
	}
	return mathbits.Reverse8(b)
}

func (c *Camera) clockOut(i int) byte {
	if i >= frameSize {
		return 0xFF
	}
	return c.onWire(c.reply[i])
}

// deselect ends a frame whose chip select fell at start, and prepares the reply.
func (c *Camera) deselect(wire []byte, start time.Duration) {
	if len(wire) == 0 {
		return
	}
	if gap := start - c.lastEnd; gap < field && !c.b.Jitter {
		c.b.Violate("only %v between two frames, less than a field", gap)
	}
	c.lastEnd = c.b.Now
	frame := make([]byte, len(wire))
	for i, b := range wire {
		frame[i] = c.onWire(b)
	}
	c.frames++
	for i := range c.reply { // undetermined unless CAT8 says otherwise
		c.reply[i] = byte(c.b.Noise(board.Cell{Bank: c.frames, Address: i}))
	}
	c.cycle()
	c.reply[0] = c.handle(frame)
	c.cycle()
}

// handle returns a frame's status. A bad header is no violation: it is what the
// harmless link check looks like in the wrong bit order or SPI mode.
func (c *Camera) handle(frame []byte) byte {
	if len(frame) != frameSize {
		c.b.Violate("a frame of %d bytes, not %d", len(frame), frameSize)
		if len(frame) > frameSize {
			return errOverrun
		}
		return errOther
	}
	count, number, first := int(frame[0]), int(frame[1]), int(frame[2])
	switch last := first + count - header - 1; {
	case count <= header || count > frameSize:
		return errCount
	case number < 1 || number >= len(categories):
		return errCategory
	case first < 1 || number == outputCategory && last != 1 || number != outputCategory && last > categories[number].size:
		return errByte
	case c.b.Busy.Due(), c.committing(frame[:count]):
		return errOther
	case number == outputCategory:
		c.output(int(frame[header]))
	default:
		if count == frameSize {
			c.b.Violate("16 valid bytes pass the limit of 15 that a status can report")
		}
		c.write(number, first, frame[header:count])
	}
	return byte(count)
}

// committing reports whether a frame is lost to an EEPROM write in progress. A
// new host cannot know of one, so it may try the link.
func (c *Camera) committing(frame []byte) bool {
	if !c.b.Pending("commit") || slices.Equal(frame, []byte{4, cpuCategory, 1, 0}) {
		return false
	}
	if !c.newHost || frame[1] != outputCategory {
		c.b.Violate("frame [% X] came during a commit", frame)
	}
	return true
}

// output loads the serial out parameters from byte first on.
func (c *Camera) output(first int) {
	if first < firstOutput || first > lastOutput {
		c.b.Violate("SOBYTE %d is out of range", first)
		return
	}
	put := func(position int, value byte) {
		if position >= first {
			c.reply[1+position-first] = value
		}
	}
	switch c.get(cpucmd) {
	case commandMonitor:
		for i := range 3 {
			put(firstOutput+i, byte(c.b.Get(cell(9, firstGain+i))))
		}
	case commandAverage:
		for i, value := range c.average() {
			put(firstOutput+i, value)
		}
	case commandReadOut:
		if at, ok := atRegister(c.get(cpudata)<<8 | c.get(cpuadrs)); ok {
			put(lastOutput, byte(c.b.Get(at)))
			c.b.Settle(at, at.Address)
		}
	}
}

func (c *Camera) write(number, first int, values []byte) {
	start, last := cell(number, first), first+len(values)-1
	changes := c.b.Inspect(categories[number].layout, start, values)
	c.noteWorkingBytes(number, first, last)
	covered := overwrittenWithin(number, first, last)
	command := number == cpuCategory && cpudata.Within(first, frameSize) > 0
	if !command || cpuext.Within(first, last) > 0 {
		c.b.Writes++
	}
	ignored := !command && covered == 0 && c.b.Ignore.Due()
	c.b.CheckChanges(start, changes, ignored)
	if ignored {
		return
	}
	for _, change := range changes {
		c.changed[start.At(change.Parts[0].Address)] = true
	}
	wasCommand, wasAddress := c.get(cpucmd), c.get(cpuadrs)
	for i, v := range values {
		c.b.Set(start.At(first+i), uint16(v))
	}
	c.Genuine |= covered
	if moved := c.get(cpuadrs) != wasAddress; c.get(cpucmd) == commandSwitch && (moved || wasCommand != commandSwitch) {
		if moved {
			c.b.Violate("CPUADRS must be set before CPUCMD is 1")
		}
		c.switchMode()
	}
}
