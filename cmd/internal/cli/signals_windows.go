package cli

import (
	"os"
	"syscall"
)

// onPowerSignal does nothing, since Windows has no signal to spare.
func onPowerSignal(func()) {}

// isLastNotice reports whether a signal means that the console is being closed,
// or that the user is logging off. Windows kills the process 5 s later. Those
// seconds are for leaving the cameras in order, also after an earlier Ctrl-C.
func isLastNotice(s os.Signal) bool { return s == syscall.SIGTERM }
