package link

import (
	"io"
	"time"

	"golang.org/x/sys/windows"
)

// device needs no lock: Windows opens a COM port for one process at a time.
type device struct{ port *comPort }

// maxSerialPorts is the number of COM ports that Windows can have.
func maxSerialPorts() int { return 4096 }

func openDevice(name string, baud int) (*device, error) {
	port, err := openCOM(name, baud)
	if err != nil {
		return nil, err
	}
	return &device{port}, nil
}

func (d *device) write(p []byte) error {
	return bounded(d.port, func() error {
		for len(p) > 0 {
			n, err := d.port.transfer(windows.WriteFile, p)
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

// read returns no bytes and no error at the deadline. Windows ends a read only
// once its buffer is full or its time is up. So read asks for as many bytes as
// have arrived, or else waits for a single one.
func (d *device) read(p []byte, deadline time.Time) (int, error) {
	for len(p) > 0 {
		arrived, err := d.port.arrived()
		wait := time.Until(deadline)
		if err != nil || arrived == 0 && wait <= 0 {
			return 0, err
		}
		if err := d.port.setReadTimeout(wait); err != nil {
			return 0, err
		}
		n, err := d.port.transfer(windows.ReadFile, p[:min(max(arrived, 1), len(p))])
		if n > 0 || err != nil || wait <= 0 {
			return n, err
		}
	}
	return 0, nil
}

func (d *device) close() error { return windows.CloseHandle(d.port.handle) }

// errRefused is the error of a TCP port on which nothing listens.
const errRefused = windows.WSAECONNREFUSED
