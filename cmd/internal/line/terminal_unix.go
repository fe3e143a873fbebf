//go:build unix

package line

import (
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// endingAtTab has a terminal hand over a line at a tab too, which is how many
// scanners end a scan. It returns the terminal's input, and a way to set it back.
func endingAtTab(terminal *os.File) (io.Reader, func()) {
	fd := int(terminal.Fd())
	old, err := unix.IoctlGetTermios(fd, getTermios)
	if err != nil {
		return terminal, func() {}
	}
	settings := *old
	settings.Cc[unix.VEOL] = '\t'
	// If the terminal refuses, a scan still ends at Enter.
	_ = unix.IoctlSetTermios(fd, setTermios, &settings)
	return terminal, func() { _ = unix.IoctlSetTermios(fd, setTermios, old) }
}

// hasTypedAhead reports whether a whole line waits in the terminal.
func hasTypedAhead(terminal *os.File) bool {
	ready, err := unix.Poll([]unix.PollFd{{Fd: int32(terminal.Fd()), Events: unix.POLLIN}}, 0)
	return err == nil && ready > 0
}
