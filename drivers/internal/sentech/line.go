package sentech

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
)

const (
	defaultTimeout = 300 * time.Millisecond
	// frameTimeout is when a camera has given up an unfinished frame and said
	// so: 110 fields, or 2.2 s at 50 Hz (HD133 error list, note 2).
	frameTimeout = 2300 * time.Millisecond
	// slowestBaud bounds an exchange, as a bridge may be slower than the rate we know.
	slowestBaud = 9600
	// maxStray is how many stray bytes may come before an answer: a whole
	// reply to a host that died.
	maxStray = 2048 + 5 + overhead
)

// line runs single exchanges.
type line struct {
	link.Stream
	meter *link.Meter
	baud  int
	// timeout is the user's choice, or 0.
	timeout time.Duration
	// silences counts the requests in a row that got nothing, and silentSince is when the first was out.
	silences    int
	silentSince time.Time
	// spare is set while a request that was given up may still be answered.
	spare bool
	// sent is when the last request's last byte was out.
	sent time.Time
	// unsettled is set while the camera may be inside a frame.
	unsettled bool
	// echoes holds the keys of the requests whose replies may yet arrive, late
	// or for a second time.
	echoes map[string]bool
	chunk  [512]byte
}

// exchange sends r once and returns the data of its answer as soon as that is
// in. Anything else is judged only when the line has fallen silent, since the
// answer may be behind it. The error is a *miss, or the link's own.
func (l *line) exchange(r request) ([]byte, error) {
	wire, timeout, repeated := r.encode(), l.wait(), l.echoes[r.key()]
	l.echoes[r.key()], l.unsettled = true, true
	l.sent = l.Now().Add(driver.ByteTime(len(wire), l.baud))
	if err := l.Send(wire); err != nil {
		return nil, err
	}
	most := maxStray + r.size + overhead
	limit := l.sent.Add(2*timeout + driver.ByteTime(len(wire)+2*(r.size+overhead), slowestBaud))
	var input []byte
	for deadline := l.sent.Add(timeout); len(input) < most; {
		p, err := l.receive(deadline)
		if err != nil {
			return nil, err
		}
		input = append(input, p...)
		for f := range frames(input) {
			if r.answeredBy(f) {
				l.meter.Echoes = l.meter.Echoes || bytes.Contains(input, wire)
				l.answered(f, repeated)
				return f.data, nil
			}
		}
		if len(p) == 0 || !l.Now().Before(limit) {
			break
		}
		if !l.meter.Measured() {
			timeout = l.meter.ShortTimeout(l.timeout, defaultTimeout)
		}
		deadline = latest(l.sent, l.Now()).Add(timeout)
	}
	before, after, echoed := bytes.Cut(input, wire)
	l.meter.Echoes = l.meter.Echoes || echoed
	m := judge(r, slices.Concat(before, after))
	l.missed(m)
	return nil, m
}

// wait returns how long the line may be silent. A camera that has answered
// before gets twice as long with each silence, since its link may have stalled.
func (l *line) wait() time.Duration {
	timeout := l.meter.Timeout(l.timeout, defaultTimeout)
	if l.meter.Measured() && l.timeout == 0 {
		timeout += defaultTimeout * (1<<min(l.silences, attempts-1) - 1)
	}
	return timeout
}

// answered notes an answer. Replies come in order, so one that no earlier
// request could have caused shows that no spare one is left.
func (l *line) answered(f frame, repeated bool) {
	if !repeated && len(f.data) > 0 {
		l.spare = false
	}
	if l.spare {
		l.noteLate()
	} else {
		l.meter.Observe(l.Now().Sub(l.sent) - driver.ByteTime(overhead+len(f.data), l.baud))
	}
	l.unsettled, l.silences = false, 0
}

func (l *line) missed(m *miss) {
	l.unsettled, l.spare = !m.dropped || m.code != codeBusy, l.spare || !m.dropped
	if !m.silent() {
		l.silences = 0
	} else if l.silences++; l.silences == 1 {
		l.silentSince = l.sent
	}
}

// noteLate tells the meter that an answer has come after a silence.
func (l *line) noteLate() {
	if l.silences > 0 {
		l.meter.ObserveLate(l.Now().Sub(l.silentSince))
	}
}

// receive returns no bytes once the deadline has passed.
func (l *line) receive(deadline time.Time) ([]byte, error) {
	n, err := l.Receive(l.chunk[:], deadline)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = nil
	}
	return l.chunk[:n], err
}

// discard drops what arrives until the deadline, and reports whether there was any.
func (l *line) discard(deadline time.Time) (heard bool, err error) {
	for overdue := 0; overdue < 2*maxStray; {
		p, err := l.receive(deadline)
		if len(p) == 0 || err != nil {
			return heard, err
		}
		if slices.Contains(p, sof) { // other bytes, such as a DXC-990's OKAY, are no late answer
			l.noteLate()
		}
		if heard = true; !l.Now().Before(deadline) {
			overdue += len(p)
		}
	}
	return heard, nil
}

// clear drops stale input. With settle it also waits until a camera that may be
// inside a frame has left it, so that the next request is not joined to that one.
func (l *line) clear(settle bool) (heard bool, err error) {
	if !settle || !l.unsettled {
		return l.discard(l.Now())
	}
	l.unsettled = false
	return l.discard(l.sent.Add(frameTimeout + l.meter.RoundTrip()))
}

func (l *line) setBaud(baud int) error {
	if baud == l.baud {
		return nil
	}
	if err := l.SetBaud(baud); err != nil {
		return err
	}
	l.baud = baud
	return nil
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
