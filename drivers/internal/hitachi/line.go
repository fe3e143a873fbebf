package hitachi

import (
	"bytes"
	"errors"
	"os"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
)

// maxInput bounds what one exchange takes from a port that never falls silent.
const maxInput = 4096

// line runs single exchanges. Neither an ACK nor a reply says what it answers.
// But the camera answers in order, and each request at most once, so line counts.
type line struct {
	link.Stream
	meter *link.Meter
	baud  int
	// due is the most ACKs and NAKs that may still arrive. Some may never, since
	// bytes get lost and a camera may ignore an ENQ while a session is open.
	due int
	// surplus is set once an ACK has come that nothing asked for.
	surplus bool
	// ownACKs counts the ACKs that the line has yet to return, if it echoes.
	ownACKs int
	// echoKnown is set once a read has shown whether it does. Until then a returned ENQ
	// is taken for the sign: the camera sends none, and one comes ahead of any ACK of ours.
	echoKnown bool
	// owed is set while the camera may be repeating a reply for want of our ACK.
	owed bool
	// free is when our last ACK is out, behind which an ENQ must wait.
	free time.Time
	// silentSince is when the first request was sent that has met only silence, if one has.
	silentSince time.Time
	chunk       [64]byte
}

// inStep reports whether the next ACK can only answer the next request.
func (l *line) inStep() bool { return l.due == 0 && !l.surplus }

// replied notes the reply to the latest request. Every ACK, and any echo of the request, came before it.
func (l *line) replied(echoed bool) {
	l.meter.Echoes = echoed || l.echoKnown && l.meter.Echoes
	l.due, l.ownACKs, l.surplus, l.echoKnown = 0, 0, false, true
}

// exchange sends a request and returns the input as soon as it is complete.
func (l *line) exchange(request []byte, timeout time.Duration, complete func([]byte) bool) ([]byte, error) {
	start, alone := l.Now(), l.due == 0
	l.due++
	if err := l.Send(request); err != nil {
		return nil, err
	}
	var input []byte
	deadline := start.Add(timeout + driver.ByteTime(len(request)+1+replySize, l.baud))
	for len(input) < maxInput {
		p, more, err := l.receive(deadline)
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		input = append(input, p...)
		if complete(input) {
			if alone && len(request) == 1 {
				l.meter.Observe(l.Now().Sub(start) - max(l.free.Sub(start), 0) - driver.ByteTime(2, l.baud))
			}
			l.owed = l.owed || hasReply(input)
			return input, foreign(input)
		}
	}
	if l.owed = true; len(input) == 0 && l.silentSince.IsZero() {
		l.silentSince = start
	}
	return nil, l.judge(request, input)
}

// judge says why an exchange failed.
func (l *line) judge(request, input []byte) error {
	switch err := foreign(input); {
	case err != nil:
		return err
	case bytes.Equal(input, request), bytes.Count(input, []byte{enq}) == len(input):
		return driver.Errorf(driver.ErrSilent, "the camera does not answer at %d baud; check its power, the cable and the port", l.baud)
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

// receive returns the next bytes without the echoes of our own ACKs, and counts the
// camera's. It reports false once the deadline has passed.
func (l *line) receive(deadline time.Time) (p []byte, more bool, err error) {
	n, err := l.Receive(l.chunk[:], deadline)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = nil
	}
	p = l.chunk[:0]
	for _, b := range l.chunk[:n] {
		l.meter.Echoes = l.meter.Echoes || b == enq && !l.echoKnown
		if b == ack && l.meter.Echoes && l.ownACKs > 0 {
			l.ownACKs--
			continue
		}
		if p = append(p, b); b != ack && b != nak {
			continue
		}
		l.surplus = l.surplus || l.due == 0
		if l.due = max(l.due-1, 0); !l.silentSince.IsZero() {
			l.meter.ObserveLate(l.Now().Sub(l.silentSince))
			l.silentSince = time.Time{}
		}
	}
	return p, n > 0, err
}

// drain drops the input that has arrived.
func (l *line) drain() error {
	for range maxInput / len(l.chunk) {
		p, more, err := l.receive(l.Now())
		if !more || err != nil {
			return err
		}
		l.owed = l.owed || bytes.IndexByte(p, stx) >= 0
	}
	return nil
}

// acknowledge stops the repeats of a reply, if there may be any.
func (l *line) acknowledge() error {
	if !l.owed {
		return nil
	}
	l.owed, l.ownACKs = false, l.ownACKs+1
	l.free = l.Now().Add(driver.ByteTime(1, l.baud))
	return l.Send([]byte{ack})
}
