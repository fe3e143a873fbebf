//go:build unix

package link

import (
	"errors"
	"io"
	"os"
	"regexp"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

var ptyName = regexp.MustCompile(`^/dev/(pts/|ttys)\d+$`)

// device holds a serial device twice. The library's port sets up the line. The
// file carries the lock and the bytes, because the library's Write has no
// timeout and its Read panics on a descriptor of 1,024 or more.
type device struct {
	port serial.Port
	file *os.File
	// hastened says that low latency was off, and must be turned off again.
	hastened bool
}

// maxSerialPorts allows four descriptors for each port, and leaves some for everything else.
func maxSerialPorts() int {
	const spare = 128
	limit := unix.Rlimit{Cur: 1024}
	_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) // Go has raised it as far as the system lets it
	return max(1, (int(min(limit.Cur, 1<<20))-spare)/4)
}

func openDevice(name string, baud int) (*device, error) {
	if info, err := os.Stat(name); err == nil && info.Mode()&os.ModeCharDevice == 0 {
		return nil, errNotSerial(name)
	}
	// The lock comes first, so that a refused process leaves the line as it is.
	file, err := openLocked(name)
	if err != nil {
		return nil, openError(name, err)
	}
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		_ = closeLocked(file)
		return nil, openError(name, err)
	}
	if ptyName.MatchString(deviceIdentity(name)) {
		// The library's exclusive flag would outlive a killed process for as long
		// as the pseudo-terminal does, and shut out everyone but root.
		_ = control(file, func(fd int) error { return unix.IoctlSetInt(fd, unix.TIOCNXCL, 0) })
	}
	d := &device{port: port, file: file}
	d.hastened = d.setLowLatency(true)
	return d, nil
}

func (d *device) setLowLatency(on bool) (changed bool) {
	_ = control(d.file, func(fd int) error {
		changed = setLowLatency(fd, on)
		return nil
	})
	return changed
}

// openLocked opens a device and locks it against every other process, root's too.
func openLocked(name string) (*os.File, error) {
	file, err := os.OpenFile(name, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	if err := control(file, func(fd int) error { return unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB) }); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

// closeLocked unlocks before it closes: a child process that is just starting
// shares the descriptor, and would keep the lock a moment longer.
func closeLocked(file *os.File) error {
	_ = control(file, func(fd int) error { return unix.Flock(fd, unix.LOCK_UN) })
	return file.Close()
}

// control runs call on the descriptor and, unlike Fd, leaves it non-blocking.
func control(file *os.File, call func(fd int) error) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	var callErr error
	if err := raw.Control(func(fd uintptr) { callErr = call(int(fd)) }); err != nil {
		return err
	}
	return callErr
}

func (d *device) write(p []byte) error {
	if err := d.file.SetWriteDeadline(time.Now().Add(sendTimeout)); err != nil {
		return err
	}
	_, err := d.file.Write(p)
	return err
}

func (d *device) read(p []byte, deadline time.Time) (int, error) {
	if time.Until(deadline) > 0 {
		if err := d.file.SetReadDeadline(deadline); err != nil {
			return 0, err
		}
		if n, err := d.file.Read(p); !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
	}
	return d.poll(p)
}

// poll reads what has arrived, which Read does not even try after its deadline.
func (d *device) poll(p []byte) (n int, err error) {
	err = control(d.file, func(fd int) error {
		n, err = unix.Read(fd, p)
		return err
	})
	switch {
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.EINTR):
		return 0, nil
	case err != nil:
		return 0, err
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return n, nil
}

func (d *device) close() error {
	if d.hastened {
		d.setLowLatency(false)
	}
	return errors.Join(d.port.Close(), closeLocked(d.file))
}

// errRefused is the error of a TCP port on which nothing listens.
const errRefused = unix.ECONNREFUSED
