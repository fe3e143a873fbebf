package link

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"
	"time"
)

// Telnet options, and the COM port commands of RFC 2217, section 3.
const (
	optionBinary    = 0 // RFC 856
	optionNoGoAhead = 3 // RFC 858
	optionComPort   = 44

	comBaud     = 1
	comDataSize = 2
	comParity   = 3
	comStopSize = 4
	comControl  = 5
	comAnswer   = 100 // the server adds it to the command that it answers
)

// rfc2217Stream is a serial server's Telnet port, whose baud rate can be set.
type rfc2217Stream struct {
	*tcpStream
	decoder telnetDecoder
	answers chan telnetCommand // closed when the connection ends
}

func openRFC2217(ctx context.Context, a Address, baud int) (Stream, error) {
	tcp, err := dial(ctx, a)
	if err != nil {
		return nil, err
	}
	s := &rfc2217Stream{tcpStream: tcp, answers: make(chan telnetCommand, 16)}
	// The requests go first, so that decode can take the server's as their answers.
	// If they cannot be sent, the pump finds out why.
	_ = s.write([]byte{
		telnetIAC, telnetWill, optionBinary, telnetIAC, telnetDo, optionBinary,
		telnetIAC, telnetWill, optionNoGoAhead, telnetIAC, telnetDo, optionNoGoAhead,
		telnetIAC, telnetWill, optionComPort,
	})
	go func() {
		s.pump(s.decode)
		close(s.answers)
	}()
	if err := s.start(ctx, baud); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func (s *rfc2217Stream) start(ctx context.Context, baud int) error {
	if _, err := s.await(ctx, telnetDo, optionComPort); err != nil {
		return err
	}
	const none, one = 1, 1
	err := s.tcpStream.Send(slices.Concat(
		comCommand(comDataSize, 8), comCommand(comParity, none), comCommand(comStopSize, one), comCommand(comControl, none)))
	if err != nil {
		return err
	}
	return s.setBaud(ctx, baud)
}

func comCommand(command byte, value ...byte) []byte {
	return slices.Concat([]byte{telnetIAC, telnetSB, optionComPort, command}, telnetEscape(value), []byte{telnetIAC, telnetSE})
}

// decode runs in the pump. It declines options that were not asked for, and
// passes on the commands that await looks for.
func (s *rfc2217Stream) decode(p []byte) ([]byte, error) {
	data, commands := s.decoder.decode(p)
	for _, c := range commands {
		option := c.body[0]
		asked := option == optionBinary || option == optionNoGoAhead || option == optionComPort
		switch {
		case c.verb == telnetDo && !asked:
			_ = s.write([]byte{telnetIAC, telnetWont, option})
		case c.verb == telnetWill && !asked:
			_ = s.write([]byte{telnetIAC, telnetDont, option})
		case c.is(telnetDo, optionComPort), c.is(telnetSB, optionComPort, comAnswer+comBaud), c.refusesLine():
			select {
			case s.answers <- c:
			default: // nobody is waiting for so many
			}
		}
	}
	return data, nil
}

func (c telnetCommand) is(verb byte, prefix ...byte) bool {
	return c.verb == verb && bytes.HasPrefix(c.body, prefix)
}

// refusesLine reports that the server will not set up the port or pass all bytes.
func (c telnetCommand) refusesLine() bool {
	return c.is(telnetDont, optionComPort) || c.is(telnetDont, optionBinary) || c.is(telnetWont, optionBinary)
}

// await returns what follows prefix in the server's next such command.
func (s *rfc2217Stream) await(ctx context.Context, verb byte, prefix ...byte) ([]byte, error) {
	timeout := time.After(serverTimeout)
	for {
		select {
		case c, ok := <-s.answers:
			switch {
			case !ok:
				return nil, s.ended
			case c.is(verb, prefix...):
				return c.body[len(prefix):], nil
			case c.refusesLine():
				return nil, because(ErrTelnet, "%s refuses RFC 2217 or binary data; turn both on for this port of the server, or make it a raw port and use tcp://", s.name)
			}
		case <-timeout:
			return nil, because(ErrTelnet, "%s does not answer RFC 2217 requests; if it is a raw port, use tcp:// instead", s.name)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (s *rfc2217Stream) Send(p []byte) error { return s.tcpStream.Send(telnetEscape(p)) }

func (s *rfc2217Stream) SetBaud(baud int) error { return s.setBaud(context.Background(), baud) }

func (s *rfc2217Stream) setBaud(ctx context.Context, baud int) error {
	if err := checkBaud(s.name, baud); err != nil {
		return err
	}
	want := binary.BigEndian.AppendUint32(nil, uint32(baud))
	if err := s.tcpStream.Send(comCommand(comBaud, want...)); err != nil {
		return err
	}
	got, err := s.await(ctx, telnetSB, optionComPort, comAnswer+comBaud)
	if err == nil && !bytes.Equal(got, want) {
		return Unavailable("%s did not accept %d baud; allow the rate on the server, or set the camera's baud to the server's", s.name, baud)
	}
	return err
}
