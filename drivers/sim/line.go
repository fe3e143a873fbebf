package sim

import (
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// line is the serial cable and the host's time, as a duration on the camera's
// clock. A machine is handed each byte at once, with the time at which it will
// arrive, so the board's time may be ahead of the host's.
type line struct {
	board *board.Board
	now   time.Duration
	// sent is when the host's last byte is out.
	sent time.Duration
	// epoch is the time of day at which the camera's clock read zero.
	epoch time.Time
	// started is set once a host has run in real time.
	started bool
}

// fifoTime bounds how long a received byte waits for those behind it, as in a
// USB adapter. It spares a paced host a wake-up per byte.
const fifoTime = 16 * time.Millisecond

// attach connects a host. What the camera sent before is lost.
func (l *line) attach(inProcess, realTime, instant bool) {
	if realTime {
		if !l.started || time.Since(l.epoch) < l.now {
			l.epoch = time.Now().Add(-l.now)
		}
		l.started = true
		l.catchUp()
	}
	l.board.Jitter, l.board.Instant = realTime, instant
	for len(l.board.Output) > 0 && l.board.Output[0].Arrival <= l.now {
		l.board.Output = l.board.Output[1:]
	}
	if m, ok := l.board.Machine.(interface{ Attach(inProcess bool) }); ok {
		m.Attach(inProcess)
	}
}

func (l *line) advance(t time.Duration) {
	l.now = max(l.now, t)
	l.board.Advance(l.now)
}

func (l *line) catchUp() { l.advance(time.Since(l.epoch)) }

// send puts bytes on the line. A baud rate of 0 is whichever the camera uses.
func (l *line) send(p []byte, baud int) {
	m := l.board.Machine
	for _, b := range p {
		rate := baud
		if rate == 0 {
			rate = m.Baud()
		}
		l.sent = max(l.sent, l.now) + l.board.ByteTime(rate)
		l.board.Advance(l.sent)
		if rate == m.Baud() {
			m.Receive(b)
		} else if m, ok := m.(interface{ ReceiveGarbled() }); ok {
			m.ReceiveGarbled()
		}
	}
}

// take moves the bytes that have arrived into p.
func (l *line) take(p []byte, baud int) int {
	n := 0
	for ; n < min(len(p), len(l.board.Output)) && l.board.Output[n].Arrival <= l.now; n++ {
		b := l.board.Output[n]
		if p[n] = b.Value; baud != 0 && baud != b.Baud {
			p[n] = 0x80 | b.Value<<3 // no protocol has a delimiter up there
		}
	}
	l.board.Output = l.board.Output[n:]
	return n
}

// wake returns when a host that wants up to n bytes should look again: at the
// end of the next burst of bytes, or when the camera next acts by itself.
func (l *line) wake(n int) (time.Duration, bool) {
	out := l.board.Output
	if len(out) == 0 {
		return l.board.Next()
	}
	i := 0
	for i+1 < min(n, len(out)) && out[i+1].Arrival <= out[0].Arrival+fifoTime &&
		out[i+1].Arrival-out[i].Arrival <= l.board.ByteTime(out[i+1].Baud) {
		i++
	}
	return out[i].Arrival, true
}
