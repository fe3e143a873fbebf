//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
)

// onPowerSignal calls cycle for each SIGUSR1.
func onPowerSignal(cycle func()) {
	// Reading the terminal would otherwise suspend a simulator in the background.
	signal.Ignore(syscall.SIGTTIN)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1)
	go func() {
		for range signals {
			cycle()
		}
	}()
}

// isLastNotice is for Windows. Here, no signal announces a kill.
func isLastNotice(os.Signal) bool { return false }
