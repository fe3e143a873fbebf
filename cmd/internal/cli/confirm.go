package cli

import (
	"bufio"
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

var (
	errCannotAsk = errors.New("nothing was written: there is no terminal to ask on. Use --auto-approve to go ahead without asking")
	errDeclined  = errors.New("canceled: nothing was written")
)

func (a *app) addApproveFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.approved, "auto-approve", false, "do not ask before writing")
}

func (a *app) canAsk() bool { return a.input && term.IsTerminal(int(a.stdin.Fd())) }

// confirm returns nil if the user says yes, or has said so with --auto-approve.
func (a *app) confirm(ctx context.Context, question string) error {
	switch {
	case a.approved:
		return nil
	case ctx.Err() != nil:
		return errDeclined
	case !a.canAsk():
		return errCannotAsk
	}
	a.console.Prompt(question + ` Type "yes" to go ahead:`)
	answers := make(chan string, 1)
	go func() {
		answer, err := bufio.NewReader(a.stdin).ReadString('\n')
		if err != nil {
			answer = ""
			a.console.Err.Printf("") // the cursor is still on the prompt's line
		}
		answers <- strings.ToLower(strings.TrimSpace(answer))
	}()
	select {
	case answer := <-answers:
		if answer == "yes" || answer == "y" {
			return nil
		}
	case <-ctx.Done():
	}
	return errDeclined
}
