package link

import (
	"io"
	"time"

	"go.bug.st/serial"
)

// device needs no lock: Windows opens a COM port for one process at a time.
type device struct{ port serial.Port }

func openDevice(name string, baud int) (*device, error) {
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, openError(name, err)
	}
	return &device{port}, nil
}

func (d *device) write(p []byte) error {
	return bounded(d.port, func() error {
		for len(p) > 0 {
			n, err := d.port.Write(p)
			if err != nil {
				return err
			}
			if n == 0 {
				return io.ErrShortWrite
			}
			p = p[n:]
		}
		return nil
	})
}

// read returns no bytes and no error at the deadline.
func (d *device) read(p []byte, deadline time.Time) (int, error) {
	for {
		// Windows counts whole milliseconds, so round up.
		wait := min(max(time.Until(deadline), 0), time.Hour) + time.Millisecond - 1
		if err := d.port.SetReadTimeout(wait.Truncate(time.Millisecond)); err != nil {
			return 0, err
		}
		if n, err := d.port.Read(p); n > 0 || err != nil || time.Until(deadline) <= 0 {
			return n, err
		}
	}
}

func (d *device) close() error { return d.port.Close() }

// errRefused is the error of a TCP port on which nothing listens.
const errRefused = windows.WSAECONNREFUSED
