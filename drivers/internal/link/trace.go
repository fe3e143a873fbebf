package link

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// traceLock lets cameras that run side by side share any writer.
var traceLock sync.Mutex

type tracer struct {
	clock Clock
	w     io.Writer
	label string
}

// log writes one line. A trace that cannot be written must not break off an
// exchange with a camera, so the error is the writer's to keep.
func (t tracer) log(event string) {
	line := t.clock.Now().Format("2006-01-02T15:04:05.000000Z07:00") + " " + t.label + " " + event + "\n"
	traceLock.Lock()
	defer traceLock.Unlock()
	_, _ = t.w.Write([]byte(line))
}

func (t tracer) sent(p []byte)     { t.log(fmt.Sprintf("> % X", p)) }
func (t tracer) received(p []byte) { t.log(fmt.Sprintf("< % X", p)) }

// failed logs err, if there is one, and returns it.
func (t tracer) failed(err error) error {
	if err != nil {
		t.log("! " + err.Error())
	}
	return err
}

// TraceStream logs the traffic of s to w, with one Write a line: the time, the
// label, then "> HEX" sent, "< HEX" received, "= N baud", "! timeout" or
// "! ERROR". A poll that finds nothing is not logged.
func TraceStream(s Stream, w io.Writer, label string) Stream {
	return tracedStream{s, tracer{s, w, label}}
}

type tracedStream struct {
	Stream
	trace tracer
}

func (s tracedStream) Send(p []byte) error {
	s.trace.sent(p)
	return s.trace.failed(s.Stream.Send(p))
}

func (s tracedStream) Receive(p []byte, deadline time.Time) (int, error) {
	waits := deadline.After(s.Now())
	n, err := s.Stream.Receive(p, deadline)
	if n > 0 {
		s.trace.received(p[:n])
	}
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, s.trace.failed(err)
	}
	if waits {
		s.trace.log("! timeout")
	}
	return n, err
}

func (s tracedStream) SetBaud(baud int) error {
	s.trace.log(fmt.Sprintf("= %d baud", baud))
	return s.trace.failed(s.Stream.SetBaud(baud))
}

// TraceBus is TraceStream for a Bus: each transfer gives a ">" and a "<" line.
func TraceBus(b Bus, w io.Writer, label string) Bus { return tracedBus{b, tracer{b, w, label}} }

type tracedBus struct {
	Bus
	trace tracer
}

func (b tracedBus) Transfer(tx []byte) ([]byte, error) {
	b.trace.sent(tx)
	rx, err := b.Bus.Transfer(tx)
	if err == nil {
		b.trace.received(rx)
	}
	return rx, b.trace.failed(err)
}
