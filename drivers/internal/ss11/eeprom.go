package ss11

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
)

const (
	// commitTime is the longest that writing the EEPROM takes (section 2.3.2).
	commitTime = 5 * time.Second
	// reloadTime is assumed, since the manual names no wait: five fields.
	reloadTime = 100 * time.Millisecond
	// executeFrames is how many frames execute sends on a good line.
	executeFrames = 7
	// holdFrames is how many more a commit sends, to read the hold.
	holdFrames = 4
)

// Commit stores all live bytes. The caller holds the controller by CPUEXT.
//
// A chip that has restarted has lost the hold and the new values, and must not
// store. So the hold is read last of all, and every status from there on must be
// the expected one. That leaves the moment before the frame that starts the commit.
// A restart then clears CPUADRS, and the frame starts nothing.
func (c *camera) Commit(ctx context.Context, bank int) error {
	if bank != 0 {
		return fmt.Errorf("an SS-11RM has no bank %d", bank)
	}
	for range tries {
		if err := c.checkHold(ctx); err != nil {
			return err
		}
		surprises := c.wire.surprises
		if err := c.arm(ctx, modeCommit); err != nil {
			return err
		}
		if c.wire.surprises == surprises {
			return c.pulse(modeCommit, commitTime)
		}
	}
	return driver.Errorf(driver.ErrGarbled, "the link to the SS-11RM is too unsteady to start a commit safely; %s", linkAdvice)
}

func (c *camera) checkHold(ctx context.Context) error {
	hold := c.model.Hold
	if hold == nil {
		return nil
	}
	cells, err := c.Read(ctx, []driver.Span{{Area: hold.Zone.LiveArea(), First: hold.Fields[0].Address, Count: 1}})
	if err == nil && hold.Fields[0].Get(cells[0]) == 0 {
		err = fmt.Errorf("%w and lost the new values, so the commit was not sent. Check its power, and apply again", driver.ErrRestarted)
	}
	return err
}

// Reload replaces all live bytes by the stored ones.
func (c *camera) Reload(ctx context.Context) error {
	err := c.execute(ctx, modeReload, reloadTime)
	for range tries - 1 {
		if !errors.Is(err, driver.ErrUnconfirmed) || errors.Is(err, link.ErrPort) || ctx.Err() != nil {
			break
		}
		if err = c.execute(ctx, modeReload, reloadTime); err != nil {
			err = unconfirmed(err) // the first try may have been taken
		}
	}
	return err
}

// execute has the chip do what a mode of CPUADRS stands for.
func (c *camera) execute(ctx context.Context, mode byte, wait time.Duration) error {
	if err := c.arm(ctx, mode); err != nil {
		return err
	}
	return c.pulse(mode, wait)
}

// arm sets CPUADRS to a mode, and confirms it.
func (c *camera) arm(ctx context.Context, mode byte) error {
	armed := control(cmdNormal, mode, 0)
	if err := c.prepare(ctx, armed); err != nil {
		return err
	}
	c.atRest = false
	return c.wire.establish(armed, control(cmdExecute).count())
}

// pulse sets CPUCMD once, waits for the chip, and puts the control bytes back.
func (c *camera) pulse(mode byte, wait time.Duration) error {
	armed := control(cmdNormal, mode, 0)
	_, startErr := c.wire.send(control(cmdExecute))
	started, err := c.release(armed, wait)
	if err == nil {
		err = c.rest(0)
	}
	switch {
	case err != nil:
		return unconfirmed(err)
	case startErr != nil:
		return unconfirmed(startErr)
	case !started.taken:
		return driver.Errorf(driver.ErrUnconfirmed, "the SS-11RM did not confirm CPUCMD 1 (status %v); check the wiring", started.status)
	}
	return nil
}

// release returns CPUCMD to 0, and returns the reply about the frame before.
// The manual does not say which edge of the pulse starts the work, so every
// frame that may have ended it is followed by the whole wait.
func (c *camera) release(armed frame, wait time.Duration) (reply, error) {
	started, err := c.wire.send(control(cmdNormal))
	c.wire.Sleep(wait)
	if err != nil {
		return started, err
	}
	var r reply
	for try := range tries {
		r, err = c.wire.send(armed.shortened(c.wire.last.count()))
		// Both edges have the same count, so the status cannot tell them apart. But a chip
		// that has just answered the second with the status of the first has not missed it.
		if err != nil || r.taken || try == 0 && started.taken && c.wire.inStep {
			return started, err
		}
		c.wire.Sleep(wait)
	}
	return started, r.failure("CPUCMD 0")
}
