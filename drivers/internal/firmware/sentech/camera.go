// Package sentech simulates the STC-AF56, STC-AF66 and STC-HD133DV.
package sentech

import (
	"iter"
	"strconv"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// model is what differs between the cameras.
type model struct {
	command      byte // reads and writes memory
	addressBytes int
	maxWrite     int // data bytes in a frame
	size         int // of a zone, as far as it is mapped
	readable     int // of a zone, as far as the command reaches

	cpuZone  string
	cpu, dsp *board.Layout
	// Slave addresses. The banks count up from firstBank.
	liveCPU, storedCPU, liveDSP, activeBank byte

	banks       int
	selector    board.Field
	perUnit     board.Span // of the CPU zone
	rates       []string   // by baud code
	textCommand byte
	lens        bool // the auto focus models
}

const (
	firstBank   = 0x50
	linkAddress = 0x0F
	modelCode   = 0x0E
)

// The link byte is a setting on the HD133 and prohibited on the AF56.
var (
	baudCode   = bits(linkAddress, 0x03, 0)
	shortReply = bits(linkAddress, 0x40, 0)
	checksumOn = bits(linkAddress, 0x80, 1)
	dsp        = board.Cell{Zone: "dsp"}
)

// Camera is a board.Machine.
type Camera struct {
	Screen *screen `json:"screen,omitempty"`
	// LatchedBaud, if set, is the rate until the next power-on.
	LatchedBaud int  `json:"latched_baud,omitempty"`
	Still       bool `json:"still,omitempty"`
	NextError   byte `json:"next_error,omitempty"`

	b     *board.Board
	m     *model
	cpu   board.Cell
	frame []byte
}

// NewAF56 returns an STC-AF56.
func NewAF56(b *board.Board) board.Machine { return newCamera(b, af56()) }

// NewAF66 returns an STC-AF66.
func NewAF66(b *board.Board) board.Machine { return newCamera(b, af66()) }

// NewHD133 returns an STC-HD133DV.
func NewHD133(b *board.Board) board.Machine { return newCamera(b, hd133()) }

func newCamera(b *board.Board, m *model) *Camera {
	return &Camera{b: b, m: m, cpu: board.Cell{Zone: m.cpuZone}}
}

// Cells implements board.Machine.
func (c *Camera) Cells() iter.Seq[board.Cell] {
	zones := []board.Cell{c.cpu, c.cpu.In(0), dsp}
	for bank := range c.m.banks {
		zones = append(zones, dsp.In(bank))
	}
	return func(yield func(board.Cell) bool) {
		for _, zone := range zones {
			for address := range c.m.size {
				if !yield(zone.At(address)) {
					return
				}
			}
		}
	}
}

// Factory implements board.Machine.
func (c *Camera) Factory(cell board.Cell) uint16 {
	noise := c.b.Noise(cell)
	if cell.Zone == dsp.Zone {
		return c.m.dsp.Factory(cell.Address, noise)
	}
	unit := c.b.Noise(c.cpu.At(cell.Address)) // the same live and stored
	switch address := cell.Address; {
	case c.m.lens && address == modelCode:
		return unit & 0xFF
	case c.m.lens && address == linkAddress:
		return 0x80 | unit&0x3C
	case address < c.m.perUnit[0] || address > c.m.perUnit[1]:
		return c.m.cpu.Factory(address, noise)
	case c.m.lens || address%2 == 0:
		return unit & 0xFF
	case address%4 == 1: // a blemish's high bytes, which keep it within 1280 x 720
		return unit&0xF8 | unit>>8%5
	default:
		return unit & 0xF9
	}
}

// PowerOn implements board.Machine.
func (c *Camera) PowerOn() {
	c.Screen, c.frame = nil, nil
	c.load(c.cpu, 0)
	c.load(dsp, c.bank())
	if c.LatchedBaud != 0 {
		c.LatchedBaud = c.registerBaud()
	}
}

func (c *Camera) load(zone board.Cell, bank int) {
	for address := range c.m.size {
		c.b.Set(zone.At(address), c.b.Get(zone.In(bank).At(address)))
	}
}

// bank is the active one. The AF56's pseudo color modes share its last.
func (c *Camera) bank() int { return min(c.b.Read(c.cpu, c.m.selector), c.m.banks-1) }

// Baud implements board.Machine.
func (c *Camera) Baud() int {
	if c.LatchedBaud != 0 {
		return c.LatchedBaud
	}
	return c.registerBaud()
}

func (c *Camera) registerBaud() int {
	if c.m.lens {
		return 9600
	}
	return [...]int{9600, 19200, 38400, 9600}[c.b.Read(c.cpu, baudCode)]
}

// Configure implements board.Machine.
func (c *Camera) Configure(option, value string) error {
	latched := c.LatchedBaud != 0
	var err error
	switch option {
	case "baud":
		err = c.configureLink(baudCode, value, c.m.rates...)
	case "baud_change":
		err = board.Switch(&latched, value, "reply", "power_on")
	case "short_reply":
		return c.configureLink(shortReply, value, "false", "true")
	case "scene":
		return board.Switch(&c.Still, value, "moving", "still")
	case "error":
		if _, err = board.Choose(value, "01", "02", "03", "04", "05", "06", "08", "09", "0A", "0B", "10"); err != nil {
			return err
		}
		code, err := strconv.ParseUint(value, 16, 8)
		c.NextError = byte(code)
		return err
	default:
		return board.ErrOption
	}
	if err == nil {
		if c.LatchedBaud = 0; latched {
			c.LatchedBaud = c.registerBaud()
		}
	}
	return err
}

func (c *Camera) configureLink(f board.Field, value string, choices ...string) error {
	code, err := board.Choose(value, choices...)
	if err == nil {
		c.b.Put(c.cpu, f, code)
		c.b.Put(c.cpu.In(0), f, code)
	}
	return err
}
