package sim

import "golang.org/x/sys/unix"

// getTermios is the request that reports the baud rate as a number.
const getTermios = unix.TCGETS2

func discardInput(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH) }
