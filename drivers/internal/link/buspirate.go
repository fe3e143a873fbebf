package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"periph.io/x/conn/v3/physic"
)

// The Bus Pirate's binary protocol.
const (
	pirateBaud = 115200

	pirateBinary   = 0x00 // answered with BBIO1; the terminal needs 20 in a row
	pirateSPI      = 0x01 // answered with SPI1
	pirateSelect   = 0x02
	pirateDeselect = 0x03
	pirateReset    = 0x0F
	pirateBulk     = 0x10 // plus the byte count less one
	pirateStayLow  = 0x40 // supplies, pull-ups and AUX off, chip select low
	piratePins     = 0x41 // the same with chip select high
	pirateClock    = 0x60 // plus the index in pirateClocks
	pirateOK       = 0x01
)

const (
	// pirateGreeting is how long a device gets to show that it is a Bus Pirate.
	pirateGreeting = 1500 * time.Millisecond
	// piratePatience is the wait for any later answer. A Bus Pirate answers every
	// byte, so only the link can be late, and sending again would not help.
	piratePatience = 8 * time.Second
	// maxStray is how many stray bytes ahead of a reply are passed over.
	maxStray = 4
)

var (
	pirateClocks = []physic.Frequency{
		30 * physic.KiloHertz, 125 * physic.KiloHertz, 250 * physic.KiloHertz, physic.MegaHertz,
		2 * physic.MegaHertz, 2600 * physic.KiloHertz, 4 * physic.MegaHertz, 8 * physic.MegaHertz,
	}
	// pirateModes select 3.3 V outputs in SPI modes 0 to 3.
	pirateModes = [4]byte{0x8A, 0x88, 0x8E, 0x8C}
)

// pirate is a Bus Pirate in binary SPI mode.
type pirate struct {
	Clock
	line     Stream
	name     string
	options  busOptions
	patience time.Duration
	ready    bool   // it is known to be in SPI mode, with no answer on its way
	reply    []byte // all that came for the latest batch
}

func openPirate(ctx context.Context, a Address, timeout time.Duration) (Bus, error) {
	line, err := OpenStream(ctx, split(a.Target), pirateBaud)
	if err != nil {
		return nil, err
	}
	return OverPirate(line, a, timeout)
}

// OverPirate returns the bus of the Bus Pirate on a line, wrapped by Framed with
// the options of a. A timeout above the usual waits replaces them. On an error
// the line is closed.
func OverPirate(line Stream, a Address, timeout time.Duration) (Bus, error) {
	p := &pirate{Clock: line, line: line, name: a.Target, patience: max(timeout, piratePatience)}
	var err error
	if p.options, err = a.busOptions(); err == nil {
		err = p.start(max(timeout, pirateGreeting))
	}
	if err != nil {
		_ = line.Close()
		return nil, err
	}
	return newFramed(p, p.options), nil
}

// start brings the Bus Pirate to SPI mode from wherever it was left. The answer
// to the SPI command proves that all earlier ones are in.
func (p *pirate) start(wait time.Duration) error {
	var err error
	for range 2 { // a stray byte can spoil an answer
		if err = p.enterBinary(wait); err != nil {
			break
		}
		if err = p.ask("SPI1", p.patience, pirateSPI); err == nil {
			err = p.setUp()
		}
		if err == nil || errors.Is(err, ErrPort) {
			break
		}
	}
	if p.ready = err == nil; p.ready || errors.Is(err, ErrPort) {
		return err
	}
	return Unavailable("no Bus Pirate in binary SPI mode answers on %s; check the port's name, then unplug the Bus Pirate and plug it in again. "+
		"Over a very slow network, allow more time with --timeout", p.name)
}

// setUp sets the clock, the mode and the pins. A line that echoes shows here, since
// a Bus Pirate answers none of these commands with the command itself.
func (p *pirate) setUp() error {
	var setup batch
	setup.command(pirateDeselect, pirateClock+byte(slices.Index(pirateClocks, p.options.clock)), pirateModes[p.options.mode], piratePins)
	_, err := p.exchange(setup)
	if !slices.ContainsFunc(setup.bytes, func(command byte) bool { return !slices.Contains(p.reply, command) }) {
		return p.errEcho()
	}
	return err
}

