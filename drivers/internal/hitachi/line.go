package hitachi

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
	// maxInput bounds what one exchange takes from a port that never falls silent.
	maxInput = 4096
	// earlyGrace is how long the true answer may take after one that came too early.
	earlyGrace = 100 * time.Millisecond
	// earlyProof is how many early answers with none behind them show that the
	// link has no wire. One may be a stale answer to a request that was lost.
	earlyProof = 2
)

// errEarly marks an exchange whose only answer came too early to be trusted.
var errEarly = driver.Errorf(driver.ErrGarbled, "the camera answered before the request was out; check the cable and the baud rate")

// line runs single exchanges. Neither an ACK nor a reply says what it answers,
// so time has to: what arrives while the request is still going out is stale.
type line struct {
	link.Stream
	baud int
	// early counts the exchanges that ended in errEarly.
	early int
	// owed is set while the camera may be repeating a reply for want of our ACK.
	owed  bool
	chunk [64]byte
}

// instant reports whether bytes take no time, as on a pseudo-terminal.
func (l *line) instant() bool { return l.early >= earlyProof }

// exchange sends a request and returns the input as soon as it is complete.
func (l *line) exchange(request []byte, timeout time.Duration, complete func([]byte) bool) ([]byte, error) {
	start, wire := l.Now(), driver.ByteTime(len(request), l.baud)
	if err := l.Send(request); err != nil {
		return nil, err
	}
	var stale, input []byte
	deadline := start.Add(wire + timeout + driver.ByteTime(1+replySize, l.baud))
	for len(stale)+len(input) < maxInput {
		p, err := l.receive(deadline)
		if err != nil {
			return nil, err
		}
		if len(p) == 0 {
			break
		}
		if l.instant() || l.Now().Sub(start) >= wire/2 {
			input = append(input, p...)
		} else if stale = append(stale, p...); complete(stale) {
			deadline = start.Add(wire + min(timeout, earlyGrace))
		}
		if complete(input) {
			l.note(stale)
			l.note(input)
			return input, foreign(input)
		}
	}
	l.owed = true
	return nil, l.judge(request, slices.Concat(stale, input), complete)
}

// judge says why an exchange failed.
func (l *line) judge(request, input []byte, complete func([]byte) bool) error {
	switch err := foreign(input); {
	case err != nil:
		return err
	case len(input) == 0:
		return driver.Errorf(driver.ErrSilent, "the camera does not answer at %d baud; check its power, the cable and the port", l.baud)
	case complete(input):
		l.early++
		return errEarly
	case bytes.HasSuffix(input, request):
		return driver.Errorf(driver.ErrGarbled, "the port returns what is sent to it; check for a loopback plug, a shorted cable or a device that echoes")
	}
	return driver.Errorf(driver.ErrGarbled, "the reply is damaged or of another protocol (% .16X); check the model and the cable", input)
}

// foreign recognizes what the other families send.
func foreign(input []byte) error {
	switch {
	case bytes.Contains(input, []byte("OKAY")):
		return driver.Errorf(driver.ErrWrongModel, "the device on this port sends OKAY, as a Sony DXC camera does; check the model and the port")
	case bytes.Contains(input, []byte{0x02, 0xFF, 0x00, 0x02}):
		return driver.Errorf(driver.ErrWrongModel, "the device on this port answers as a Sentech camera does; check the model and the port")
	}
	return nil
}

// receive returns no bytes once the deadline has passed.
func (l *line) receive(deadline time.Time) ([]byte, error) {
	n, err := l.Receive(l.chunk[:], deadline)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = nil
	}
	return l.chunk[:n], err
}

// drain drops the input that has arrived.
func (l *line) drain() error {
	for n := 0; n < maxInput; {
		p, err := l.receive(l.Now())
		if len(p) == 0 || err != nil {
			return err
		}
		l.note(p)
		n += len(p)
	}
	return nil
}

// note looks for the start of a reply.
func (l *line) note(input []byte) { l.owed = l.owed || bytes.IndexByte(input, stx) >= 0 }

// acknowledge stops the repeats of a reply, if there may be any.
func (l *line) acknowledge() error {
	if !l.owed {
		return nil
	}
	l.owed = false
	return l.Send([]byte{ack})
}
