package dxc

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
)

const (
	// tries bounds every repetition.
	tries = 4
	// remembered is how many earlier words are recognized when they come late.
	remembered = 16
	// repeatGrace is how long the true answer may trail a repeat of an earlier refusal.
	repeatGrace = 30 * time.Millisecond
)

// errNoEcho marks a command that may or may not have been executed.
var errNoEcho = driver.Errorf(errors.Join(driver.ErrUnconfirmed, driver.ErrSilent), "no echo")

// request is a command and what completes it.
type request struct {
	command string
	// statuses, if any, end the command in place of its echo.
	statuses []string
	// wait is how long it may take, if that is more than the timeout.
	wait time.Duration
}

// repeat sends a command that is harmless to execute twice until it is answered.
func (c *camera) repeat(command string) (err error) {
	for range tries {
		if _, err = c.once(request{command: command}); !errors.Is(err, errNoEcho) {
			break
		}
	}
	return err
}

// once has the camera execute a command at most once, and returns the word that
// completed it. CERR is also what a command damaged on its way gets, and proves
// that nothing was executed (section 3-2-1), so it earns another try.
func (c *camera) once(r request) (string, error) {
	word, err := c.exchange(r)
	if refusalOf(err) == unknownCommand {
		return c.exchange(r)
	}
	return word, err
}

func (c *camera) exchange(r request) (string, error) {
	if err := c.wire.say(r.command); err != nil {
		return "", driver.Errorf(driver.ErrUnconfirmed, "%w", err)
	}
	a, err := c.listen(r)
	c.recent = append(append(c.recent, r.statuses...), r.command)
	c.recent = c.recent[max(0, len(c.recent)-remembered):]
	switch {
	case err != nil:
		return "", driver.Errorf(driver.ErrUnconfirmed, "%w", err)
	case a.done != "":
		return a.done, nil
	case a.refusal != "" && !a.echoed:
		c.grace = max(c.grace, repeatGrace)
		return "", &refusal{command: r.command, word: a.refusal}
	}
	c.lost++
	c.grace = max(c.grace, c.timeout)
	if a.echoed {
		return "", driver.Errorf(driver.ErrUnconfirmed, "the camera took %s but reported no result within %v; check the picture, then run it again", r.command, r.wait)
	}
	if a.other != "" && c.misheard == nil {
		c.misheard = driver.Errorf(driver.ErrGarbled, "the camera answered %s with the echo %s and may have executed that command instead; check the cable, power-cycle the camera to drop what is not saved, then apply again with --resend", r.command, a.other)
	}
	return "", fmt.Errorf("%s got %w; check the camera's power and cable", r.command, errNoEcho)
}

// answer is what was heard after a command.
type answer struct {
	done    string
	echoed  bool
	refusal string
	// other is the echo of a command that was not sent.
	other string
}

// listen waits for the word that completes r. A refusal names no command, so
// where an earlier one may still be on its way, it must stand for a while.
func (c *camera) listen(r request) (answer, error) {
	var a answer
	end := c.wire.deadline(max(c.timeout, r.wait))
	for deadline := end; ; {
		word, err := c.wire.await(deadline, func(word string) bool { return word != "" })
		switch {
		case word == "":
			return a, err
		case slices.Contains(r.statuses, word), word == r.command && len(r.statuses) == 0:
			a.done = word
			return a, nil
		case word == r.command:
			a.echoed, deadline = true, end
		case isRefusal(word):
			a.refusal = word
			if !a.echoed && c.grace == 0 {
				return a, nil
			}
			if stands := c.wire.Now().Add(answerTime(c.wire.baud) + c.grace); !a.echoed && stands.Before(deadline) {
				deadline = stands
			}
		case commandPattern.MatchString(word) && !slices.Contains(c.recent, word):
			a.other = word
		}
		if len(c.wire.in.words) == 0 && !c.wire.Now().Before(deadline) {
			return a, nil
		}
	}
}
