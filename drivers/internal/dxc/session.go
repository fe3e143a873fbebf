package dxc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
)

const (
	// okayPeriod is how often a camera in normal mode says OKAY (section 2-4-2).
	okayPeriod = time.Second
	okayWait   = okayPeriod + okayPeriod/5
	// A rate at which no OKAY came is probably wrong, and gets fewer and shorter tries.
	blindTries   = 2
	blindTimeout = 100 * time.Millisecond
	// The first rate is the likeliest, so its tries allow for a slow link too.
	firstBlindTimeout = 600 * time.Millisecond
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
	if c.wire.heard && !c.wire.meter.Echoes {
		return driver.Errorf(driver.ErrGarbled, "what arrives at %s baud is not a DXC-990's protocol; check the model, and the baud rate in the camera's SYSTEM menu or on the CMA-D3's switches", driver.Rates(c.bauds))
	}
	return driver.Errorf(driver.ErrSilent, "no DXC-990 answers at %s baud; check its power and the cable to REMOTE, which on a CMA-D3 must be connected before power-on", driver.Rates(c.bauds))
}

// handshake tries the present rate. It leaves the family unset, with no error,
// if another rate is worth trying.
func (c *camera) handshake(ctx context.Context) error {
	okay, err := c.wire.await(c.wire.Now().Add(okayWait), func(word string) bool { return word == wordOkay })
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	// A camera that an earlier host left in external mode is silent, but answers VERS.
	c.wire.greeted = okay != ""
	version, alive, err := c.askVersion()
	if err != nil {
		return err
	}
	switch digit, _ := family(version); {
	case isOurs(digit):
		c.family, c.stranded = digit, !c.wire.greeted
		return nil
	case version != "":
		return driver.Errorf(driver.ErrWrongModel, "the camera reports %q, so it is a %s and not a DXC-990; check the port and the model",
			version, cmp.Or(otherFamilies[digit], "later Sony model"))
	case alive:
		return driver.Errorf(driver.ErrGarbled, "the camera is heard at %d baud but does not answer VERS; check the wire to pin 5 of REMOTE, or on a very slow network allow more time with --timeout", c.wire.baud)
	}
	// Only the answers may have been lost, and no other rate can take VERS back.
	c.external = false
	_, err = c.wire.say(wordStop)
	return err
}

// askVersion returns the version, or "", and whether the protocol was heard.
//
// Another model's version is asked for again, since it may be ours with a bit flipped.
// So is one that comes with noise, since that may hide the echo of VERS.
func (c *camera) askVersion() (version string, alive bool, _ error) {
	c.external, alive = true, c.wire.greeted
	began, unanswered := c.wire.Now(), 0
	for try := 0; try < blindTries || alive && try < tries; try++ {
		word, clean, err := c.sayVersion(c.versionTimeout(alive))
		if err != nil {
			return "", false, err
		}
		alive = alive || word != "" || c.wire.greeted
		digit, isVersion := family(word)
		switch {
		case word == "":
			unanswered++
		case isOurs(digit) && clean:
			if try == 0 {
				c.wire.observe()
			} else if unanswered > 0 {
				c.wire.meter.ObserveLate(c.wire.Now().Sub(began))
			}
			if !c.wire.meter.Echoes {
				c.wire.own = nil
			}
			c.open = slices.Repeat([]string{wordVersion}, try) // the other tries may yet be refused
			return word, true, nil
		case isVersion && !isOurs(digit) && word == version:
			return word, true, nil
		case isVersion && !isOurs(digit):
			version = word
		}
	}
	return version, alive, nil
}

func (c *camera) versionTimeout(alive bool) time.Duration {
	switch {
	case alive:
		return c.wait(defaultTimeout)
	case c.wire.baud == c.bauds[0]:
		return c.wait(firstBlindTimeout)
	}
	return c.wire.meter.ShortTimeout(c.timeout, blindTimeout)
}

// sayVersion returns the answer to one VERS, and whether it is plain from the words
// before it that the line echoes, or that it does not.
func (c *camera) sayVersion(timeout time.Duration) (answer string, clean bool, err error) {
	if _, err := c.wire.say(wordVersion); err != nil {
		return "", false, err
	}
	clean = true
	answer, err = c.wire.await(c.wire.deadline(timeout), func(word string) bool {
		_, isVersion := family(word)
		c.wire.greeted = c.wire.greeted || word == wordOkay
		clean = c.wire.meter.Echoes || clean && (isVersion || word == wordOkay)
		return isVersion || isRefusal(word)
	})
	return answer, clean, err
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
	for try := range tries {
		before, err := c.wire.say(wordStop)
		if err != nil {
			return err
		}
		// Under external control the camera is silent, so an OKAY before STOP means that it has left that mode.
		if try == 0 && len(c.recent) > 0 && slices.Contains(before, wordOkay) {
			return fmt.Errorf("%w or was swapped, so what was not saved is lost; check its power and cable, then run again", driver.ErrRestarted)
		}
		word, err := c.wire.await(c.wire.deadline(max(c.timeout, okayWait)+c.wire.meter.Allowance()), func(word string) bool {
			return word == wordOkay || word == unknownCommand
		})
		if err != nil || word == wordOkay {
			return err
		}
	}
	return driver.Errorf(driver.ErrSilent, "the camera did not confirm STOP and may still be under external control; check the cable, then run again or power-cycle it")
}
