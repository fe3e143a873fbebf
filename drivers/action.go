package drivers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

const (
	pollInterval  = 100 * time.Millisecond
	clearAttempts = 3
)

// Run runs one of the model's actions, once, and returns its result in words.
func (c *Camera) Run(ctx context.Context, action *schema.Setting) (string, error) {
	if !slices.Contains(c.model.Actions, action) || action == c.model.Hold || action.IsAdjustment() {
		return "", forbidden("%s is not an action that the %s can run", action.Path, c.model.Name)
	}
	defer c.forgetLive(anyZone)
	switch action.Run.Kind {
	case schema.RunCommand:
		return c.command(ctx, action.Run)
	case schema.RunSend:
		area := schema.Area{Zone: action.Zone.Name, Stored: action.Run.Stores}
		return "sent", c.write(ctx, Frame{Area: area, First: action.Fields[0].Address, Values: []uint16{0}}, action)
	case schema.RunTrigger:
		return "done", c.trigger(ctx, action)
	default:
		return "done", c.pulse(ctx, action)
	}
}

// Measure is Run, and also returns a value for each of the action's readings.
func (c *Camera) Measure(ctx context.Context, action *schema.Setting) (words string, values []float64, err error) {
	if !slices.Contains(c.model.Actions, action) || len(action.Run.Readings) == 0 {
		words, err = c.Run(ctx, action)
		return words, nil, err
	}
	if measurer, ok := c.driver.(driver.Measurer); ok && action.Run.Kind == schema.RunCommand {
		words, values, err = measurer.Measure(ctx, action.Run)
	}
	if err == nil && len(values) != len(action.Run.Readings) {
		return "", nil, fmt.Errorf("the model lists %d readings for %s, but its command gives %d", len(action.Run.Readings), action.Path, len(values))
	}
	return words, values, err
}

func (c *Camera) command(ctx context.Context, run *schema.Run) (string, error) {
	commander, ok := c.driver.(driver.Commander)
	if !ok {
		return "", forbidden("the driver %q has no commands", c.model.Driver)
	}
	result, err := commander.Command(ctx, run)
	switch {
	case err != nil:
		return "", err
	case run.Failures[result] != "":
		return "", driver.Errorf(ErrRefused, "%s (%s)", run.Failures[result], result)
	case run.Results[result] != "":
		return run.Results[result], nil
	case result == "":
		return "done", nil
	}
	return result, nil
}

func (c *Camera) trigger(ctx context.Context, action *schema.Setting) error {
	if err := c.setBits(ctx, action, true); err != nil {
		return err
	}
	for deadline := c.clock.Now().Add(action.Run.Time); c.clock.Now().Before(deadline); c.clock.Sleep(pollInterval) {
		cell, err := c.readBits(ctx, action)
		if err != nil || action.Fields[0].Get(cell) == 0 {
			return err
		}
	}
	return fmt.Errorf("it was started, but the camera has not finished after %s", action.Run.Time)
}

// pulse clears its bits again whatever happens: the camera acts while they are set.
func (c *Camera) pulse(ctx context.Context, action *schema.Setting) error {
	started := c.setBits(ctx, action, true)
	if started != nil && !errors.Is(started, ErrUnconfirmed) {
		return started
	}
	c.clock.Sleep(action.Run.Time)
	ctx = context.WithoutCancel(ctx)
	for range clearAttempts {
		if err := c.setBits(ctx, action, false); err != nil && !errors.Is(err, ErrUnconfirmed) {
			break
		}
		if cell, err := c.readBits(ctx, action); err == nil && action.Fields[0].Get(cell) == 0 {
			return started
		}
	}
	return driver.Errorf(ErrUnconfirmed, "%s may still be running; an apply stops it", action.Path)
}

func (c *Camera) readBits(ctx context.Context, action *schema.Setting) (uint16, error) {
	cell := schema.Cell{Area: action.Zone.LiveArea(), Address: action.Fields[0].Address}
	err := c.Read(ctx, []Span{{Area: cell.Area, First: cell.Address, Count: 1}})
	return c.memory[cell], err
}

// setBits writes an action's cell as just read, with only that action set, or none.
func (c *Camera) setBits(ctx context.Context, action *schema.Setting, set bool) error {
	f := action.Fields[0]
	value, err := c.readBits(ctx, action)
	if err != nil {
		return err
	}
	if value &^= action.Zone.ActionBits(f.Address); set {
		value |= f.Mask
	}
	return c.write(ctx, Frame{Area: action.Zone.LiveArea(), First: f.Address, Values: []uint16{value}}, action)
}
