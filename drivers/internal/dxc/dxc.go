// Package dxc drives a Sony DXC-990, directly or behind a CMA-D3. Section
// numbers are those of its protocol manual.
//
// A command is four characters, and its echo is the only confirmation: there is
// no checksum, and nothing can be read.
package dxc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

const (
	defaultBaud    = 9600 // section 2-2
	defaultTimeout = time.Second
	// storeTimeout is assumed. Giving up on a slow store would only waste another.
	storeTimeout = 10 * time.Second
)

// saveCommands has file A first. The manual does give A the later letter (EBF*).
var saveCommands = []string{"EBFB", "EBFA"}

type camera struct {
	wire  wire
	model *schema.Model
	bauds []int
	// timeout is the user's choice, or 0.
	timeout time.Duration

	// external is set while the camera may need STOP.
	external bool
	// stranded is set if an earlier host may have died inside a sequence.
	stranded bool
	// family is the version's digit, once the model is confirmed.
	family byte

	// recent holds words that may still arrive for earlier commands.
	recent []string
	// open are the commands whose answer may still come, the oldest first.
	open []string
	// lost counts the commands that got no answer.
	lost int
	// misheard, once set, fails every later command: the camera is in a state
	// that nobody asked for, which must not be saved.
	misheard error
}

// Open returns a driver that is also a Committer and a Commander. It sends nothing.
func Open(stream link.Stream, options driver.Options) driver.Driver {
	bauds := options.Bauds
	if len(bauds) == 0 {
		bauds = []int{defaultBaud}
	}
	meter := cmp.Or(options.Meter, new(link.Meter))
	return &camera{wire: wire{Stream: stream, meter: meter, baud: bauds[0]}, model: options.Model, bauds: bauds, timeout: options.Timeout}
}

func (c *camera) wait(usual time.Duration) time.Duration {
	return c.wire.meter.Timeout(c.timeout, usual)
}

// Costs returns the protocol's limits and times at a baud rate.
func Costs(baud int, roundTrip time.Duration) driver.Costs {
	baud = cmp.Or(baud, defaultBaud)
	command := sayTime(baud) + answerTime(baud) + roundTrip
	return driver.Costs{
		MaxWrite: 1,
		Write:    command,
		Connect:  (okayPeriod+roundTrip)/2 + 2*command,
		Commit:   command,
		Sequence: func(frame driver.Frame) (int, time.Duration) {
			n := commandCount(frame)
			return n, time.Duration(n) * command
		},
	}
}

// commandCount takes a sequence that only a user's model has for a command per cell.
func commandCount(frame driver.Frame) int {
	if model, err := schema.Builtin("dxc-990"); err == nil {
		if zone := model.Zone(frame.Zone); zone != nil && zone.Sequence(frame.First) != nil {
			return max(1, len(zone.Sequence(frame.First).Send))
		}
	}
	return len(frame.Values)
}

func (c *camera) Baud() int { return c.wire.baud }

func (*camera) Read(context.Context, []driver.Span) ([]uint16, error) {
	return nil, errors.New("a DXC-990 has no command that reads a setting")
}

func (c *camera) Write(ctx context.Context, frame driver.Frame) error {
	zone := c.model.Zone(frame.Zone)
	if zone == nil || frame.Stored {
		return fmt.Errorf("a DXC-990 takes writes only to its live commands, not to %+v", frame.Area)
	}
	sequence := zone.Sequence(frame.First)
	commands, err := encode(sequence, frame)
	if err != nil {
		return err
	}
	settings := settingsOf(zone, frame)
	return c.perform(ctx, settings, func() error {
		switch {
		case len(commands) > 1:
			return c.sendSequence(commands, sequence.Cancel)
		case sequence != nil && sequence.Toggle:
			return c.toggle(sequence, frame.Values[0])
		case slices.ContainsFunc(settings, c.unrepeatable):
			_, err := c.once(request{command: commands[0], wait: storeTimeout})
			return err
		}
		return c.repeat(commands[0])
	})
}

// unrepeatable holds for actions, and for file select, which writes EEPROM.
func (c *camera) unrepeatable(s *schema.Setting) bool { return s == c.model.Selector || s.Run != nil }

func settingsOf(zone *schema.Zone, frame driver.Frame) []*schema.Setting {
	var settings []*schema.Setting
	for i := range frame.Values {
		for _, s := range zone.At(frame.First + i) {
			if !slices.Contains(settings, s) {
				settings = append(settings, s)
			}
		}
	}
	return settings
}

// Commit saves the live settings as file A (bank 0) or B.
func (c *camera) Commit(ctx context.Context, bank int) error {
	if bank < 0 || bank >= len(saveCommands) {
		return fmt.Errorf("a DXC-990 has no bank %d", bank)
	}
	return c.perform(ctx, nil, func() error {
		_, err := c.once(request{command: saveCommands[bank], wait: storeTimeout})
		return err
	})
}

// Command sends an action's command, and waits for its status if it has any.
func (c *camera) Command(ctx context.Context, run *schema.Run) (status string, err error) {
	if !commandPattern.MatchString(run.Command) {
		return "", fmt.Errorf("%q is not a DXC-990 command", run.Command)
	}
	r := request{command: run.Command, wait: storeTimeout}
	if len(run.Results) > 0 {
		r.statuses = slices.AppendSeq(slices.Collect(maps.Keys(run.Results)), maps.Keys(run.Failures))
		r.wait = run.Time
	}
	var actions []*schema.Setting
	for _, action := range c.model.Actions {
		if action.Run == run {
			actions = append(actions, action)
		}
	}
	err = c.perform(ctx, actions, func() error {
		word, err := c.once(r)
		if word != r.command {
			status = word
		}
		return err
	})
	return status, err
}

// perform runs exchanges that no cancellation may part, and explains their failure.
func (c *camera) perform(ctx context.Context, settings []*schema.Setting, exchanges func() error) error {
	if c.misheard != nil {
		return c.misheard
	}
	if err := c.Probe(ctx); err != nil {
		return err
	}
	err := c.leaveSequences()
	if err == nil {
		err = exchanges()
	}
	if c.misheard != nil {
		return driver.Errorf(driver.ErrUnconfirmed, "%w", c.misheard)
	}
	if r, ok := errors.AsType[*refusal](err); ok {
		r.settings, r.adapter = settings, c.family == familyAdapter
	}
	return err
}
