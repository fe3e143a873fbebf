// Package hitachi simulates the KP-FD30.
package hitachi

import (
	"iter"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

const (
	baud = 9600

	statusStore = 0x01
	cameraID    = 0xFF
	readFlag    = 0x80 // in the area byte
)

// Camera is a board.Machine.
type Camera struct {
	// OneSession makes it ignore an ENQ while it awaits a command or an ACK. The manual does not say which it does.
	OneSession bool `json:"one_session,omitempty"`

	b *board.Board
	// invited is set from an acknowledged ENQ until the command that follows.
	invited bool
	frame   []byte
	last    string // the last command taken, which may come again without ENQ
}

// New returns a KP-FD30.
func New(b *board.Board) board.Machine { return &Camera{b: b} }

// Cells implements board.Machine.
func (*Camera) Cells() iter.Seq[board.Cell] {
	return func(yield func(board.Cell) bool) {
		for cell := range registers {
			if !yield(cell) || !yield(cell.In(0)) {
				return
			}
		}
	}
}

// Factory implements board.Machine.
func (c *Camera) Factory(cell board.Cell) uint16 {
	cell.Stored = false
	r := registers[cell]
	if r.perUnit {
		return c.b.Noise(cell) % (r.max + 1)
	}
	return r.initial
}

// PowerOn implements board.Machine.
func (c *Camera) PowerOn() {
	*c = Camera{OneSession: c.OneSession, b: c.b}
	for cell := range registers {
		c.b.Set(cell, c.b.Get(cell.In(0)))
	}
}

// Baud implements board.Machine.
func (*Camera) Baud() int { return baud }

// Configure implements board.Machine.
func (c *Camera) Configure(option, value string) error {
	switch option {
	case "baud":
		_, err := board.Choose(value, "9600")
		return err
	case "enq":
		return board.Switch(&c.OneSession, value, "always", "when_idle")
	}
	return board.ErrOption
}

// run takes a command's seven text bytes. What the table lacks gets no answer.
func (c *Camera) run(text []byte) {
	status, id, area, data := text[0], text[1], text[2]&^readFlag, [3]byte(text[4:])
	read := text[2]&readFlag != 0
	cell := area1.At(int(text[3]))
	if area == 2 {
		cell.Zone = area2.Zone
	}
	if !read {
		c.b.Writes++
	}
	_, known := registers[cell]
	action := cell == area1.At(reset) || cell == area1.At(awcRestart)
	switch {
	case status > statusStore || id != cameraID || area < 1 || area > 2:
	case read && known && cell != area1.At(titleMode) && data == [3]byte{}:
		c.b.Send(baud, ack)
		c.reply(encode(cell, c.b.Get(cell)), replyRepeats)
		return
	case !read && known && data == encode(cell, decode(cell, data)):
		c.b.Send(baud, ack)
		c.write(cell, decode(cell, data), status == statusStore)
		return
	case !read && action && data == [3]byte{}:
		c.b.Send(baud, ack)
		c.act(cell.Address, status == statusStore)
		return
	}
	c.b.Violate("the command table has no row like [% X]", text)
}

func (c *Camera) write(cell board.Cell, v uint16, store bool) {
	before := c.b.Get(cell)
	if !legal(cell, before, v) {
		c.b.Violate("%v: 0x%02X is out of range", cell, v)
	}
	if store && cell == area1.At(testVideo) {
		c.b.Violate("%v: the test video mode was stored", cell)
	}
	if detectable := v != before && cell != area1.At(titleMode); detectable && c.b.Ignore.Due() {
		return
	}
	c.b.Set(cell, v)
	if store {
		c.b.Set(cell.In(0), v)
		c.b.Wear[cell.In(0)]++
	}
}

func (c *Camera) act(address int, store bool) {
	switch {
	case address == awcRestart && store:
		c.b.Violate("the AWC restart action was stored")
	case address == reset && !store:
		c.b.Violate("the reset is documented only with status 01")
	case address == reset:
		c.b.Wear[board.EEPROM(0)]++
		for cell, r := range registers {
			if !r.perUnit {
				c.b.Set(cell, r.initial)
				c.b.Set(cell.In(0), r.initial)
			}
		}
	}
}
