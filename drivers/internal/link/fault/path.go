package fault

import (
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/link"
)

// Path is what lies between a host and a camera: an adapter, a serial server,
// a network. It delays bytes, but loses none and keeps their order.
type Path struct {
	Seed uint64
	// RoundTrip is split evenly between the two directions. Each adds up to Jitter at random,
	// which also cuts the camera's replies into pieces.
	RoundTrip, Jitter time.Duration
	// Burst, if set, is how often the path hands over the camera's bytes, as a USB adapter does.
	Burst time.Duration
	// Echo returns the host's own bytes to it, from the camera's end.
	Echo   bool
	Stalls []Stall
}

// Stall stops one direction for a while, from the host's n-th Send on. The first is 0.
type Stall struct {
	Send     int
	ToCamera bool
	Length   time.Duration
}

// Stream puts the path in front of s.
func (p Path) Stream(s link.Stream) link.Stream {
	return &pathStream{Stream: s, path: p, rand: rand.New(rand.NewPCG(p.Seed, 1)), start: s.Now()}
}

type pathStream struct {
	link.Stream
	path     Path
	rand     *rand.Rand
	start    time.Time
	sends    int
	out, in  lane
	received [256]byte
}

// lane is one direction.
type lane struct {
	packets []packet
	// open is the earliest time at which more bytes can come out of it.
	open time.Time
}

type packet struct {
	due  time.Time
	data []byte
}

func (l *lane) block(until time.Time) {
	if until.After(l.open) {
		l.open = until
	}
}

func (l *lane) put(due time.Time, data []byte) {
	l.block(due)
	l.packets = append(l.packets, packet{l.open, slices.Clone(data)})
}

func (l *lane) isDue(now time.Time) bool { return len(l.packets) > 0 && !l.packets[0].due.After(now) }

// before returns the earlier of limit and the next packet's time.
func (l *lane) before(limit time.Time) time.Time {
	if l.isDue(limit) {
		return l.packets[0].due
	}
	return limit
}

func (s *pathStream) arrival() time.Time {
	return s.Now().Add(s.path.RoundTrip/2 + time.Duration(s.rand.Int64N(int64(s.path.Jitter)+1)))
}

// packetSize cuts n bytes that came together anywhere, on a path with jitter.
func (s *pathStream) packetSize(n int) int {
	if s.path.Jitter == 0 {
		return n
	}
	return 1 + s.rand.IntN(n)
}

func (s *pathStream) toHost(data []byte) {
	due := s.arrival()
	if burst := s.path.Burst; burst > 0 {
		due = due.Add(burst - due.Sub(s.start)%burst)
	}
	s.in.put(due, data)
}

func (s *pathStream) Send(p []byte) error {
	for _, stall := range s.path.Stalls {
		if stall.Send == s.sends && stall.ToCamera {
			s.out.block(s.Now().Add(stall.Length))
		} else if stall.Send == s.sends {
			s.in.block(s.Now().Add(stall.Length))
		}
	}
	s.sends++
	s.out.put(s.arrival(), p)
	return s.run(s.Now(), false)
}

// run moves bytes until a time or, if the host is listening, until some have reached it.
func (s *pathStream) run(end time.Time, listening bool) error {
	for last := false; ; last = !s.Now().Before(end) {
		for ; s.out.isDue(s.Now()); s.out.packets = s.out.packets[1:] {
			if s.path.Echo {
				s.toHost(s.out.packets[0].data)
			}
			if err := s.Stream.Send(s.out.packets[0].data); err != nil {
				return err
			}
		}
		if last || listening && s.in.isDue(s.Now()) {
			return nil
		}
		next := s.out.before(end)
		if listening {
			next = s.in.before(next)
		}
		if n, err := s.Stream.Receive(s.received[:], next); n > 0 {
			for part := range slices.Chunk(s.received[:n], s.packetSize(n)) {
				s.toHost(part)
			}
		} else if !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
	}
}

func (s *pathStream) Receive(p []byte, deadline time.Time) (int, error) {
	if err := s.run(deadline, true); err != nil {
		return 0, err
	}
	n := 0
	for n < len(p) && s.in.isDue(s.Now()) {
		first := &s.in.packets[0]
		taken := copy(p[n:], first.data)
		if n, first.data = n+taken, first.data[taken:]; len(first.data) == 0 {
			s.in.packets = s.in.packets[1:]
		}
	}
	if n == 0 {
		return 0, os.ErrDeadlineExceeded
	}
	return n, nil
}

func (s *pathStream) Sleep(d time.Duration) {
	end := s.Now().Add(d)
	if s.run(end, false) != nil { // the next Send or Receive meets the same error
		s.Stream.Sleep(end.Sub(s.Now()))
	}
}

// SetBaud works as on an RFC 2217 port: the change travels behind the bytes that are
// on their way, and its confirmation travels back. Before the first Send it takes no time.
func (s *pathStream) SetBaud(baud int) error {
	if s.sends == 0 {
		return s.Stream.SetBaud(baud)
	}
	s.out.block(s.arrival())
	if err := errors.Join(s.run(s.out.open, false), s.Stream.SetBaud(baud)); err != nil {
		return err
	}
	s.in.block(s.arrival())
	return s.run(s.in.open, false)
}

// Close first delivers what was sent.
func (s *pathStream) Close() error { return errors.Join(s.run(s.out.open, false), s.Stream.Close()) }
