package fault

import (
	"errors"
	"os"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/link"
)

// quiet is the silence that ends a reply: over three bytes at 1200 baud.
const quiet = 30 * time.Millisecond

// Stream wraps s. An exchange is a run of Sends and the Receives that follow; a
// poll that finds nothing does not end the run. Its reply is the first burst of
// bytes to arrive.
func (in *Injector) Stream(s link.Stream) link.Stream { return &stream{Stream: s, in: in} }

type stream struct {
	link.Stream
	in *Injector

	sending bool // within a run of Sends
	losing  bool // and swallowing them
	onReply Kind // awaits this exchange's reply

	ready        []byte // comes before anything from the line
	afterTimeout []byte // becomes ready when a wait times out, or at the next exchange
	afterRequest []byte // becomes ready at the next exchange
}

func (s *stream) Send(p []byte) error {
	if s.in.unplugged() == nil && !s.sending && len(p) > 0 {
		p = s.begin(p)
	}
	if err := s.in.unplugged(); err != nil || s.losing {
		return err
	}
	return s.Stream.Send(p)
}

// begin starts an exchange with p, and returns what is to be sent in its place.
func (s *stream) begin(p []byte) []byte {
	kind := s.in.begin(Kinds())
	*s = stream{
		Stream: s.Stream, in: s.in, sending: true, losing: kind == RequestLost,
		ready: slices.Concat(s.ready, s.afterTimeout, s.afterRequest),
	}
	switch kind {
	case RequestLost, Unplugged:
		s.in.record(kind)
	case RequestCorrupted:
		s.in.record(kind)
		if len(p) == 1 {
			return []byte{p[0] ^ 0x80}
		}
		return s.in.flip(p, len(p))
	default:
		s.onReply = kind
	}
	return p
}

func (s *stream) Receive(p []byte, deadline time.Time) (int, error) {
	if err := s.in.unplugged(); err != nil {
		return 0, err
	}
	waits := deadline.After(s.Now())
	n, err := s.receive(p, deadline)
	if waits || n > 0 {
		s.sending = false
	}
	if waits && errors.Is(err, os.ErrDeadlineExceeded) {
		s.ready, s.afterTimeout = s.afterTimeout, nil
	}
	return n, err
}

func (s *stream) receive(p []byte, deadline time.Time) (int, error) {
	if len(s.ready) == 0 && s.onReply != "" {
		reply, err := s.burst(deadline)
		if len(reply) == 0 {
			return 0, err
		}
		s.damage(reply)
	}
	if len(s.ready) == 0 {
		return s.Stream.Receive(p, deadline)
	}
	n := copy(p, s.ready)
	s.ready = s.ready[n:]
	return n, nil
}

// burst reads until the line falls quiet or the deadline passes.
func (s *stream) burst(deadline time.Time) ([]byte, error) {
	var reply []byte
	buf := make([]byte, 256)
	for until := deadline; ; {
		n, err := s.Stream.Receive(buf, until)
		reply = append(reply, buf[:n]...)
		if err != nil || !s.Now().Before(deadline) {
			return reply, err
		}
		if until = s.Now().Add(quiet); until.After(deadline) {
			until = deadline
		}
	}
}

// damage queues what becomes of the reply.
func (s *stream) damage(reply []byte) {
	kind, rand := s.onReply, s.in.rand
	s.onReply = ""
	s.in.record(kind)
	switch kind {
	case ReplyLate:
		if rand.IntN(2) == 0 {
			s.afterTimeout = reply
		} else {
			s.afterRequest = reply
		}
	case ReplyRepeated:
		s.ready = slices.Repeat(reply, 2)
	case ReplyStale:
		s.ready, s.afterRequest = reply, reply
	case ReplyCut:
		if len(reply) > 1 {
			s.ready = reply[:1+rand.IntN(len(reply)-1)]
		}
	case ReplyCorrupted:
		s.ready = s.in.flip(reply, len(reply))
	case StrayBytes:
		for range 1 + rand.IntN(4) {
			s.ready = append(s.ready, byte(rand.IntN(256)))
		}
		s.ready = append(s.ready, reply...)
	case StrayStart:
		s.ready = append([]byte{0x02}, reply...)
	default: // ReplyLost
	}
}

func (s *stream) SetBaud(baud int) error {
	if err := s.in.unplugged(); err != nil {
		return err
	}
	return s.Stream.SetBaud(baud)
}
