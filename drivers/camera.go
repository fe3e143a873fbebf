package drivers

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// Camera is an open camera behind the gate. It is not safe for concurrent use.
//
// It counts no wear: that is the engine's work. After an ErrUnconfirmed a write
// may have been taken; after any other error no store was.
type Camera struct {
	*Reader
	driver           driver.Driver
	clock            link.Clock
	allowCalibration bool
}

// Write sends a frame, unless the gate refuses it. Every readable cell of the
// frame must be in Memory, and leaves it: a write is not knowledge.
func (c *Camera) Write(ctx context.Context, frame Frame) error { return c.write(ctx, frame, nil) }

// Check returns the error with which the gate would refuse a frame now.
func (c *Camera) Check(frame Frame) error { return c.admit(frame, nil) }

func (c *Camera) write(ctx context.Context, frame Frame, action *schema.Setting) error {
	if err := c.admit(frame, action); err != nil {
		return err
	}
	if err := c.Probe(ctx); err != nil {
		return err
	}
	baud := c.newBaud(frame)
	err := c.driver.Write(ctx, frame)
	c.forget(frame)
	if c.selects(frame) && !c.model.Selector.WriteOnly {
		c.clock.Sleep(bankLoadTime)
	}
	if follower, ok := c.driver.(driver.Follower); ok && baud != 0 && (err == nil || errors.Is(err, ErrUnconfirmed)) {
		if lost := follower.Follow(context.WithoutCancel(ctx), baud); lost != nil {
			return driver.Errorf(ErrUnconfirmed, "after the change to %d baud: %w", baud, lost)
		}
	}
	return err
}

// newBaud returns the rate that a frame changes the link to, or 0.
func (c *Camera) newBaud(frame Frame) int {
	for _, s := range c.model.Settings {
		if !s.Baud || !writesLive(frame, s) {
			continue
		}
		before, known := s.Read(c.memory, frame.Area)
		after := slices.Clone(before)
		for i, f := range s.Fields {
			if at := f.Address - frame.First; known && at >= 0 && at < len(frame.Values) {
				after[i] = f.Get(frame.Values[at])
			}
		}
		if !slices.Equal(before, after) {
			return s.Rate(after)
		}
	}
	return 0
}

// bankLoadTime is assumed: no manual says whether a bank is loaded before the
// write that selects it is answered.
const bankLoadTime = 100 * time.Millisecond

// selects reports whether a frame writes the live selector.
func (c *Camera) selects(frame Frame) bool { return writesLive(frame, c.model.Selector) }

func writesLive(frame Frame, s *schema.Setting) bool {
	return s != nil && frame.Area == s.Zone.LiveArea() && slices.ContainsFunc(s.Addresses(), func(address int) bool {
		return address >= frame.First && address < frame.First+len(frame.Values)
	})
}

// forget drops what a frame has put in doubt.
func (c *Camera) forget(frame Frame) {
	for i := range frame.Values {
		delete(c.memory, schema.Cell{Area: c.readArea(frame), Address: frame.First + i})
	}
	if c.selects(frame) {
		c.forgetLive(func(z *schema.Zone) bool { return z.Banked })
	}
	hold := c.model.Hold
	if !writesLive(frame, hold) || hold.Fields[0].Get(frame.Values[hold.Fields[0].Address-frame.First]) == 0 {
		return
	}
	// The controller could move these until now.
	for _, s := range c.model.Settings {
		for _, f := range s.Fields {
			if s.Overwritten {
				delete(c.memory, schema.Cell{Area: s.Zone.LiveArea(), Address: f.Address})
			}
		}
	}
}

func (c *Camera) forgetLive(in func(*schema.Zone) bool) {
	maps.DeleteFunc(c.memory, func(cell schema.Cell, _ uint16) bool { return !cell.Stored && in(c.model.Zone(cell.Zone)) })
}

func anyZone(*schema.Zone) bool { return true }

// readArea returns where the cells of a frame are read. A store by flag sends
// the live value.
func (c *Camera) readArea(frame Frame) schema.Area {
	if c.model.Store == schema.StoreFlag {
		return schema.Area{Zone: frame.Zone}
	}
	return frame.Area
}

// Commit stores all live cells into a bank, on a model that stores that way.
func (c *Camera) Commit(ctx context.Context, bank int) error {
	committer, ok := c.driver.(driver.Committer)
	if !ok || bank < 0 || bank >= max(len(c.model.Banks), 1) {
		return forbidden("the %s has no commit into bank %d", c.model.Name, bank)
	}
	if hold := c.model.Hold; hold != nil {
		if p, known := hold.Read(c.memory, hold.Zone.LiveArea()); !known || p[0] == 0 {
			return forbidden("a commit without %s would store the controller's values of the moment", hold.Path)
		}
	}
	return committer.Commit(ctx, bank)
}

// Reload replaces the live cells by the stored ones, on a model that can.
func (c *Camera) Reload(ctx context.Context) error {
	reloader, ok := c.driver.(driver.Reloader)
	if !ok {
		return forbidden("the %s has no reload", c.model.Name)
	}
	c.forgetLive(anyZone)
	return reloader.Reload(ctx)
}
