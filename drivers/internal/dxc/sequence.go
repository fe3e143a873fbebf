package dxc

import (
	"errors"

	"github.com/camform/camform/schema"
)

// sendSequence sends commands that only make sense together, and cancels them
// if they cannot be finished.
//
// The last command ends the sequence, and alone it would mean something else:
// 8D00 confirms a color, or moves a window's corner. So if its echo is lost, the
// whole sequence is repeated.
func (c *camera) sendSequence(commands []string, cancel string) error {
	head, last := commands[:len(commands)-1], commands[len(commands)-1]
	var err error
	started := false
	for range tries {
		for _, command := range head {
			err = c.repeat(command)
			if started = started || refusalOf(err) == ""; err != nil {
				return c.abandon(started, cancel, err)
			}
		}
		if _, err = c.once(request{command: last}); !errors.Is(err, errNoEcho) {
			break
		}
	}
	if err != nil {
		return c.abandon(started, cancel, err)
	}
	return nil
}

// abandon returns the cause, which says more than a failure to cancel would.
func (c *camera) abandon(started bool, cancel string, cause error) error {
	if started && cancel != "" {
		_, _ = c.once(request{command: cancel})
	}
	return cause
}

// leaveSequences ends a mode that a dead host may have left open, in which no
// other operation may start (section 3-2-2, color setting). Its Cancel alone
// would mean something else outside that mode, so the mode is entered first.
func (c *camera) leaveSequences() error {
	if !c.stranded {
		return nil
	}
	c.stranded = false
	for _, s := range c.model.Settings {
		sequence := s.Zone.Sequence(s.Fields[0].Address)
		if sequence == nil || sequence.Cancel == "" || sequence.First != s.Fields[0].Address {
			continue
		}
		if err := c.sendSequence([]string{sequence.Send[0], sequence.Cancel}, ""); refusalOf(err) == "" && err != nil {
			return err
		}
	}
	return nil
}

// toggle reaches one of two states whose commands each only leave the other
// state. A refusal of the first means that there is nothing to leave. One of the
// second may mean the same or a true obstacle, which a round trip tells apart.
func (c *camera) toggle(sequence *schema.Sequence, choice uint16) error {
	leave, enter := sequence.Choices[0], sequence.Choices[1]
	if choice == 0 {
		if err := c.repeat(leave); !isModeRefusal(refusalOf(err)) {
			return err
		}
		return nil
	}
	err := c.repeat(enter)
	for range tries {
		if !isModeRefusal(refusalOf(err)) {
			break
		}
		lost := c.lost
		if err := c.toggle(sequence, 0); err != nil {
			return err
		}
		// After a lost echo, the refusal may be of a repeat of what succeeded.
		if err = c.repeat(enter); c.lost == lost {
			break
		}
	}
	return err
}
