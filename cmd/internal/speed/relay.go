//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/camform/camform/drivers/sim"
)

// relay is a pseudo-terminal with a paced camera behind it, some time away. It
// records what passes, so that a bare client can do the same.
type relay struct {
	device string
	camera *sim.Camera
	stop   func() error

	mu sync.Mutex
	// writes are the host's. received counts the bytes that it was given, the last at receivedAt.
	writes     []step
	received   int
	receivedAt time.Time
	// ended is set once the host is gone, and so receives no more.
	ended bool
}

// step is one write of a host.
type step struct {
	// After is how many bytes it had received by then.
	After int
	// Idle is the pause since the last of them, and Pace the least time since the write before.
	Idle, Pace time.Duration
	Data       []byte
}

// newRelay serves a new camera. Its stop fails if the host broke a rule.
func newRelay(model string, roundTrip time.Duration) (*relay, error) {
	camera, err := sim.New(model, 1)
	if err != nil {
		return nil, err
	}
	host, slave, err := openTerminal()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	var line net.Conn
	if err == nil {
		line, err = new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	}
	if err != nil {
		cancel()
		return nil, errors.Join(err, host.Close(), slave.Close())
	}
	r := &relay{device: slave.Name(), camera: camera}
	var running errgroup.Group
	running.Go(func() error { return camera.ServeTCP(ctx, listener, true) })
	go delay(line, host, roundTrip/2, r.noteWrite, func([]byte) {})
	go delay(host, line, roundTrip/2, func([]byte) {}, r.noteReply)
	r.stop = func() error {
		r.mu.Lock()
		r.ended = true
		r.mu.Unlock()
		time.Sleep(roundTrip + 10*time.Millisecond) // the last bytes are still on their way
		cancel()
		err := errors.Join(running.Wait(), line.Close(), host.Close(), slave.Close())
		if violations := camera.Violations(); len(violations) > 0 {
			return fmt.Errorf("the simulated %s saw violations: %q", model, violations)
		}
		return err
	}
	return r, nil
}

// openTerminal returns a raw pseudo-terminal whose master wakes up on Close.
func openTerminal() (master, slave *os.File, err error) {
	blocking, slave, err := pty.Open()
	if err != nil {
		return nil, nil, err
	}
	defer blocking.Close()
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		_, err = term.MakeRaw(int(slave.Fd()))
	}
	if err = errors.Join(err, unix.SetNonblock(fd, true)); err != nil {
		return nil, nil, errors.Join(err, slave.Close())
	}
	return os.NewFile(uintptr(fd), "master"), slave, nil
}

// delay copies until from fails, and holds each chunk back for a while.
func delay(to io.Writer, from io.Reader, by time.Duration, entering, leaving func([]byte)) {
	type chunk struct {
		due  time.Time
		data []byte
	}
	chunks := make(chan chunk, 1024)
	defer close(chunks)
	go func() {
		for c := range chunks {
			// time.Sleep can be a millisecond late.
			for time.Now().Before(c.due) {
				_ = unix.Nanosleep(new(unix.NsecToTimespec(time.Until(c.due).Nanoseconds())), nil)
			}
			leaving(c.data)
			_, _ = to.Write(c.data) // it fails only once the relay has stopped
		}
	}()
	for buf := make([]byte, 4096); ; {
		n, err := from.Read(buf)
		if err != nil {
			return
		}
		c := chunk{time.Now().Add(by), slices.Clone(buf[:n])}
		entering(c.data)
		chunks <- c
	}
}

func (r *relay) noteWrite(data []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := step{After: r.received, Data: data}
	if n := len(r.writes); r.received > 0 && (n == 0 || r.writes[n-1].After < r.received) {
		s.Idle = time.Since(r.receivedAt)
	}
	r.writes = append(r.writes, s)
}

func (r *relay) noteReply(data []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.ended {
		r.received, r.receivedAt = r.received+len(data), time.Now()
	}
}

// script returns the recorded writes with no pauses but those that a family's protocol demands.
func (r *relay) script(f family) []step {
	r.mu.Lock()
	defer r.mu.Unlock()
	var steps []step
	for _, w := range r.writes {
		var idle time.Duration
		for _, demanded := range f.waits {
			if w.Idle >= demanded {
				idle = demanded
			}
		}
		size := len(w.Data)
		if f.pace > 0 {
			size = 1
		}
		for data := range slices.Chunk(w.Data, size) {
			steps = append(steps, step{w.After, idle, f.pace, data})
		}
	}
	return append(steps, step{After: r.received})
}
