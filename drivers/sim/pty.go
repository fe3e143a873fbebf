//go:build linux || darwin

package sim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// ServePTY serves the camera on a new pseudo-terminal, whose path it passes to
// ready, until ctx ends; then it returns nil. Clients may come and go, and must
// set the camera's baud rate. An SS-11RM sits behind a Bus Pirate. Paced, bytes
// take their time on the wire.
func (c *Camera) ServePTY(ctx context.Context, paced bool, ready func(device string)) error {
	t, err := openTerminal()
	if err != nil {
		return fmt.Errorf("cannot open a pseudo-terminal: %w", err)
	}
	defer func() { _ = t.slave.Close() }()
	ready(t.slave.Name())
	return c.serve(ctx, t, t.baud, paced)
}

// terminal is the master side. It holds the slave open too, since a master
// without a slave fails every read.
type terminal struct {
	*os.File
	slave     *os.File
	slaveFD   int
	lastWrite time.Time
}

func openTerminal() (*terminal, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = master.Close() }()
	t := &terminal{slave: slave, slaveFD: int(slave.Fd())}
	// Only a descriptor that is non-blocking when it is wrapped wakes up on Close.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, slave.Close())
	}
	_, err = term.MakeRaw(t.slaveFD)
	err = errors.Join(err, unix.SetNonblock(fd, true), unix.SetNonblock(t.slaveFD, true))
	t.File = os.NewFile(uintptr(fd), master.Name())
	if err != nil {
		return nil, errors.Join(err, t.Close(), slave.Close())
	}
	return t, nil
}

// baud returns the client's rate. It also lifts the exclusive mode, which on a
// pseudo-terminal would outlive a killed client and lock out the next.
func (t *terminal) baud() int {
	_ = unix.IoctlSetInt(t.slaveFD, unix.TIOCNXCL, 0)
	settings, err := unix.IoctlGetTermios(t.slaveFD, getTermios)
	if err != nil {
		return 0
	}
	return int(settings.Ospeed)
}

// Write first drops what has lain unread for long: a real port that nobody has
// open keeps nothing for its next client.
func (t *terminal) Write(p []byte) (int, error) {
	const stale = 900 * time.Millisecond
	if time.Since(t.lastWrite) > stale {
		_ = discardInput(t.slaveFD)
	}
	t.lastWrite = time.Now()
	return t.File.Write(p)
}
