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
	// repeatGrace is how long a command's own answer gets after a refusal that may be an earlier one's.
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
	stale, err := c.wire.say(r.command)
	if err != nil {
		return "", driver.Errorf(driver.ErrUnconfirmed, "%w", err)
	}
	for _, word := range stale {
		c.close(word)
	}
	timed := !slices.Contains(c.open, r.command) && r.wait == 0
	c.open = append(c.open, r.command)
	a, err := c.listen(r)
	c.recent = append(append(c.recent, r.statuses...), r.command)
	c.recent = c.recent[max(0, len(c.recent)-remembered):]
	switch {
	case err != nil:
		return "", driver.Errorf(driver.ErrUnconfirmed, "%w", err)
	case a.done != "":
		if timed {
			c.wire.observe()
		}
		return a.done, nil
	case a.refusal != "":
		if len(c.open) == 0 {
			c.open = []string{r.command} // a refusal is a surprise, so the next word must name its command
		}
		return "", &refusal{command: r.command, word: a.refusal}
	}
	c.lost++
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

// listen waits for the word that completes r.
func (c *camera) listen(r request) (answer, error) {
	var a answer
	deadline := c.wire.deadline(max(c.wait(defaultTimeout<<min(len(c.open)-1, 2)), r.wait+c.wire.meter.Allowance()))
	for {
		word, err := c.wire.await(deadline, func(word string) bool { return word != "" })
		if word == "" {
			return a, err
		}
		switch ours := c.close(word); {
		case slices.Contains(r.statuses, word):
			a.done, c.open = word, nil
			return a, nil
		case ours && word == r.command && len(r.statuses) == 0:
			a.done = word
			return a, nil
		case ours && word == r.command:
			a.echoed = true
		case ours && isRefusal(word) && !a.echoed:
			a.refusal = word
			return a, nil
		case isRefusal(word):
			// If it was this command's after all, nothing more will come. Only a repeat can tell.
			if soon := c.wire.Now().Add(answerTime(c.wire.baud) + repeatGrace + c.wire.meter.Allowance()); r.wait == 0 && soon.Before(deadline) {
				deadline = soon
			}
		case word == wordVersion:
			c.misheard = driver.Errorf(driver.ErrGarbled, "the line has begun to return what is sent on it, so no echo of the camera's can be trusted; turn off the echo of the adapter or the serial server")
			return a, nil
		case commandPattern.MatchString(word) && word != r.command && !slices.Contains(c.recent, word):
			a.other = word
		}
		if len(c.wire.in.words) == 0 && !c.wire.Now().Before(deadline) {
			return a, nil
		}
	}
}

// close takes the commands off the open ones that a word shows to be over, and
// reports whether the word certainly answers the latest command or a repeat of it.
//
// The camera answers in order, so an echo closes all before it too. A refusal
// names no command. It is put down to the oldest, which can only cost a repeat.
func (c *camera) close(word string) (latest bool) {
	i := slices.Index(c.open, word)
	if isRefusal(word) && len(c.open) > 0 {
		i = 0
	}
	if i < 0 {
		return false
	}
	command := c.open[i]
	c.open = c.open[i+1:]
	return !slices.ContainsFunc(c.open, func(later string) bool { return later != command })
}
