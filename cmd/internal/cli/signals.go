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
// ends the process, unless the system is about to end it anyway.
func (a *app) handleSignals() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	interrupts := make(chan os.Signal, 2)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	signal.Ignore(syscall.SIGPIPE)
	go func() {
		<-interrupts
		briefly(func() { a.console.Err.Printf("Interrupted: stopping safely. Interrupt again to stop at once.") })
		cancel()
		for second := range interrupts {
			if !isLastNotice(second) {
				break
			}
		}
		briefly(func() {
			a.view().Error(errors.New("stopped at once. A camera may be half configured: apply again to finish it"))
		})
		os.Exit(int(exitFailed))
	}()
	return ctx
}

// briefly gives up waiting for a message whose stream is blocked.
func briefly(say func()) {
	said := make(chan struct{})
	go func() {
		say()
		close(said)
	}()
	select {
	case <-said:
	case <-time.After(200 * time.Millisecond):
	}
}

// outliveTerminal lets work on a camera go on after a hang-up. A command that
// waits for input still ends, since its input does.
func outliveTerminal() { signal.Ignore(syscall.SIGHUP) }

// untilHangUp ends a context with the terminal, unless nohup has said otherwise.
func untilHangUp(ctx context.Context) (context.Context, context.CancelFunc) {
	if signal.Ignored(syscall.SIGHUP) {
		return context.WithCancel(ctx)
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}
