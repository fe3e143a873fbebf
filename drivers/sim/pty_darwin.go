package sim

import "golang.org/x/sys/unix"

// getTermios is the request that reports the baud rate as a number.
const getTermios = unix.TIOCGETA

func discardInput(fd int) error { return unix.IoctlSetPointerInt(fd, unix.TIOCFLUSH, unix.TCIFLUSH) }
