package cli

import (
	"bufio"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"
	"golang.org/x/sys/windows"
)

// Cobra would refuse to run when Explorer starts it. But a desktop shortcut is
// how an operator starts a line.
func init() { cobra.MousetrapHelpText = "" }

// keepWindowOpen waits for Enter if camform was started from a shortcut. That
// window closes with the process, and would take the result or the error with it.
func (a *app) keepWindowOpen() {
	if !a.canAsk() || !mousetrap.StartedByExplorer() {
		return
	}
	// A line may still be waiting for its next scan, and would take the Enter.
	_ = windows.CancelIoEx(windows.Handle(a.stdin.Fd()), nil)
	a.console.Prompt("Press Enter to close this window.")
	_, _ = bufio.NewReader(a.stdin).ReadString('\n')
}
