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
)

// Commit stores all live bytes. The caller holds the controller by CPUEXT.
func (c *camera) Commit(ctx context.Context, bank int) error {
	if bank != 0 {
		return fmt.Errorf("an SS-11RM has no bank %d", bank)
	}
	return c.execute(ctx, modeCommit, commitTime)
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

// execute pulses CPUCMD once, with CPUADRS confirmed to be mode, waits for the
// chip, and puts the control bytes back.
func (c *camera) execute(ctx context.Context, mode byte, wait time.Duration) error {
	// Restating CPUADRS gives start another count than the frames on either side.
	armed, start := control(cmdNormal, mode, 0), control(cmdExecute, mode)
	if err := c.prepare(ctx, armed); err != nil {
		return err
	}
	c.atRest = false
	if err := c.wire.establish(armed, start.count()); err != nil {
		return err
	}
	_, startErr := c.wire.send(start)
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
	for range tries {
		if r, err = c.wire.send(armed.shortened(c.wire.last.count())); err != nil || r.taken {
			return started, err
		}
		c.wire.Sleep(wait)
	}
	return started, r.failure("CPUCMD 0")
}
