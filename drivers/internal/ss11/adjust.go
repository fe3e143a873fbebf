package ss11

import (
	"context"
	"errors"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

// commands has CPUCMD for each mode (section 2.3.1).
var commands = map[driver.Mode]byte{driver.Normal: cmdNormal, driver.MinimumGain: 0x21, driver.Averaging: 0x32}

// Enter implements driver.Adjuster. Every frame that puts the control bytes back
// now puts them back to this mode, so the chip returns to it right after a read-out.
func (c *camera) Enter(ctx context.Context, mode driver.Mode) error {
	c.mode, c.wire.resting, c.atRest = mode, control(commands[mode], 0, 0), false
	if err := c.Probe(ctx); err != nil {
		return err
	}
	return c.rest(0)
}

func (c *camera) Mode() driver.Mode { return c.mode }

// WorkingFrames is step 11 of section 8.7.4: WBR, then WBB, WBYREFH and WBYREFL.
func (c *camera) WorkingFrames(red, blue uint16) []driver.Frame {
	const category, wbr, wbb, upperSlice, lowerSlice = 9, 5, 7, 0xD0, 0x04
	var area schema.Area
	for _, zone := range c.model.Zones {
		if zone.Live == category {
			area = zone.LiveArea()
		}
	}
	return []driver.Frame{
		{Area: area, First: wbr, Values: []uint16{red}},
		{Area: area, First: wbb, Values: []uint16{blue, upperSlice, lowerSlice}},
	}
}

// The manual does not say how long an average takes, so these are assumed.
const (
	averagePause = 200 * time.Millisecond
	averageTries = 25
)

// Average reads AWOUT1 to AWOUT4 until two readings agree, and returns the second.
func (c *camera) Average(ctx context.Context) ([2]int, error) {
	var last [2]int
	for try := range averageTries {
		c.wire.Sleep(averagePause)
		outputs, err := c.ask(ctx, []query{{c.wire.resting, output(outputGains)}})
		if err != nil {
			return last, err
		}
		out := outputs[0]
		now := [2]int{signed(out[0], out[1]), signed(out[2], out[3])}
		if try > 0 && agree(now[0], last[0]) && agree(now[1], last[1]) {
			return now, nil
		}
		last = now
	}
	return last, errors.New("the color that the SS-11RM measures does not settle: see that the light is steady and fills the picture")
}

func signed(low, high byte) int { return int(int16(uint16(high)<<8 | uint16(low))) }

// agree allows for noise of 1%, or of 8 counts near zero.
func agree(a, b int) bool { return max(a-b, b-a) <= max(8, max(a, -a)/100) }
