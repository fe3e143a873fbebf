package link

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"

	"go.bug.st/serial"
)

type portError string

func (e portError) Error() string { return string(e) }
func (portError) Unwrap() error   { return ErrPort }

// Unavailable returns an ErrPort whose message is only the formatted text,
// which should name the likely cure.
func Unavailable(format string, args ...any) error {
	return portError(fmt.Sprintf(format, args...))
}

func errClosed(name string) error { return Unavailable("%s is closed", name) }

func errUnplugged(name string) error {
	return Unavailable("%s stopped working: it was probably unplugged; check the adapter and its cable, then run again", name)
}

func errStuck(name string) error {
	return Unavailable("%s takes no more data; reconnect or restart the adapter, then run again", name)
}

func errNotSerial(name string) error {
	return Unavailable("%s is not a serial device; `camform ports` lists those of this computer", name)
}

// openError explains why a serial device did not open.
func openError(name string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), hasCode(err, serial.PortNotFound):
		return Unavailable("%s does not exist; check that the adapter is plugged in, and see `camform ports` for its name", name)
	case errors.Is(err, syscall.EBUSY), errors.Is(err, syscall.EWOULDBLOCK), hasCode(err, serial.PortBusy):
		return Unavailable("%s is in use by another process; wait for it to finish, or close the program that has the port open", name)
	case errors.Is(err, fs.ErrPermission), hasCode(err, serial.PermissionDenied):
		if runtime.GOOS != "linux" {
			return Unavailable("no permission to open %s; ask an administrator for access to the device", name)
		}
		return Unavailable("no permission to open %s; join its group, usually with `sudo usermod -aG dialout $USER`, and log in again", name)
	case errors.Is(err, syscall.EISDIR), hasCode(err, serial.InvalidSerialPort):
		return errNotSerial(name)
	case errors.Is(err, syscall.EIO), errors.Is(err, syscall.ENXIO), errors.Is(err, syscall.ENODEV):
		return Unavailable("no hardware answers behind %s; plug the adapter in again, and see `camform ports` for its name", name)
	case errors.Is(err, syscall.EMFILE):
		return Unavailable("cannot open %s: too many files are open; lower --parallel or raise `ulimit -n`", name)
	}
	return Unavailable("cannot open %s: %v", name, err)
}

func hasCode(err error, code serial.PortErrorCode) bool {
	e, ok := errors.AsType[*serial.PortError](err)
	return ok && e.Code() == code
}
