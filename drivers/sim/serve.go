package sim

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/drivers/internal/link/timer"
)

// ServeTCP plays a raw serial server with the camera behind it, for one client
// at a time, at whatever baud rate the camera uses. Once ctx ends it closes the
// listener and returns nil. Paced, bytes take their time on the wire.
func (c *Camera) ServeTCP(ctx context.Context, listener net.Listener, paced bool) error {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	for {
		conn, err := listener.Accept()
		if err != nil {
			if ctx.Err() != nil {
				return nil
			}
			return fmt.Errorf("simulated %s: %w", c.model, err)
		}
		// However a client's connection ends, the next one is served.
		_ = c.serve(ctx, conn, func() int { return 0 }, paced)
	}
}

// serve runs the camera in real time until conn fails or ctx ends, and closes
// conn. hostBaud is the rate at the other end, or 0 if it always matches.
func (c *Camera) serve(ctx context.Context, conn io.ReadWriteCloser, hostBaud func() int, paced bool) error {
	c.mu.Lock()
	c.line.attach(false, true, !paced)
	c.mu.Unlock()

	fed := make(chan struct{}, 1)
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error {
		<-running.Done()
		nudge(fed)
		return conn.Close()
	})
	group.Go(func() error { return c.listen(conn, hostBaud, fed) })
	group.Go(func() error { return c.answer(running, conn, hostBaud, fed) })
	if err := group.Wait(); ctx.Err() == nil && !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (c *Camera) listen(conn io.Reader, hostBaud func() int, fed chan<- struct{}) error {
	buf := make([]byte, 4096)
	for {
		n, err := conn.Read(buf)
		baud := hostBaud()
		c.mu.Lock()
		c.line.catchUp()
		c.line.send(buf[:n], baud)
		c.mu.Unlock()
		if err != nil {
			return err
		}
		nudge(fed)
	}
}

// nudge ends the present or the next wait of answer.
func nudge(fed chan<- struct{}) {
	select {
	case fed <- struct{}{}:
	default:
	}
}

func (c *Camera) answer(ctx context.Context, conn io.Writer, hostBaud func() int, fed <-chan struct{}) error {
	// idle bounds the wait, since PowerCycle can start a timer unannounced.
	const idle = 250 * time.Millisecond
	buf := make([]byte, 4096)
	for ctx.Err() == nil {
		baud, pause := hostBaud(), idle
		c.mu.Lock()
		c.line.catchUp()
		n := c.line.take(buf, baud)
		if next, ok := c.line.wake(len(buf)); ok {
			pause = min(pause, next-c.line.now)
		}
		end := c.line.epoch.Add(c.line.now + pause)
		c.mu.Unlock()
		if n == 0 {
			timer.Wait(end, fed)
		} else if _, err := conn.Write(buf[:n]); err != nil {
			return err
		}
	}
	return nil
}
