package link

import (
	"bytes"
	"context"
	"errors"
	"net"
	"os"
	"strings"
	"time"
)

const (
	// serverTimeout bounds a connection attempt and each answer of a serial server.
	serverTimeout = 5 * time.Second
	// hangUpTimeout is how long Close waits for the server to take the last bytes.
	hangUpTimeout = 500 * time.Millisecond
	// linger is the time that unanswered bytes get to leave the server's serial
	// port. ser2net can drop them when the connection ends right behind them.
	linger = 50 * time.Millisecond
)

// tcpStream is a serial server's raw port. A goroutine reads the connection,
// since a net.Conn cannot be polled.
type tcpStream struct {
	RealClock
	name    string
	conn    *net.TCPConn
	chunks  chan []byte // closed when the connection ends
	ended   error       // why; set before chunks is closed
	pending []byte
	sentAt  time.Time // of the last Send, unless bytes have come since
	closed  bool
}

func openTCP(ctx context.Context, a Address) (Stream, error) {
	s, err := dial(ctx, a)
	if err != nil {
		return nil, err
	}
	go s.pump(s.raw())
	return s, nil
}

// raw returns the decoder of a raw port. A Telnet port would pass every read
// and then eat each FF that is written, so its opening negotiation ends the connection.
func (s *tcpStream) raw() func([]byte) ([]byte, error) {
	var start []byte
	decided := false
	return func(p []byte) ([]byte, error) {
		if decided {
			return p, nil
		}
		start = append(start, p...)
		if decided = len(start) > 1 || len(start) == 1 && start[0] != telnetIAC; !decided {
			return nil, nil
		}
		if start[0] == telnetIAC && start[1] >= telnetWill && start[1] <= telnetDont {
			return nil, because(ErrTelnet, "%s is a Telnet or RFC 2217 port, which would lose bytes that are written to it; use %s, or make it a raw port on the server",
				s.name, strings.Replace(s.name, SchemeTCP, SchemeRFC2217, 1))
		}
		return start, nil
	}
}

// dial connects, with TCP_NODELAY and keep-alives as Go sets them.
func dial(ctx context.Context, a Address) (*tcpStream, error) {
	dialer := net.Dialer{Timeout: serverTimeout}
	conn, err := dialer.DialContext(ctx, "tcp", a.Target)
	if err == nil {
		return &tcpStream{name: a.String(), conn: conn.(*net.TCPConn), chunks: make(chan []byte, 256)}, nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		return nil, Unavailable("%s: cannot find the host %s; check its spelling, or use its IP address", a, dns.Name)
	}
	if errors.Is(err, errRefused) {
		return nil, Unavailable("%s: connection refused; check that the serial server is running and listens on this port number", a)
	}
	return nil, Unavailable("cannot reach %s (%v); check the address, the network and the server's power", a, err)
}

// pump passes on the camera's bytes, as decode finds them in the connection.
func (s *tcpStream) pump(decode func([]byte) ([]byte, error)) {
	defer close(s.chunks)
	buf := make([]byte, 1024)
	for first := true; ; {
		n, err := s.conn.Read(buf)
		data, refusal := decode(buf[:n])
		if first && len(data) > 0 {
			first, refusal = false, s.refusal(data)
		}
		if refusal != nil {
			s.ended = refusal
			return
		}
		if len(data) > 0 {
			s.chunks <- bytes.Clone(data)
		}
		if err != nil {
			s.ended = Unavailable("%s: the server closed the connection; check that no other client uses the port and that its adapter is plugged in", s.name)
			return
		}
	}
}

// refusal recognizes the excuses that ser2net sends in place of data.
func (s *tcpStream) refusal(data []byte) error {
	line, _, _ := strings.Cut(strings.TrimSpace(string(data)), "\r")
	switch {
	case strings.HasPrefix(line, "Port") && strings.Contains(line, "already in use"):
		return because(ErrLocked, "%s is in use by another client of the server; wait for it to finish, or disconnect it", s.name)
	case strings.HasPrefix(line, "Device open failure"):
		return Unavailable("%s: the server cannot open its serial device (%q); check the adapter and the server's configuration", s.name, line)
	}
	return nil
}

func (s *tcpStream) Send(p []byte) error {
	if s.closed {
		return errClosed(s.name)
	}
	err := s.write(p)
	if err == nil {
		s.sentAt = time.Now()
		return nil
	}
	if !errors.Is(err, os.ErrDeadlineExceeded) && s.awaitEnd() {
		return s.ended
	}
	return errStuck(s.name)
}

func (s *tcpStream) write(p []byte) error {
	if err := s.conn.SetWriteDeadline(time.Now().Add(sendTimeout)); err != nil {
		return err
	}
	_, err := s.conn.Write(p)
	return err
}

func (s *tcpStream) Receive(p []byte, deadline time.Time) (int, error) {
	if s.closed {
		return 0, errClosed(s.name)
	}
	if len(s.pending) == 0 {
		var err error
		if s.pending, err = s.next(deadline); err != nil {
			return 0, err
		}
		s.sentAt = time.Time{}
	}
	n := copy(p, s.pending)
	s.pending = s.pending[n:]
	return n, nil
}

// next returns the next chunk, and prefers one that has arrived to the deadline.
func (s *tcpStream) next(deadline time.Time) ([]byte, error) {
	var chunk []byte
	select {
	case chunk = <-s.chunks:
	default:
		wait := time.Until(deadline)
		if wait <= 0 {
			return nil, os.ErrDeadlineExceeded
		}
		select {
		case chunk = <-s.chunks:
		case <-time.After(wait):
			return s.next(deadline)
		}
	}
	if chunk == nil {
		return nil, s.ended
	}
	return chunk, nil
}

// awaitEnd discards input, and reports whether the connection ended in time.
func (s *tcpStream) awaitEnd() bool {
	for deadline := time.Now().Add(hangUpTimeout); time.Until(deadline) > 0; {
		if _, err := s.next(deadline); errors.Is(err, ErrPort) {
			return true
		}
	}
	return false
}

// SetBaud does nothing: the rate of a raw port is set on the server.
func (s *tcpStream) SetBaud(int) error { return nil }

// Close lets the server hang up first. Closing with input unread would reset the
// connection, and could cost the last bytes sent.
func (s *tcpStream) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	if since := time.Since(s.sentAt); since < linger {
		time.Sleep(linger - since)
	}
	if s.conn.CloseWrite() == nil {
		s.awaitEnd()
	}
	err := s.conn.Close()
	s.awaitEnd() // frees a pump that is blocked on a full channel
	return err
}
