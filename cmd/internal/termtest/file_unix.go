//go:build unix

package termtest

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// interruptible returns a file whose Close ends a Read that is waiting, and closes the given one.
func interruptible(file *os.File) (*os.File, error) {
	fd, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	err = errors.Join(file.Close(), unix.SetNonblock(fd, true))
	return os.NewFile(uintptr(fd), file.Name()), err
}
