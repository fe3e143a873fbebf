package cli

import (
	"context"
	"errors"
	"os"

	"golang.org/x/term"

	"github.com/camform/camform/cmd/internal/dialogue"
	"github.com/camform/camform/cmd/internal/tune"
	"github.com/camform/camform/engine"
)

// terminal returns the one on which a full screen can be shown, if there is one.
// That is standard error where standard output is redirected, or kept for JSON.
func (a *app) terminal() (tune.Terminal, bool) {
	out, stream := os.Stdout, a.console.Out
	if a.json || !term.IsTerminal(int(out.Fd())) {
		out, stream = os.Stderr, a.console.Err
	}
	return tune.Terminal{In: a.stdin, Out: out, Color: stream.Color()}, a.canAsk() && stream.TakesEscapes()
}

// operator returns what asks for the stages of an adjustment: a screen, or else lines of standard input.
func (a *app) operator() func(context.Context, engine.Stage) error {
	if terminal, ok := a.terminal(); ok {
		return terminal.Stage
	}
	if !a.input && term.IsTerminal(int(a.stdin.Fd())) {
		return func(context.Context, engine.Stage) error {
			return errors.New("an adjustment needs an operator, and --input=false forbids asking: pipe the answers in")
		}
	}
	say := func(text string) { a.view().Dialogue().Printf("%s", text) }
	return dialogue.Player{Next: dialogue.Lines(a.stdin), Say: say, Forgiving: a.canAsk()}.Play
}
