package ss11

import (
	"math"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// overwritten is table 2.2-1's stored parameters: the bit that stops the block,
// and what the block makes of the base value in dim light.
var overwritten = []struct {
	parameter
	stop parameter
	dim  func(base int) int
}{
	{whole(3, 3), cpusprs, func(v int) int { return v&0xF0 | v&0x0F/2 }},
	{whole(3, 10), cpusprs, halve}, {whole(3, 11), cpusprs, halve},
	{whole(3, 7), cpuext, func(v int) int { return min(2*v, 0xFF) }},
	{whole(3, 12), cpuext, nudge}, {whole(3, 13), cpuext, nudge},
	{whole(9, 16), cpuext, nudge}, {whole(9, 17), cpuext, nudge},
	{whole(9, 18), cpuext, nudge}, {whole(9, 19), cpuext, nudge},
	{shifter, cpuext, func(v int) int { return v }}, // CPUSG's position is not printed
}

func whole(category, address int) parameter { return parameter{category, bits(address, 0xFF, 0)} }

func halve(v int) int { return v / 2 }

func nudge(v int) int { return (v + 3) & 0xFF }

// overwrittenWithin has a bit for each of them in the given bytes of a category.
func overwrittenWithin(category, first, last int) (set int) {
	for i, o := range overwritten {
		if o.category == category && o.Within(first, last) > 0 {
			set |= 1 << i
		}
	}
	return set
}

// inputs are all that a cycle of the controller depends on.
type inputs struct {
	revision, pins, kelvin, genuine       int
	dim, pushing, triggered, shiftPending bool
}

func (c *Camera) inputs() inputs {
	return inputs{c.b.Revision(), c.Pins, c.Kelvin, c.Genuine, c.Dim, c.Pushing, c.Triggered, c.b.Pending("shift")}
}

// cycle is control, left out where it has already been seen to change nothing. That is so around most frames.
func (c *Camera) cycle() {
	before := c.inputs()
	if c.settled != nil && *c.settled == before {
		return
	}
	if c.control(); c.inputs() == before {
		c.settled = new(before)
	}
}

// control is one cycle of the built-in controller (section 2.2).
func (c *Camera) control() {
	if c.get(cpuext) == 1 {
		return
	}
	if c.get(cpudip) == 0 {
		c.drivePorts()
	}
	if c.get(cpuawb) == 0 && c.get(cpucmd) != commandAverage {
		c.balance()
	}
	for i, o := range overwritten {
		if c.get(o.stop) == 0 {
			v := c.b.Read(latched(o.zone()), o.Field)
			if c.Dim {
				v = o.dim(v)
			}
			c.b.Put(o.zone(), o.Field, v)
			c.Genuine &^= 1 << i
		}
	}
	if c.shifting() && !c.b.Pending("shift") {
		c.b.After("shift", field*time.Duration(1+c.get(sftsped)), c.shiftPhase)
	}
}

// port decodes the PnCB at a cell and the PnM behind it (section 8.1). The
// coefficient is in halves.
func (c *Camera) port(at board.Cell) (target parameter, halves int, ok bool) {
	patterns := [...]byte{1, 2, 4, 8, 0x10, 0x20, 0x40, 0x80, 0x03, 0x0C, 0x30, 0xC0, 0x07, 0x70, 0x0F, 0xF0, 0xFF}
	place, mode := int(c.b.Get(at)&0xFF), int(c.b.Get(at.At(at.Address+1)))
	number, address, pattern := place>>5, place&31, mode&31
	cat := categories[number]
	ok = number != 0 && cat.firstStored <= address && address <= cat.size && pattern < len(patterns)
	return parameter{number, bits(address, patterns[pattern%len(patterns)], 0)}, [...]int{0, 1, 3, 4}[mode>>5&3], ok
}

// drivePorts follows the assignments that the controller started with. A single
// bit takes the pin's level; a longer value is scaled while the pin is high.
func (c *Camera) drivePorts() {
	for pin := range pins {
		target, halves, ok := c.port(latched(cell(cpuCategory, firstPort+2*pin)))
		if !ok {
			continue
		}
		v := c.Pins >> pin & 1
		if mask := target.Parts[0].Mask; mask&(mask-1) != 0 {
			v = c.b.Read(latched(target.zone()), target.Field) * [...]int{2, halves}[v] / 2
		}
		c.b.Put(target.zone(), target.Field, v)
	}
}

// Section 8.7.
const (
	modePush = 2
	modeUser = 3
	modeHold = 6

	firstGain = 5 // CAT9: WBR, WBG, WBB
	heldGain  = 9 // CAT5: RGAIN, BGAIN
)

func (c *Camera) pushState() (pushing, triggered bool) {
	pushing = c.get(awb) == modePush
	return pushing, pushing && c.get(awbtrig) == 1
}

func (c *Camera) balance() {
	pushing, triggered := c.pushState()
	if triggered && !c.Triggered || c.Pushing && !c.Triggered && c.get(awb) == modeHold {
		for i, to := range []board.Cell{cell(5, heldGain), ggain.cell(), cell(5, heldGain+1)} {
			c.b.Set(to, c.b.Get(cell(9, firstGain+i)))
			c.b.Set(to.In(0), c.b.Get(to))
		}
		c.b.Wear[board.EEPROM(0)]++
	}
	c.Pushing, c.Triggered = pushing, triggered

	whiteRed, whiteBlue := c.white()
	red, blue := uint16(math.Round(whiteRed)), uint16(math.Round(whiteBlue))
	switch c.get(awb) {
	case modeUser: // WBUSRR and WBUSRB, shifted by WBRSFT and WBBSFT
		red = min(c.b.Get(cell(5, 11))+c.b.Get(cell(5, 13)), 0xFF)
		blue = c.b.Get(cell(5, 12)) - min(c.b.Get(cell(5, 14)), c.b.Get(cell(5, 12)))
	case modeHold:
		red, blue = c.b.Get(cell(5, heldGain)), c.b.Get(cell(5, heldGain+1))
	}
	for i, v := range []uint16{red, uint16(c.get(ggain)), blue} {
		c.b.Set(cell(9, firstGain+i), v)
	}
}

// phases is the shifter's range for NTSC and PAL (section 9.1.7).
var phases = [2]board.Span{{1, 0x105}, {1, 0x137}}

func (c *Camera) shifting() bool {
	return c.get(cpuext) == 0 && c.get(esmode) == 1 && c.get(shift) != 0
}

func (c *Camera) shiftPhase() {
	if !c.shifting() {
		return
	}
	const up, down = 1, 2
	counter, last := latched(shifter.zone()), phases[c.get(ntpal)][1]
	next := 1 // both bits reset it
	switch v := c.b.Read(counter, shifter.Field); c.get(shift) {
	case up:
		next = v%last + 1
	case down:
		next = (v+last-2)%last + 1
	}
	c.b.Put(counter, shifter.Field, next)
	c.Shifted = true
	c.control()
}
