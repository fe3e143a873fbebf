package sim

import (
	"bytes"
	"fmt"
	"os"
	"time"

	"github.com/camform/camform/drivers/internal/link/timer"
)

// spiByteTime is a byte's duration at 30 kHz.
const spiByteTime = 8 * time.Second / 30_000

// Port is an in-process link to a camera, serial and SPI in one. One goroutine
// may use it, and any may close it or read its counters.
type Port struct {
	c      *Camera
	paced  bool
	closed chan struct{}

	// These are guarded by the camera's mutex.
	baud           int
	sent, received int
	start, end     time.Duration
}

// Connect attaches a host at the camera's present baud rate. Bytes take their
// time on the wire: real time if paced, and otherwise time on a virtual clock
// that costs nothing and carries on from one connection to the next.
func (c *Camera) Connect(paced bool) *Port {
	defer c.lock()()
	c.line.attach(true, paced, false)
	return &Port{c: c, paced: paced, closed: make(chan struct{}), baud: c.board.Machine.Baud(), start: c.line.now}
}

// enter locks the camera and brings it up to date.
func (p *Port) enter() func() {
	unlock := p.c.lock()
	if p.paced && p.err() == nil {
		p.c.line.catchUp()
	}
	return unlock
}

func (p *Port) err() error {
	select {
	case <-p.closed:
		return fmt.Errorf("simulated port: %w", os.ErrClosed)
	default:
		return nil
	}
}

// wait lets the host's time reach t, unless the port is closed first. The
// camera is unlocked meanwhile.
func (p *Port) wait(t time.Duration) {
	l := &p.c.line
	if !p.paced {
		l.advance(t)
		return
	}
	end := l.epoch.Add(t)
	p.c.mu.Unlock()
	timer.Wait(end, p.closed)
	p.c.mu.Lock()
	l.catchUp()
}

// Now returns the link's time.
func (p *Port) Now() time.Time {
	if p.paced {
		return time.Now()
	}
	defer p.enter()()
	return p.c.line.epoch.Add(p.c.line.now)
}

// Sleep lets d pass on the link's clock.
func (p *Port) Sleep(d time.Duration) {
	if p.paced {
		timer.Wait(time.Now().Add(d), nil)
		return
	}
	defer p.enter()()
	p.wait(p.c.line.now + d)
}

// Send hands data to the line and returns while it is still on its way.
func (p *Port) Send(data []byte) error {
	defer p.enter()()
	if err := p.err(); err != nil {
		return err
	}
	p.sent += len(data)
	p.c.line.send(data, p.baud)
	return nil
}

// Receive returns at least one byte, or os.ErrDeadlineExceeded. With a deadline
// in the past it returns only what has already arrived.
func (p *Port) Receive(data []byte, deadline time.Time) (int, error) {
	defer p.enter()()
	l := &p.c.line
	limit := deadline.Sub(l.epoch)
	for {
		if err := p.err(); err != nil {
			return 0, err
		}
		if n := l.take(data, p.baud); n > 0 || len(data) == 0 {
			p.received += n
			return n, nil
		}
		if l.now >= limit {
			return 0, os.ErrDeadlineExceeded
		}
		next, ok := l.wake(len(data))
		if !ok {
			next = limit
		}
		p.wait(min(next, limit))
	}
}

// SetBaud changes the host's rate. At the wrong one, both ends get garbage.
func (p *Port) SetBaud(baud int) error {
	defer p.enter()()
	if baud <= 0 {
		return fmt.Errorf("simulated port: %d is not a baud rate", baud)
	}
	p.baud = baud
	return p.err()
}

// Transfer clocks tx out under one chip select, most significant bit first, at
// 30 kHz. A camera without SPI leaves the data line high.
func (p *Port) Transfer(tx []byte) ([]byte, error) {
	defer p.enter()()
	if err := p.err(); err != nil {
		return nil, err
	}
	duration := time.Duration(len(tx)) * spiByteTime
	end := p.c.line.now + duration
	rx := bytes.Repeat([]byte{0xFF}, len(tx))
	if m, ok := p.c.board.Machine.(interface {
		Transfer(tx []byte, duration time.Duration) []byte
	}); ok {
		rx = m.Transfer(tx, duration)
	}
	p.sent += len(tx)
	p.received += len(rx)
	p.wait(end)
	return rx, nil
}

// Close ends the connection and wakes a Receive that is waiting. The camera
// stays as it is, in the middle of a frame if that is where it was.
func (p *Port) Close() error {
	defer p.enter()()
	if p.err() == nil {
		p.end = p.c.line.now
		close(p.closed)
	}
	return nil
}

// Sent counts the bytes that the host has sent.
func (p *Port) Sent() int {
	defer p.enter()()
	return p.sent
}

// Received counts the bytes that the host has taken.
func (p *Port) Received() int {
	defer p.enter()()
	return p.received
}

// Elapsed is the link's time from Connect until now, or until Close.
func (p *Port) Elapsed() time.Duration {
	defer p.enter()()
	if p.err() != nil {
		return p.end - p.start
	}
	return p.c.line.now - p.start
}
