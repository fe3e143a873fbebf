package dxc

import (
	"fmt"
	"regexp"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

var placeholder = regexp.MustCompile(`\*+`)

// encode returns the commands of a frame, whose sequence may be nil.
func encode(sequence *schema.Sequence, frame driver.Frame) ([]string, error) {
	first, count := frame.First, 1
	if sequence != nil {
		first, count = sequence.First, sequence.Count
	}
	if frame.First != first || len(frame.Values) != count {
		return nil, fmt.Errorf("a DXC-990 takes %d cells at %X, not %d at %X", count, first, len(frame.Values), frame.First)
	}
	switch {
	case sequence == nil && first <= 0xFF:
		return fill([]string{fmt.Sprintf("%02X**", first)}, frame.Values)
	case sequence == nil:
		return fill([]string{fmt.Sprintf("%03X*", first)}, frame.Values)
	case len(sequence.Choices) == 0:
		return fill(sequence.Send, frame.Values)
	case int(frame.Values[0]) >= len(sequence.Choices):
		return nil, fmt.Errorf("cell %X has no command for the value %d", first, frame.Values[0])
	}
	return fill([]string{sequence.Choices[frame.Values[0]]}, nil)
}

// fill puts the next value, in hex, in place of each run of asterisks.
func fill(templates []string, values []uint16) ([]string, error) {
	commands := make([]string, len(templates))
	used := 0
	for i, template := range templates {
		commands[i] = placeholder.ReplaceAllStringFunc(template, func(run string) string {
			if used++; used > len(values) {
				return run
			}
			return fmt.Sprintf("%0*X", len(run), values[used-1])
		})
		if len(template) != wordSize || !commandPattern.MatchString(commands[i]) {
			return nil, fmt.Errorf("%q with the values %X is not a DXC-990 command", template, values)
		}
	}
	if used != len(values) {
		return nil, fmt.Errorf("the commands %v do not carry %d cells", templates, len(values))
	}
	return commands, nil
}
