package dxc

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
)

const (
	// okayPeriod is how often a camera in normal mode says OKAY (section 2-4-2).
	okayPeriod = time.Second
	okayWait   = okayPeriod + okayPeriod/5
	// A rate at which no OKAY came is probably wrong, and gets fewer and shorter tries.
	blindTries   = 2
	blindTimeout = 200 * time.Millisecond
)

// Probe puts the camera into external control mode and checks its model.
func (c *camera) Probe(ctx context.Context) error {
	if err := ctx.Err(); err != nil || c.family != 0 {
		return err
	}
	for _, baud := range c.bauds {
		if err := c.wire.setBaud(baud); err != nil {
			return err
		}
		if err := c.handshake(ctx); err != nil || c.family != 0 {
			return err
		}
	}
	if c.wire.heard {
		return driver.Errorf(driver.ErrGarbled, "what arrives at %v baud is not a DXC-990's protocol; check the model, and the baud rate in the camera's SYSTEM menu or on the CMA-D3's switches", c.bauds)
	}
	return driver.Errorf(driver.ErrSilent, "no DXC-990 answers at %v baud; check its power and the cable to REMOTE, which on a CMA-D3 must be connected before power-on", c.bauds)
}

// handshake tries the present rate. It leaves the family unset, with no error,
// if another rate is worth trying.
func (c *camera) handshake(ctx context.Context) error {
	okay, err := c.wire.await(c.wire.Now().Add(okayWait), func(word string) bool { return word == wordOkay })
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	// A camera that an earlier host left in external mode is silent, but answers VERS.
	version, alive, err := c.askVersion(okay != "")
	if err != nil {
		return err
	}
	switch digit, _ := family(version); {
	case isOurs(digit):
		c.family, c.stranded = digit, okay == ""
		return nil
	case version != "":
		return driver.Errorf(driver.ErrWrongModel, "the camera reports %q, so it is a %s and not a DXC-990; check the port and the model",
			version, cmp.Or(otherFamilies[digit], "later Sony model"))
	case alive:
		return driver.Errorf(driver.ErrGarbled, "the camera is heard at %d baud but does not answer VERS; check the wire to pin 5 of REMOTE", c.wire.baud)
	}
	// Only the answers may have been lost, and no other rate can take VERS back.
	c.external = false
	return c.wire.say(wordStop)
}

// askVersion returns the version, or "", and whether the protocol was heard.
// Another model's version is asked for again, since it may be ours with a bit flipped.
func (c *camera) askVersion(alive bool) (version string, _ bool, _ error) {
	c.external = true
	for try := 0; try < blindTries || alive && try < tries; try++ {
		if err := c.wire.say(wordVersion); err != nil {
			return "", false, err
		}
		timeout := c.timeout
		if !alive {
			timeout = c.blindTimeout
		}
		word, err := c.wire.await(c.wire.deadline(timeout), func(word string) bool {
			_, ok := family(word)
			return ok || isRefusal(word)
		})
		if err != nil {
			return "", false, err
		}
		alive = alive || word != ""
		if digit, ok := family(word); ok {
			if isOurs(digit) || word == version {
				return word, true, nil
			}
			version = word
		}
	}
	return version, alive, nil
}

func isOurs(family byte) bool { return family == familyCamera || family == familyAdapter }

// Close returns the camera to its normal mode and closes the link.
func (c *camera) Close() error {
	var err error
	if c.external {
		c.external, c.family = false, 0
		err = c.stop()
	}
	return errors.Join(err, c.wire.Close())
}

// stop waits long enough for the periodic OKAY to stand in for a lost one, so
// that STOP is sent again only to a camera that missed it.
func (c *camera) stop() error {
	for range tries {
		if err := c.wire.say(wordStop); err != nil {
			return err
		}
		word, err := c.wire.await(c.wire.deadline(max(c.timeout, okayWait)), func(word string) bool {
			return word == wordOkay || word == unknownCommand
		})
		if err != nil || word == wordOkay {
			return err
		}
	}
	return driver.Errorf(driver.ErrSilent, "the camera did not confirm STOP and may still be under external control; check the cable, then run again or power-cycle it")
}
