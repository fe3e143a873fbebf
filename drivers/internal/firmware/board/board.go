// Package board holds what every simulated camera has, whatever its protocol:
// memory, wear, a clock, a serial output, injected faults and a list of violations.
package board

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Machine is a camera's firmware. It runs only when it is called, at its
// board's time. Its exported fields are the state that is saved with the memory.
type Machine interface {
	// Cells lists the memory, and Factory gives a cell's value as shipped.
	Cells() iter.Seq[Cell]
	Factory(Cell) uint16
	// PowerOn starts from stored memory.
	PowerOn()
	// Baud is the rate at which the machine listens and answers now.
	Baud() int
	// Receive takes a byte whose stop bit has just arrived.
	Receive(b byte)
	// Configure returns ErrOption for an option that the model lacks.
	Configure(option, value string) error
}

// ErrOption is Machine.Configure's answer to an unknown option.
var ErrOption = errors.New("no such option")

// Board is not safe for concurrent use. Its exported fields are saved.
type Board struct {
	Seed       uint64    `json:"seed,string"`
	Changed    Table     `json:"memory,omitempty"` // cells that differ from the factory's
	Wear       Table     `json:"wear,omitempty"`
	Violations []string  `json:"violations,omitempty"`
	Writes     int       `json:"writes,omitempty"`
	Ignore     Countdown `json:"ignore,omitempty"`
	Busy       Countdown `json:"busy,omitempty"`

	Clock   `json:"-"`
	Machine Machine `json:"-"`

	partial  []partialWrite
	memos    []*memoPage
	revision int
}

// PowerCycle drops the timers and the output, and restarts the machine.
func (b *Board) PowerCycle() {
	b.settle(func(partialWrite) bool { return true })
	b.timers, b.Output = nil, nil
	b.Machine.PowerOn()
}

// maxViolations bounds the memory of a simulator that is abused for long.
const maxViolations = 1000

// Violate records that the host broke a rule of the manual.
func (b *Board) Violate(format string, args ...any) {
	if len(b.Violations) < maxViolations {
		b.Violations = append(b.Violations, fmt.Sprintf(format, args...))
	}
}

// Countdown holds, for each pending fault, the events to let pass before it.
type Countdown []int

// Due counts one event and reports whether a fault falls on it.
func (c *Countdown) Due() bool {
	due := slices.Contains(*c, 0)
	for i := range *c {
		(*c)[i]--
	}
	*c = slices.DeleteFunc(*c, func(n int) bool { return n < 0 })
	return due
}

// Choose returns the position of an option's value among its choices.
func Choose(value string, choices ...string) (int, error) {
	i := slices.Index(choices, value)
	if i < 0 {
		return 0, fmt.Errorf("%q is not one of %s", value, strings.Join(choices, ", "))
	}
	return i, nil
}

// Switch sets flag from an option that has two choices.
func Switch(flag *bool, value, off, on string) error {
	i, err := Choose(value, off, on)
	if err == nil {
		*flag = i == 1
	}
	return err
}

// Number parses an option's value, decimal or with 0x.
func Number(value string, limit int) (int, error) {
	n, err := strconv.ParseInt(value, 0, 32)
	if err != nil || n < 0 || int(n) > limit {
		return 0, fmt.Errorf("%q is not a number from 0 to %d", value, limit)
	}
	return int(n), nil
}
