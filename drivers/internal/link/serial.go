package link

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// serialSlots makes cameras wait their turn when the system would open no more devices.
var serialSlots = sync.OnceValue(func() chan struct{} { return make(chan struct{}, maxSerialPorts()) })

// sendTimeout bounds a Send, and the wait for sent bytes to leave. The longest
// frame takes under a second at the lowest baud rate.
const sendTimeout = 3 * time.Second

// serialStream is a serial device of this computer. Its system-specific half,
// device, moves the bytes.
type serialStream struct {
	RealClock
	name   string
	device *device // nil once closed
}

func openSerial(ctx context.Context, name string, baud int) (Stream, error) {
	if err := checkBaud(name, baud); err != nil {
		return nil, err
	}
	select {
	case serialSlots() <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	d, err := openDevice(name, baud)
	if err != nil {
		<-serialSlots()
		return nil, err
	}
	// Whatever is waiting was meant for the port's previous user.
	_ = d.port.ResetInputBuffer()
	return &serialStream{name: name, device: d}, nil
}

// checkBaud refuses zero, which hangs up a line or merely asks for its rate.
func checkBaud(name string, baud int) error {
	if baud <= 0 {
		return fmt.Errorf("%s: %d is not a baud rate", name, baud)
	}
	return nil
}

func (s *serialStream) Send(p []byte) error {
	if s.device == nil {
		return errClosed(s.name)
	}
	return s.sendError(s.device.write(p))
}

func (s *serialStream) sendError(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, os.ErrDeadlineExceeded):
		return errStuck(s.name)
	}
	return errUnplugged(s.name)
}

func (s *serialStream) Receive(p []byte, deadline time.Time) (int, error) {
	if s.device == nil {
		return 0, errClosed(s.name)
	}
	n, err := s.device.read(p, deadline)
	switch {
	case n > 0:
		return n, nil
	case err == nil, errors.Is(err, os.ErrDeadlineExceeded):
		return 0, os.ErrDeadlineExceeded
	}
	return 0, errUnplugged(s.name)
}

func (s *serialStream) SetBaud(baud int) error {
	if s.device == nil {
		return errClosed(s.name)
	}
	if err := checkBaud(s.name, baud); err != nil {
		return err
	}
	if err := s.drain(); err != nil {
		return s.sendError(err)
	}
	if err := s.device.port.SetMode(&serial.Mode{BaudRate: baud}); err != nil {
		return Unavailable("%s cannot be set to %d baud (%v); choose another rate or adapter", s.name, baud, err)
	}
	return nil
}

func (s *serialStream) Close() error {
	if s.device == nil {
		return nil
	}
	// A port that cannot drain has been unplugged, and must be released all the same.
	_ = s.drain()
	err := s.device.close()
	s.device = nil
	<-serialSlots()
	return err
}

// drain waits until the sent bytes have left.
func (s *serialStream) drain() error {
	return bounded(s.device.port, func() error {
		for {
			if err := s.device.port.Drain(); !errors.Is(err, syscall.EINTR) {
				return err
			}
		}
	})
}

// bounded runs an output call that has no timeout of its own, and ends it after
// sendTimeout by discarding the output that it waits for.
func bounded(port interface{ ResetOutputBuffer() error }, call func() error) error {
	discarded := make(chan struct{})
	timer := time.AfterFunc(sendTimeout, func() {
		_ = port.ResetOutputBuffer()
		close(discarded)
	})
	err := call()
	if timer.Stop() {
		return err
	}
	<-discarded
	return os.ErrDeadlineExceeded
}
