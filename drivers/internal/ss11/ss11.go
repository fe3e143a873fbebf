// Package ss11 drives a Sony SS-11RM chip set over its 3-wire serial port.
// Section numbers are those of its application notes.
//
// The driver owns CPUCMD, CPUADRS and CPUDATA. CPUEXT is an ordinary cell.
package ss11

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// A frame's time with the link's default options: a field's gap, then 30 kHz.
const (
	gap       = 20 * time.Millisecond
	frameTime = gap + frameSize*8*time.Second/30_000
)

type camera struct {
	wire  wire
	model *schema.Model
	// proved is set once the link check has passed.
	proved bool
	// atRest is set while the control bytes are known to be the resting ones. A
	// killed process may have left anything in them.
	atRest bool
	mode   driver.Mode
}

// Open returns a driver that is also a Committer, a Reloader and a Commander.
// It sends nothing.
func Open(bus link.Bus, options driver.Options) driver.Driver {
	return &camera{wire: newWire(bus, cmp.Or(options.Meter, new(link.Meter))), model: options.Model}
}

// Costs returns the protocol's limits and times. There is no baud rate. Each frame
// takes a round trip, since only its reply shows when the gap to the next has begun.
func Costs(_ int, roundTrip time.Duration) driver.Costs {
	frame := frameTime + roundTrip
	return driver.Costs{
		MaxRead:  1,
		MaxWrite: maxData,
		ReadCell: 2 * frame,
		Write:    2 * frame,
		// The link check and the control bytes, each with the frame that fetches its status.
		Connect: 4*frame + roundTrip,
		Commit:  (holdFrames+executeFrames)*frame - gap + commitTime,
		Reload:  executeFrames*frame - gap + reloadTime,
	}
}

func (*camera) Baud() int { return 0 }

func (c *camera) Probe(ctx context.Context) error {
	if err := ctx.Err(); err != nil || c.proved {
		return err
	}
	err := c.wire.check(ctx)
	c.proved = err == nil
	return err
}

// Write repeats a frame only if the chip rejected it, since even a live write
// can store: a change of white balance mode does (section 8.7.7).
func (c *camera) Write(ctx context.Context, cells driver.Frame) error {
	f, err := c.encode(cells)
	if err != nil {
		return err
	}
	what := fmt.Sprintf("the write to %s byte %d", cells.Zone, cells.First)
	var r reply
	for range tries {
		if err := c.prepare(ctx, f); err != nil {
			return err
		}
		if _, err = c.wire.send(f); err == nil {
			r, err = c.wire.send(c.wire.resting.shortened(f.count()))
		}
		switch {
		case err != nil:
			return unconfirmed(err)
		case r.taken:
			return nil
		case !r.status.rejected():
			return unconfirmed(r.failure(what))
		}
	}
	return r.failure(what)
}

func (c *camera) encode(cells driver.Frame) (frame, error) {
	category, err := c.category(cells.Area, cells.First, len(cells.Values))
	if err != nil {
		return nil, err
	}
	if len(cells.Values) > maxData {
		return nil, fmt.Errorf("an SS-11RM takes at most %d bytes in a frame, not %d", maxData, len(cells.Values))
	}
	if category == categoryCPU && cells.First <= controlBytes {
		return nil, fmt.Errorf("%s byte %d is a control byte, which only the driver sets", cells.Zone, cells.First)
	}
	data := make([]byte, len(cells.Values))
	for i, value := range cells.Values {
		if value > 0xFF {
			return nil, fmt.Errorf("%X does not fit %s byte %d", value, cells.Zone, cells.First+i)
		}
		data[i] = byte(value)
	}
	return newFrame(byte(category), byte(cells.First), data...), nil
}

// category returns the number of the category that holds a run of bytes.
func (c *camera) category(area schema.Area, first, count int) (int, error) {
	zone := c.model.Zone(area.Zone)
	switch {
	case zone == nil || registerBases[zone.Live] == 0:
		return 0, fmt.Errorf("an SS-11RM has no settings in zone %q", area.Zone)
	case area.Stored:
		return 0, errors.New("an SS-11RM's stored bytes are reached only by a commit or a reload")
	case first < 1 || count < 1 || first+count > zone.Size:
		return 0, fmt.Errorf("%s has no run of %d bytes from byte %d", area.Zone, count, first)
	}
	return zone.Live, nil
}

// Command runs "reload" or "monitor".
func (c *camera) Command(ctx context.Context, run *schema.Run) (string, error) {
	switch run.Command {
	case "reload":
		return "", c.Reload(ctx)
	case "monitor":
		words, _, err := c.monitor(ctx)
		return words, err
	}
	return "", fmt.Errorf("an SS-11RM has no command %q; it has reload and monitor", run.Command)
}

// prepare gets the chip ready for a frame that must be confirmed.
func (c *camera) prepare(ctx context.Context, next frame) error {
	if err := c.Probe(ctx); err != nil {
		return err
	}
	if err := c.rest(next.count()); err != nil {
		return err
	}
	return c.wire.lead(next)
}

// rest puts the control bytes back, ahead of a frame with the count next.
func (c *camera) rest(next byte) error {
	if c.atRest {
		return nil
	}
	err := c.wire.establish(c.wire.resting, next)
	c.atRest = err == nil
	return err
}

// Close puts the control bytes back, unless the link was never proved.
func (c *camera) Close() error {
	var err error
	if c.proved {
		c.proved, c.atRest, c.wire.resting = false, c.atRest && c.mode == driver.Normal, normal
		err = c.rest(0)
	}
	return errors.Join(err, c.wire.Close())
}

func unconfirmed(cause error) error { return driver.Errorf(driver.ErrUnconfirmed, "%w", cause) }
