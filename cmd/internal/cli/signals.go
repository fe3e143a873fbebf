package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// handleSignals returns a context that the first interrupt cancels. The second
// ends the process.
func (a *app) handleSignals() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	interrupts := make(chan os.Signal, 2)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	signal.Ignore(syscall.SIGPIPE)
	go func() {
		<-interrupts
		cancel()
		// Neither message may hold up the exit where the output is blocked.
		go a.view.Err.Printf("Interrupted: stopping safely. Interrupt again to stop at once.")
		<-interrupts
		time.AfterFunc(200*time.Millisecond, func() { os.Exit(int(exitFailed)) })
		a.view.Error(errors.New("stopped at once. A camera may be half configured: apply again to finish it"))
		os.Exit(int(exitFailed))
	}()
	return ctx
}

// outliveTerminal lets work on a camera go on after a hang-up. A command that
// waits for input still ends, since its input does.
func outliveTerminal() { signal.Ignore(syscall.SIGHUP) }
