// Package dxc simulates the DXC-990 and DXC-990P, alone or behind a CMA-D3.
package dxc

import (
	"errors"
	"iter"
	"strconv"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// Camera is a board.Machine.
type Camera struct {
	External    bool   `json:"external,omitempty"`
	Rate        int    `json:"baud"`
	Adapter     bool   `json:"adapter,omitempty"`
	Version     string `json:"version,omitempty"`
	WhiteResult string `json:"white_balance"`
	BlackResult string `json:"black_balance"`

	b   *board.Board
	pal bool

	line     []byte
	lastByte time.Duration
	// hasty and early say what was wrong with the timing of this line.
	hasty, early bool
	// restarted is set while the host cannot know that external mode was lost.
	restarted bool
	shutter   *command // E3, until its E4
	window    window
}

// NewNTSC returns a DXC-990.
func NewNTSC(b *board.Board) board.Machine { return newCamera(b, false) }

// NewPAL returns a DXC-990P.
func NewPAL(b *board.Board) board.Machine { return newCamera(b, true) }

func newCamera(b *board.Board, pal bool) *Camera {
	return &Camera{b: b, pal: pal, Rate: 9600, WhiteResult: "C208", BlackResult: "C608"}
}

func cell(address int) board.Cell { return board.Cell{Zone: "command", Address: address} }

func (c *Camera) get(address int) int { return int(c.b.Get(cell(address))) }

func (c *Camera) set(address, v int) { c.b.Set(cell(address), uint16(v)) }

// Cells implements board.Machine. The file to start from is stored in bank 0.
func (*Camera) Cells() iter.Seq[board.Cell] {
	return func(yield func(board.Cell) bool) {
		for address := range initial {
			live := cell(address)
			if !yield(live) || inFile(address) && (!yield(live.In(0)) || !yield(live.In(1))) {
				return
			}
		}
		yield(cell(activeFile).In(0))
	}
}

// Factory implements board.Machine.
func (*Camera) Factory(cell board.Cell) uint16 { return uint16(initial[cell.Address]) }

// PowerOn implements board.Machine.
func (c *Camera) PowerOn() {
	for address, v := range initial {
		c.set(address, v)
	}
	c.b.Set(cell(activeFile), c.b.Get(cell(activeFile).In(0)))
	c.load(c.get(activeFile))
	c.line, c.restarted = nil, true
	c.abandon()
	c.External = false
	c.b.After("greeting", greetingInterval, c.greet)
}

func (c *Camera) load(file int) {
	for address := range initial {
		if inFile(address) {
			c.b.Set(cell(address), c.b.Get(cell(address).In(file)))
		}
	}
}

func (c *Camera) save(file int) {
	for address := range initial {
		if inFile(address) {
			c.b.Set(cell(address).In(file), c.b.Get(cell(address)))
		}
	}
}

// Baud implements board.Machine.
func (c *Camera) Baud() int { return c.Rate }

// Configure implements board.Machine.
func (c *Camera) Configure(option, value string) error {
	next := *c
	var err error
	switch option {
	case "baud":
		if _, err = board.Choose(value, "1200", "2400", "4800", "9600", "19200"); err == nil {
			next.Rate, err = strconv.Atoi(value)
		}
	case "adapter":
		err = board.Switch(&next.Adapter, value, "none", "cma-d3")
	case "version":
		_, err = board.Choose(value, "V1.0", "V2.0", "V3.0", "V4.0", "V5.0", "V6.0", "V7.0", "V7.1")
		next.Version = value
	case "white_balance":
		_, err = board.Choose(value, "C208", "C018", "C003", "C004", "C005", "C006")
		next.WhiteResult = value
	case "black_balance":
		_, err = board.Choose(value, "C608", "C418", "C428")
		next.BlackResult = value
	default:
		err = board.ErrOption
	}
	if err == nil && next.Adapter && next.Rate > 9600 {
		err = errors.New("a CMA-D3 runs at 9600 bps at most")
	}
	if err == nil {
		*c = next
	}
	return err
}
