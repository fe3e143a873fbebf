// Package ss11 simulates the SS-11RM chip set, and a Bus Pirate in front of it.
package ss11

import (
	"iter"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Camera is a board.Machine.
type Camera struct {
	Pins         int  `json:"pins,omitempty"`
	Dim          bool `json:"dim,omitempty"`
	ReloadResets bool `json:"reload_resets,omitempty"`
	MSBFirst     bool `json:"msb_first,omitempty"`
	Mode         int  `json:"spi_mode"`
	Pirate5      bool `json:"pirate5,omitempty"`
	// Kelvin is the color temperature of the light, if one was chosen.
	Kelvin int `json:"kelvin,omitempty"`

	// Genuine has a bit for each of the overwritten parameters that holds a value
	// from the host or the EEPROM, not one of the controller's.
	Genuine int `json:"genuine,omitempty"`
	// Shifted is set once the host has moved the phase with SFTUP or SFTDWN.
	Shifted bool `json:"shifted,omitempty"`
	// Pushing and Triggered are the white balance state that the controller last saw.
	Pushing   bool `json:"pushing,omitempty"`
	Triggered bool `json:"triggered,omitempty"`

	b      *board.Board
	pirate pirate
	// settled are inputs on which the controller is known to change nothing.
	settled *inputs

	reply   [frameSize]byte // what the next frame clocks out
	frames  int
	lastEnd time.Duration
	// gainsChanged is when the host last wrote the working gains of the white balance.
	gainsChanged time.Duration
	// newHost is set if the host came after the last commit began.
	newHost bool
	// changed holds the first cell of each value changed since the last commit.
	changed map[board.Cell]bool
}

// New returns an SS-11RM for NTSC, with every DIP switch low.
func New(b *board.Board) board.Machine {
	return &Camera{b: b, Mode: 3, changed: map[board.Cell]bool{}}
}

func (c *Camera) get(p parameter) int { return c.b.Read(p.zone(), p.Field) }

// Cells implements board.Machine.
func (*Camera) Cells() iter.Seq[board.Cell] {
	return func(yield func(board.Cell) bool) {
		for _, cat := range categories {
			for n := 1; n <= cat.size; n++ {
				if !yield(cat.zone.At(n)) || n >= cat.firstStored && !yield(cat.zone.At(n).In(0)) {
					return
				}
			}
		}
	}
}

// Factory implements board.Machine. Memory is loaded and stored as a whole, so
// its noise is the same live and stored.
func (c *Camera) Factory(at board.Cell) uint16 {
	at.Stored, at.Bank = false, 0
	noise := c.b.Noise(at)
	for number, cat := range categories {
		if cat.layout == nil || cat.zone != at.At(0) {
			continue
		}
		v := cat.layout.Factory(at.Address, noise)
		if number == 6 { // adjusted on the line
			v += noise % 8
		}
		return v
	}
	return 0
}

// PowerOn implements board.Machine.
func (c *Camera) PowerOn() {
	for at := range c.Cells() {
		if !at.Stored {
			c.b.Set(at, c.Factory(at))
		}
	}
	c.reply = [frameSize]byte{}
	c.reload()
	c.drivePorts()
	c.Pushing, c.Triggered = c.pushState()
	c.control()
}

// Configure implements board.Machine.
func (c *Camera) Configure(option, value string) error {
	number := func(into *int, limit int) error {
		n, err := board.Number(value, limit)
		if err == nil {
			*into = n
		}
		return err
	}
	defer c.control()
	switch option {
	case "pins":
		return number(&c.Pins, 1<<pins-1)
	case "spi_mode":
		return number(&c.Mode, 3)
	case "light":
		return board.Switch(&c.Dim, value, "bright", "dim")
	case "kelvin":
		return c.chooseLight(value)
	case "reload":
		return board.Switch(&c.ReloadResets, value, "keeps_cpuext", "clears_cpuext")
	case "bit_order":
		return board.Switch(&c.MSBFirst, value, "lsb", "msb")
	case "adapter":
		return board.Switch(&c.Pirate5, value, "buspirate3", "buspirate5")
	}
	return board.ErrOption
}
