package engine

import (
	"context"
	"errors"
	"strconv"

	"github.com/camform/camform/schema"
)

// ErrGaveUp is what Options.Ask returns when the person gives up a stage.
var ErrGaveUp = errors.New("the operator gave up")

// errNobodyToAsk is the answer to a stage where Options.Ask is nil.
var errNobodyToAsk = errors.New("this needs an operator, and Options.Ask is not set")

// A Stage is one thing that a person must do while a camera waits: a prompt of a
// production line, or a part of an adjustment.
type Stage struct {
	Camera string
	// Name is that of the line's step, or the path of the adjustment.
	Name string
	// Number counts from 1 to Of. Both are 0 for a prompt.
	Number, Of int
	// Text says what to set up and what to watch.
	Text string

	// Settings are those that the person may adjust. A prompt has none, and no Get or Set.
	Settings []*schema.Setting
	// Get reads any setting, and Set changes the live value of one of these. Both work only until Ask returns.
	Get func(ctx context.Context, path string) (SettingState, error)
	Set func(ctx context.Context, path string, value schema.Value) error
}

// SettingState is one setting as an open camera has it. A value that cannot be read is zero.
type SettingState struct {
	Setting string       `json:"setting"`
	Live    schema.Value `json:"live"`
	Stored  schema.Value `json:"stored"`
	// Sent is what the session last sent of a value that cannot be read.
	Sent schema.Value `json:"-"`
	// Moves says that the camera changes the value by itself in its present mode.
	Moves bool `json:"-"`
	// NoEffect says why the setting does nothing in that mode, or is "".
	NoEffect string `json:"-"`
}

// Number returns the live value, if that is a plain number.
func (s SettingState) Number() (float64, bool) {
	n, err := strconv.ParseFloat(s.Live.HCL(), 64) // a text would be in quotes
	return n, err == nil
}

// ask returns nil once the person has done what a stage says.
func (e *Engine) ask(ctx context.Context, stage Stage) error {
	if e.opts.Ask == nil {
		return errNobodyToAsk
	}
	if err := e.opts.Ask(ctx, stage); err != nil {
		return err
	}
	return ctx.Err()
}
