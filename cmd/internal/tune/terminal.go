package tune

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"syscall"

	tea "charm.land/bubbletea/v2"
)

// Terminal is where a person sees a screen and presses keys.
type Terminal struct {
	In, Out *os.File
	Color   bool
}

// interrupted is context.Canceled in plain words.
type interrupted struct{}

func (interrupted) Error() string { return "it was interrupted" }
func (interrupted) Unwrap() error { return context.Canceled }

var errHungUp = errors.New("the terminal was closed")

// hangUps tells of a terminal that was closed. It is never stopped, since a
// hang-up would then end the process while a camera is being left in order.
var hangUps = sync.OnceValue(func() <-chan os.Signal {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGHUP, syscall.SIGQUIT)
	return signals
})

func (t Terminal) desk(ctx context.Context) *desk {
	return &desk{ctx: ctx, color: t.Color, width: 80, height: 24}
}

// receive takes the messages that mean the same on every screen.
func (d *desk) receive(msg tea.Msg) {
	switch msg := msg.(type) {
	case event:
		msg()
	case tea.WindowSizeMsg:
		d.width, d.height = msg.Width, msg.Height
	}
}

// show runs a screen until it ends, its context does, or the terminal is gone.
// When it returns, no job is on the wire.
func (t Terminal) show(d *desk, model tea.Model) error {
	outer, hungUp := d.ctx, hangUps()
	ctx, cancel := context.WithCancelCause(outer)
	defer d.working.Wait()
	defer cancel(nil)
	program := tea.NewProgram(model, tea.WithInput(t.In), tea.WithOutput(t.Out), tea.WithoutSignalHandler())
	d.ctx, d.post = ctx, program.Send
	go func() {
		select {
		case <-hungUp:
			cancel(errHungUp)
		case <-ctx.Done():
		}
		program.Send(tea.Quit())
	}()
	if _, err := program.Run(); err != nil {
		// Wrapped, it would pass for output that nobody reads any more, which is no failure.
		return errors.New("the terminal failed: " + err.Error())
	}
	if outer.Err() != nil {
		return interrupted{}
	}
	return context.Cause(ctx)
}
