package link

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"

	"go.bug.st/serial"
)

// Some causes of an ErrPort. Any other is a fault of the device or of the way to it.
var (
	ErrRights = errors.New("no right to open the port")
	ErrLocked = errors.New("the port is in use")
	ErrTelnet = errors.New("the server's port speaks another protocol than its address says")
	ErrEcho   = errors.New("the port returns what is sent to it")
)

// EchoAdvice is the cure for a line that returns what is sent on it.
const EchoAdvice = "check for a loopback plug or a shorted cable, and turn off the echo of the adapter or the serial server"

type portError struct {
	cause error
	text  string
}

func (e portError) Error() string   { return e.text }
func (e portError) Unwrap() []error { return []error{ErrPort, e.cause} }

// Unavailable returns an ErrPort whose message is only the formatted text,
// which should name the likely cure.
func Unavailable(format string, args ...any) error { return because(ErrPort, format, args...) }

func because(cause error, format string, args ...any) error {
	return portError{cause, fmt.Sprintf(format, args...)}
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
		return because(ErrLocked, "%s is in use by another process; wait for it to finish, or close the program that has the port open", name)
	case errors.Is(err, fs.ErrPermission), hasCode(err, serial.PermissionDenied):
		if runtime.GOOS != "linux" {
			return because(ErrRights, "no permission to open %s; ask an administrator for access to the device", name)
		}
		return because(ErrRights, "no permission to open %s; join its group, usually with `sudo usermod -aG dialout $USER`, and log in again", name)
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
