// Package hitachi drives the Hitachi KP-FD30: one register to a session, each
// opened with ENQ and ACK.
//
// A reply names no register, and an ACK no request. So a read is sent only when
// no other read can still be answered, and a write only when no ACK can still come.
package hitachi

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// Section 3, "Comms procedure".
const (
	// enqTimeout outlasts the 1 s after which the camera drops an unfinished frame.
	enqTimeout = 1100 * time.Millisecond
	// commandTimeout outlasts the 3 s after which it repeats a reply.
	commandTimeout = 3100 * time.Millisecond
	attempts       = 3
	// maxNAKs is three in the manual's text and four in its diagrams.
	maxNAKs = 4
	// nakPause gives a busy camera time. The manual has no figure.
	nakPause = 250 * time.Millisecond
)

// Costs returns the limits and wire times of the protocol.
func Costs(baud int, roundTrip time.Duration) driver.Costs {
	const session = 1 + 1 + commandSize + 1 // ENQ, ACK, command, ACK
	return driver.Costs{
		MaxRead: 1, MaxWrite: 1,
		Read:  driver.ByteTime(session+replySize+1, baud) + 2*roundTrip,
		Write: driver.ByteTime(session, baud) + 2*roundTrip,
	}
}

// Open returns the driver of a camera. It sends nothing.
func Open(s link.Stream, o driver.Options) driver.Driver {
	bauds := o.Bauds
	if len(bauds) == 0 {
		bauds = o.Model.Bauds
	}
	return &camera{line: line{Stream: s, meter: cmp.Or(o.Meter, new(link.Meter)), baud: bauds[0]}, model: o.Model, timeout: o.Timeout}
}

type camera struct {
	line    line
	model   *schema.Model
	timeout time.Duration // zero for the manual's
	found   bool
	// abandoned is set while a read that was given up may still be answered.
	abandoned bool
}

func (c *camera) wait(usual time.Duration) time.Duration {
	return c.line.meter.Timeout(c.timeout, usual)
}

func (c *camera) Baud() int { return c.line.baud }

func (c *camera) Close() error {
	_ = c.line.acknowledge() // a port that fails here has failed before, and the camera gives up by itself
	return c.line.Close()
}

func (c *camera) Probe(ctx context.Context) error {
	if c.found {
		return nil
	}
	return c.ping(ctx)
}

// ping reads a register, since any device might send a lone ACK.
func (c *camera) ping(ctx context.Context) error {
	for _, s := range c.model.Settings {
		if r, err := locate(c.model, s.Zone.Name, s.Fields[0].Address); err == nil && r.readable {
			_, err := c.read(ctx, r)
			return err
		}
	}
	return fmt.Errorf("model %s has no register to read", c.model.Name)
}

func (c *camera) Read(ctx context.Context, spans []driver.Span) ([]uint16, error) {
	var cells []uint16
	for _, span := range spans {
		for address := span.First; address < span.First+span.Count; address++ {
			r, err := locate(c.model, span.Zone, address)
			if err != nil {
				return nil, err
			}
			if span.Stored || !r.readable {
				return nil, fmt.Errorf("%s 0x%02X cannot be read: only the live value of a setting with a read command can", span.Zone, address)
			}
			value, err := c.read(ctx, r)
			if err != nil {
				return nil, err
			}
			cells = append(cells, value)
		}
	}
	return cells, nil
}

func (c *camera) read(ctx context.Context, r register) (value uint16, err error) {
	for range attempts {
		if err := c.inviteRead(ctx); err != nil {
			return 0, err
		}
		var input []byte
		input, err = c.line.exchange(r.readCommand(), c.wait(commandTimeout), hasAnswer)
		if c.abandoned = err != nil; err == nil {
			d, _ := findAnswer(input)
			c.found = true
			c.line.replied(bytes.Contains(input, r.readCommand()))
			return r.value(d), c.line.acknowledge()
		}
		if !passing(err) {
			break
		}
	}
	return 0, err
}

// inviteRead opens a session in which a reply can only be the next read's.
//
// It goes on inviting until more ACKs have come than were due. The last then answers
// one of these ENQs, and so came behind any reply to a read that was given up.
func (c *camera) inviteRead(ctx context.Context) error {
	if err := c.line.drain(); err != nil {
		return err
	}
	for range 1 + c.line.due {
		if err := c.invite(ctx); err != nil {
			return err
		}
	}
	return nil
}

// inviteWrite opens a session in which an ACK can only be the next write's.
// While a spare one may be on its way, it reads, since a reply comes behind them all.
func (c *camera) inviteWrite(ctx context.Context) error {
	for range attempts + 1 {
		if !c.found || c.abandoned || !c.line.inStep() {
			if err := c.ping(ctx); err != nil {
				return err
			}
		}
		if err := c.invite(ctx); err != nil || c.line.inStep() {
			return err
		}
	}
	return driver.Errorf(driver.ErrGarbled, "the link keeps losing or delaying ACKs, so nothing more is written; check the cable and the network")
}

func (c *camera) Write(ctx context.Context, f driver.Frame) error {
	r, err := locate(c.model, f.Zone, f.First)
	if err != nil {
		return err
	}
	if len(f.Values) != 1 || f.Values[0] > 0xFF && !r.wide {
		return fmt.Errorf("the values %X do not fit the one register at %s 0x%02X", f.Values, f.Zone, f.First)
	}
	if err := c.inviteWrite(ctx); err != nil {
		return err
	}
	request := r.writeCommand(f.Values[0], f.Stored)
	err = c.put(request)
	for i := 1; i < attempts && passing(err) && !f.Stored && !r.action; i++ {
		if err = c.inviteWrite(ctx); err != nil {
			break
		}
		err = c.put(request)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", driver.ErrUnconfirmed, err)
	}
	return nil
}

func (c *camera) put(request []byte) error {
	_, err := c.line.exchange(request, c.wait(commandTimeout), hasACK)
	return err
}

// invite opens a session, after which the camera awaits a command.
func (c *camera) invite(ctx context.Context) error {
	for naks, misses := 0, 0; ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		input, err := c.enquire(misses)
		switch {
		case err != nil:
			if misses++; misses == attempts || !passing(err) {
				return err
			}
		case bytes.LastIndexByte(input, ack) > bytes.LastIndexByte(input, nak):
			return c.line.drain()
		default:
			if naks++; naks == maxNAKs && !c.found && len(bytes.Trim(input, "\x05\x06\x15")) > 0 {
				return c.line.judge(nil, input) // noise has a NAK in it now and then
			} else if naks == maxNAKs {
				return driver.Errorf(driver.ErrRefused, "the camera stays busy (NAK %d times); try again, or switch it off and on", naks)
			}
			c.line.Sleep(nakPause)
		}
	}
}

// enquire waits twice as long after each miss for a camera that has answered
// before, since its link may have stalled.
func (c *camera) enquire(misses int) ([]byte, error) {
	timeout := enqTimeout
	if c.found {
		timeout <<= misses
	}
	if err := c.line.drain(); err != nil {
		return nil, err
	}
	if err := c.line.acknowledge(); err != nil {
		return nil, err
	}
	return c.line.exchange([]byte{enq}, c.wait(timeout), hasVerdict)
}

// passing reports whether another try may help.
func passing(err error) bool {
	return errors.Is(err, driver.ErrSilent) || errors.Is(err, driver.ErrGarbled)
}
