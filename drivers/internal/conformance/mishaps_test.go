package conformance

import (
	"bytes"
	"time"

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
)

func inject(t *trial, plan fault.Plan) *fault.Injector {
	injector := fault.New(plan)
	t.stream, t.bus, t.injector = injector.Stream, injector.Bus, injector
	return injector
}

// forgedAnswer reports whether a reply was copied, and a request that followed was lost. A
// KP-FD30's ACK is then the very byte that is expected, at the very place. No real link does that.
func (t *trial) forgedAnswer() bool {
	if t.injector == nil {
		return false
	}
	events := t.injector.Injected()
	for i := 1; i < len(events); i++ {
		lost := events[i].Kind == fault.RequestLost || events[i].Kind == fault.RequestCorrupted
		if lost && events[i-1].Kind == fault.ReplyStale && events[i].Exchange <= events[i-1].Exchange+2 {
			return true
		}
	}
	return false
}

// at calls event as the n-th exchange begins.
func at(t *trial, n int, event func()) {
	injector := fault.New(fault.Plan{})
	check := func() {
		if injector.Exchanges() > n {
			event()
		}
	}
	t.stream = func(s link.Stream) link.Stream { return injector.Stream(watchedStream{s, check}) }
	t.bus = func(b link.Bus) link.Bus { return injector.Bus(watchedBus{b, check}) }
}

type watchedStream struct {
	link.Stream
	check func()
}

func (w watchedStream) Send(p []byte) error { w.check(); return w.Stream.Send(p) }

type watchedBus struct {
	link.Bus
	check func()
}

func (w watchedBus) Transfer(tx []byte) ([]byte, error) { w.check(); return w.Bus.Transfer(tx) }

// brownOut takes the camera's power away for a while, from the n-th exchange on.
// The link stays up, and an SPI line reads as idle.
func brownOut(t *trial, n int, length time.Duration, idle byte) {
	injector := fault.New(fault.Plan{})
	var end time.Time
	dark := func(now time.Time) bool {
		if end.IsZero() && injector.Exchanges() > n {
			end = now.Add(length)
			t.sim.PowerCycle()
		}
		return now.Before(end)
	}
	t.stream = func(s link.Stream) link.Stream { return injector.Stream(darkStream{s, dark}) }
	t.bus = func(b link.Bus) link.Bus { return injector.Bus(darkBus{b, dark, idle}) }
}

type darkStream struct {
	link.Stream
	dark func(time.Time) bool
}

func (d darkStream) Send(p []byte) error {
	if d.dark(d.Now()) {
		return nil
	}
	return d.Stream.Send(p)
}

type darkBus struct {
	link.Bus
	dark func(time.Time) bool
	idle byte
}

func (d darkBus) Transfer(tx []byte) ([]byte, error) {
	if d.dark(d.Now()) {
		return bytes.Repeat([]byte{d.idle}, len(tx)), nil
	}
	return d.Bus.Transfer(tx)
}
