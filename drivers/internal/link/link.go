// Package link carries bytes between a driver and a camera: serial devices,
// TCP, RFC 2217 and SPI. It knows no camera protocol.
package link

import (
	"errors"
	"time"
)

// ErrPort marks a port that cannot be used: missing, busy, forbidden or
// unplugged. Retrying an exchange does not help.
var ErrPort = errors.New("port unavailable")

// ErrNoReply marks a Transfer whose reply is missing or damaged. Its frame has
// gone out whole, if at all, and the bus can be used again.
var ErrNoReply = errors.New("a transfer was not answered properly")

// Clock is the time a link lives in. Drivers take every deadline and wait from
// it, so that a simulated link can run in virtual time.
type Clock interface {
	Now() time.Time
	// Sleep returns no earlier than d from now.
	Sleep(d time.Duration)
}

// Stream is an asynchronous serial line, 8N1. It is not safe for concurrent use.
type Stream interface {
	Clock
	// Send hands all of p to the line, or fails, in bounded time. The bytes may
	// still be on their way when it returns.
	Send(p []byte) error
	// Receive returns at least one byte, or os.ErrDeadlineExceeded. With a
	// deadline in the past it returns only what has already arrived.
	Receive(p []byte, deadline time.Time) (int, error)
	// SetBaud changes the rate. A line whose rate is set elsewhere ignores it.
	SetBaud(baud int) error
	Close() error
}

// Bus is a clocked full-duplex line. It is not safe for concurrent use.
type Bus interface {
	Clock
	// Transfer sends tx under one chip select and returns as many bytes.
	Transfer(tx []byte) ([]byte, error)
	Close() error
}