func (p *pirate) errEcho() error {
	return because(ErrEcho, "%s returns what is sent to it, which hides a Bus Pirate's answers; %s", p.name, EchoAdvice)
}

// enterBinary sends zeros one at a time, since a burst of them would overrun a
// Bus Pirate that answers each. They also complete a command that was cut off.
func (p *pirate) enterBinary(lastWait time.Duration) error {
	const enough, most = 20, 40
	var heard []byte
	for sent := 1; ; sent++ {
		if err := p.line.Send([]byte{pirateBinary}); err != nil {
			return err
		}
		wait := 2 * time.Millisecond
		if sent == most {
			wait = lastWait
		} else if sent >= enough { // for a terminal, unless it is still restarting
			wait = 50 * time.Millisecond
		}
		switch err := p.await(&heard, "BBIO1", wait); {
		case err != nil && bytes.Equal(heard, make([]byte, most)):
			return p.errEcho()
		case !errors.Is(err, os.ErrDeadlineExceeded) || sent == most:
			return err
		}
	}
}

// ask sends commands and skips everything up to the end of their answer.
func (p *pirate) ask(answer string, wait time.Duration, commands ...byte) error {
	if err := p.line.Send(commands); err != nil {
		return err
	}
	return p.await(new([]byte), answer, wait)
}

// await adds to heard until it ends in answer.
func (p *pirate) await(heard *[]byte, answer string, wait time.Duration) error {
	deadline := p.Now().Add(wait)
	var b [1]byte
	for skipped := 0; !bytes.HasSuffix(*heard, []byte(answer)); skipped++ {
		if skipped == 4096 { // some other device, which never stops talking
			return os.ErrDeadlineExceeded
		}
		if _, err := p.line.Receive(b[:], deadline); err != nil {
			return err
		}
		*heard = append(*heard, b[0])
	}
	return nil
}

// exchange sends a batch, and returns the answers to its data. It uses one Send,
// so that neither a bad reply nor a killed process can leave a frame half sent.
func (p *pirate) exchange(b batch) ([]byte, error) {
	buf := make([]byte, len(b.bytes)+maxStray)
	p.reply = nil
	if _, err := p.line.Receive(buf, p.Now()); errors.Is(err, ErrPort) { // what is there already is stray
		return nil, err
	}
	if err := p.line.Send(b.bytes); err != nil {
		return nil, err
	}
	deadline := p.Now().Add(p.patience)
	for got := 0; got < len(buf); {
		n, err := p.line.Receive(buf[got:], deadline)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			break
		} else if err != nil {
			return nil, err
		}
		got += n
		if p.reply = buf[:got]; got < len(b.bytes) {
			continue
		}
		if data, ok := b.answers(buf[got-len(b.bytes) : got]); ok {
			return data, nil
		}
		deadline = p.Now().Add(100 * time.Millisecond) // after a stray byte, the end is still to come
	}
	return nil, fmt.Errorf("%w by the Bus Pirate on %s", ErrNoReply, p.name)
}

func (p *pirate) Transfer(tx []byte) ([]byte, error) {
	if !p.ready {
		if err := p.start(p.patience); err != nil {
			return nil, err
		}
		p.Sleep(p.options.gap) // the frame that got no answer may have gone out only now
	}
	rx, err := p.exchange(frameBatch(tx, p.options.clock))
	p.ready = err == nil
	return rx, err
}

// Close resets the Bus Pirate, which frees its pins and brings back its terminal.
// A failed reset is no error: the frames are sent, and start copes with any state.
func (p *pirate) Close() error {
	if p.ready || p.enterBinary(0) == nil {
		_ = p.ask("BBIO1\x01", pirateGreeting, pirateBinary, pirateReset)
	}
	p.ready = false
	return p.line.Close()
}
