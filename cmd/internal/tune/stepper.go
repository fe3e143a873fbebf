package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

// A subject is what a stepper works on: a whole camera, or one stage of an adjustment.
type subject interface {
	fetch(ctx context.Context, settings ...*schema.Setting) error
	try(ctx context.Context, values keep.Values, mayStore bool) (warnings []string, err error)
	snapshot() board
}

// An event is a message that brings the end of some work to the screen's goroutine.
type event func()

// A desk is what the screens of one program share.
type desk struct {
	ctx           context.Context
	post          func(tea.Msg)
	color         bool
	width, height int
	// working counts the jobs that are still on the wire.
	working sync.WaitGroup
}

// A stepper is a list of settings whose values can be stepped and typed. It does
// one job at a time, away from the screen's goroutine.
type stepper struct {
	*desk
	subject subject
	board   board

	rows   []*schema.Setting
	cursor int
	steps  map[stepsKey][]schema.Pattern
	// pending holds the newest value of each setting that is still to be sent. A
	// held key changes it in place, so that there is never a queue of values.
	pending keep.Values
	// order lists the pending settings, the one that was changed last at the end.
	order []*schema.Setting
	// keys are those that could not be handled yet, such as a step of a value that is still being read.
	keys []tea.KeyPressMsg

	job     *job
	entry   *entry
	message message
	// lost is the failure that put the camera out of reach, until it answers again.
	lost error
}

type job struct {
	// label says what the person is waiting for. Quick jobs have none.
	label  string
	cancel context.CancelFunc
}

// An entry is a line that is being typed.
type entry struct{ prompt, text string }

type message struct {
	text  string
	style view.Style
}

// stepsKey names the steps of a setting in some modes.
type stepsKey struct {
	setting *schema.Setting
	modes   string
}

func newStepper(d *desk, subject subject, rows []*schema.Setting) stepper {
	return stepper{desk: d, subject: subject, board: subject.snapshot(), rows: rows, steps: map[stepsKey][]schema.Pattern{}, pending: keep.Values{}}
}

func (p *stepper) say(style view.Style, format string, args ...any) {
	p.message = message{fmt.Sprintf(format, args...), style}
}

// selected returns nil if there are no rows.
func (p *stepper) selected() *schema.Setting {
	if len(p.rows) == 0 {
		return nil
	}
	return p.rows[p.cursor]
}

func (p *stepper) move(by int) { p.cursor = max(0, min(p.cursor+by, len(p.rows)-1)) }

// values returns what the person has asked for, sent or not.
func (p *stepper) values() keep.Values { return overlaid(p.board.wanted(), p.pending) }

// launch starts a job. Its end calls then on the screen's goroutine, after any error has been shown.
func (p *stepper) launch(label string, work func(context.Context) error, then func(error)) {
	ctx, cancel := context.WithCancel(p.ctx)
	p.job = &job{label, cancel}
	p.working.Add(1)
	go func() {
		err := work(ctx)
		board := p.subject.snapshot()
		cancel()
		p.working.Done()
		p.post(event(func() {
			if p.job, p.board = nil, board; err != nil {
				p.fail(err)
			}
			then(err)
		}))
	}()
}

// fail shows an error. Keys that were typed ahead counted on success, so they are dropped.
func (p *stepper) fail(err error) {
	if p.lost == nil {
		p.keys = nil
	}
	switch {
	case errors.Is(err, context.Canceled):
		p.say(view.Yellow, "Stopped.")
	case isLineFailure(err):
		p.lost, p.message = err, message{}
		p.forget(p.order...)
	default:
		p.say(view.Red, "Error: %v", view.InOneLine(err))
	}
}

// idle reports whether all that can be sent has been sent.
func (p *stepper) idle() bool { return p.job == nil && len(p.batch()) == 0 }

// start launches a job if the stepper is idle, and reports whether it was. Only success calls then.
func (p *stepper) start(label string, work func(context.Context) error, then func()) bool {
	idle := p.idle()
	if idle {
		p.launch(label, work, func(err error) {
			if err == nil {
				then()
			}
		})
	}
	return idle
}

// press queues a key. Of a key that is held while it must wait, only one press counts, unless it steps.
func (p *stepper) press(key tea.KeyPressMsg) {
	if _, steps := stepKeys[key.String()]; len(p.keys) != 1 || p.keys[0].String() != key.String() || steps || key.Text != "" && startsNumber(key.Text) {
		p.keys = append(p.keys, key)
	}
}

// handleKeys gives the queued keys to a handler, until that says that one must wait.
func (p *stepper) handleKeys(handle func(tea.KeyPressMsg) bool) {
	for len(p.keys) > 0 && handle(p.keys[0]) {
		p.keys = p.keys[min(1, len(p.keys)):]
	}
}

// batch returns the oldest pending value that can be sent, with those that go with it.
func (p *stepper) batch() keep.Values {
	if len(p.order) == 0 {
		return nil
	}
	values := p.values()
	for _, s := range p.order {
		if !s.Exists(values.State) || len(missing(s, values)) > 0 {
			continue
		}
		batch := keep.Values{s: p.pending[s]}
		for _, other := range slices.Concat(s.Mates(), s.Modes()) {
			if !p.pending[other].IsZero() && other.Exists(values.State) && len(missing(other, values)) == 0 {
				batch[other] = p.pending[other]
			}
		}
		return batch
	}
	return nil
}

// waitsFor returns the settings that need a value before a pending one can be sent.
func (p *stepper) waitsFor(s *schema.Setting, values keep.Values) []*schema.Setting {
	if p.pending[s].IsZero() {
		return nil
	}
	return missing(s, values)
}

func (p *stepper) forget(settings ...*schema.Setting) {
	for _, s := range settings {
		delete(p.pending, s)
	}
	p.order = slices.DeleteFunc(slices.Clone(p.order), func(s *schema.Setting) bool { return p.pending[s].IsZero() })
}

// send tries a batch. If that fails, its newest value is dropped, and failed is told.
func (p *stepper) send(batch keep.Values, mayStore bool, failed func(error)) {
	var warnings []string
	p.launch("", func(ctx context.Context) (err error) {
		warnings, err = p.subject.try(ctx, batch, mayStore)
		return err
	}, func(err error) {
		for _, s := range slices.Backward(p.order) {
			if _, sent := batch[s]; sent && err != nil {
				p.forget(s)
				break
			} else if p.pending[s] == batch[s] {
				p.forget(s)
			}
		}
		if err != nil {
			failed(err)
			return
		}
		if !slices.ContainsFunc(slices.Collect(maps.Keys(batch)), func(s *schema.Setting) bool { return !s.WriteOnly }) {
			p.lost = nil // a camera that cannot be read has no other way to show that it is back
		}
		p.warn(warnings)
	})
}

func (p *stepper) warn(warnings []string) {
	if len(warnings) > 0 {
		p.say(view.Yellow, "%s", strings.Join(warnings, "\n"))
	}
}

// readRows starts reading rows that are not fresh, a few at a time so that a key never waits long.
func (p *stepper) readRows(rows []*schema.Setting) {
	const few = 5
	if p.lost != nil || p.selected() == nil {
		return
	}
	unread := p.board.unread(p.selected())
	if len(unread) == 0 {
		unread = p.board.unread(rows...)
		unread = unread[:min(few, len(unread))]
	}
	if len(unread) > 0 {
		p.launch("", func(ctx context.Context) error { return p.subject.fetch(ctx, unread...) }, func(err error) {
			if err != nil {
				p.lost, p.message = err, message{} // or it would be read again at once
			}
		})
	}
}
