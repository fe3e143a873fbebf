package board

import (
	"slices"
	"time"
)

// Clock is a camera's time, its timers and the bytes that it has sent.
type Clock struct {
	Now time.Duration
	// Jitter is set on a link in real time, where scheduling blurs when a byte
	// was sent. Short timing rules are off.
	Jitter bool
	// Instant is set while bytes take no time on the wire.
	Instant bool
	// Output holds the bytes that the host has not taken, oldest first.
	Output []Byte

	timers []timer
}

// Byte is one byte on its way to the host.
type Byte struct {
	Value   byte
	Baud    int
	Arrival time.Duration
}

type timer struct {
	name string
	due  time.Duration
	fire func()
}

// hostBuffer is how many unread bytes a host's serial driver keeps.
const hostBuffer = 4096

// ByteTime is the duration of one 8N1 byte.
func (c *Clock) ByteTime(baud int) time.Duration {
	if c.Instant {
		return 0
	}
	return 10 * time.Second / time.Duration(baud)
}

// Send queues bytes behind those that are still going out.
func (c *Clock) Send(baud int, p ...byte) { c.SendAfter(0, baud, p...) }

// SendAfter is Send with a pause before the first byte.
func (c *Clock) SendAfter(pause time.Duration, baud int, p ...byte) {
	if len(c.Output) > hostBuffer {
		return
	}
	at := c.Quiet() + pause
	c.Output = slices.Grow(c.Output, len(p))
	for _, v := range p {
		at += c.ByteTime(baud)
		c.Output = append(c.Output, Byte{v, baud, at})
	}
}

// Quiet is the time, now or later, at which the last queued byte is out.
func (c *Clock) Quiet() time.Duration {
	if n := len(c.Output); n > 0 {
		return max(c.Now, c.Output[n-1].Arrival)
	}
	return c.Now
}

// After runs fire in d, in place of any timer of the same name.
func (c *Clock) After(name string, d time.Duration, fire func()) {
	c.Cancel(name)
	t := timer{name, c.Now + d, fire}
	i := slices.IndexFunc(c.timers, func(o timer) bool { return o.due > t.due })
	if i < 0 {
		i = len(c.timers)
	}
	c.timers = slices.Insert(c.timers, i, t)
}

// Cancel drops a timer.
func (c *Clock) Cancel(name string) {
	c.timers = slices.DeleteFunc(c.timers, func(t timer) bool { return t.name == name })
}

// Pending reports whether a timer has yet to fire.
func (c *Clock) Pending(name string) bool {
	return slices.ContainsFunc(c.timers, func(t timer) bool { return t.name == name })
}

// Next returns when the first timer is due.
func (c *Clock) Next() (time.Duration, bool) {
	if len(c.timers) == 0 {
		return 0, false
	}
	return c.timers[0].due, true
}

// Advance moves time forward to t and fires the timers on the way.
func (c *Clock) Advance(t time.Duration) {
	for len(c.timers) > 0 && c.timers[0].due <= t {
		first := c.timers[0]
		c.timers = slices.Delete(c.timers, 0, 1)
		c.Now = max(c.Now, first.due)
		first.fire()
	}
	c.Now = max(c.Now, t)
}
