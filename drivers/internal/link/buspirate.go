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
	piratePins     = 0x41 // supplies, pull-ups and AUX off, chip select high
	pirateClock    = 0x60 // plus the index in pirateClocks
	pirateOK       = 0x01

	pirateMaxBulk = 16
	pirateFIFO    = 4 // bytes that a v3 can receive while it is busy
	pirateTimeout = time.Second
)

var (
	pirateClocks = []physic.Frequency{
		30 * physic.KiloHertz, 125 * physic.KiloHertz, 250 * physic.KiloHertz, physic.MegaHertz,
		2 * physic.MegaHertz, 2600 * physic.KiloHertz, 4 * physic.MegaHertz, 8 * physic.MegaHertz,
	}
	// pirateModes select 3.3 V outputs in SPI modes 0 to 3.
	pirateModes = [4]byte{0x8A, 0x88, 0x8E, 0x8C}

	errPirateRefused = errors.New("it refused a command")
)

// pirate is a Bus Pirate in binary SPI mode.
type pirate struct {
	Clock
	line    Stream
	name    string
	options busOptions
	ready   bool // it is known to be in SPI mode, between commands
}

func openPirate(ctx context.Context, a Address, o busOptions) (Bus, error) {
	line, err := OpenStream(ctx, a, pirateBaud)
	if err != nil {
		return nil, err
	}
	p := &pirate{Clock: line, line: line, name: a.String(), options: o}
	if err := p.start(); err != nil {
		_ = line.Close()
		return nil, err
	}
	return p, nil
}

// start brings the Bus Pirate to SPI mode from wherever it was left.
func (p *pirate) start() error {
	err := p.enterBinary()
	if err == nil {
		err = p.ask(pirateSPI, "SPI1")
	}
	if err == nil {
		clock := byte(slices.Index(pirateClocks, p.options.clock))
		_, err = p.exchange([]byte{pirateDeselect, pirateClock + clock, pirateModes[p.options.mode], piratePins}, 4, 0)
	}
	if p.ready = err == nil; p.ready || errors.Is(err, ErrPort) {
		return err
	}
	return Unavailable("no Bus Pirate in binary SPI mode answers on %s; check the port's name, then unplug the Bus Pirate and plug it in again", p.name)
}

// enterBinary sends zeros one at a time, since a burst of them would overrun a
// Bus Pirate that answers each. They also complete a command that was cut off.
func (p *pirate) enterBinary() error {
	var heard []byte
	wait := 2 * time.Millisecond
	for sent := 1; ; sent++ {
		if err := p.line.Send([]byte{pirateBinary}); err != nil {
			return err
		}
		if sent == 20 { // enough for a terminal, unless it is still restarting
			wait = 25 * time.Millisecond
		}
		if err := p.await(&heard, "BBIO1", wait); !errors.Is(err, os.ErrDeadlineExceeded) || sent == 80 {
			return err
		}
	}
}

// ask sends a command and skips everything up to the end of its answer.
func (p *pirate) ask(command byte, answer string) error {
	if err := p.line.Send([]byte{command}); err != nil {
		return err
	}
	return p.await(new([]byte), answer, pirateTimeout)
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

// exchange sends a batch that is answered byte for byte, and returns the
// answers between the first head and the last tail, which must be confirmations.
func (p *pirate) exchange(batch []byte, head, tail int) ([]byte, error) {
	if err := p.line.Send(batch); err != nil {
		return nil, err
	}
	reply := make([]byte, len(batch))
	deadline := p.Now().Add(pirateTimeout)
	for got := 0; got < len(reply); {
		n, err := p.line.Receive(reply[got:], deadline)
		if err != nil {
			return nil, err
		}
		got += n
	}
	end := len(reply) - tail
	if bytes.Count(slices.Concat(reply[:head], reply[end:]), []byte{pirateOK}) != head+tail {
		return nil, errPirateRefused
	}
	return reply[head:end], nil
}

func (p *pirate) Transfer(tx []byte) ([]byte, error) {
	if !p.ready {
		if err := p.start(); err != nil {
			return nil, err
		}
	}
	rx, err := p.transfer(tx)
	if p.ready = err == nil; p.ready || errors.Is(err, ErrPort) {
		return rx, err
	}
	return nil, fmt.Errorf("the Bus Pirate on %s did not complete a transfer: %w", p.name, err)
}

// transfer sends only whole commands, each in one Send, so that a killed process
// leaves no command open that the next one's zeros would fill with data.
func (p *pirate) transfer(tx []byte) ([]byte, error) {
	size := pirateMaxBulk
	if p.options.clock/8 < pirateBaud*physic.Hertz/10 {
		size = pirateFIFO // bytes arrive faster than they are clocked out
	}
	rx := make([]byte, 0, len(tx))
	for chunk := range slices.Chunk(tx, size) {
		var head, tail []byte
		if len(rx) == 0 {
			head = append(head, pirateSelect)
		}
		head = append(head, pirateBulk+byte(len(chunk)-1))
		if len(rx)+len(chunk) == len(tx) {
			tail = append(tail, pirateDeselect)
		}
		data, err := p.exchange(slices.Concat(head, chunk, tail), len(head), len(tail))
		if err != nil {
			return nil, err
		}
		rx = append(rx, data...)
	}
	return rx, nil
}

// Close resets the Bus Pirate, which frees its pins and brings back its terminal.
// A failed reset is no error: the frames are sent, and start copes with any state.
func (p *pirate) Close() error {
	p.ready = false
	if p.enterBinary() == nil {
		_ = p.ask(pirateReset, string(rune(pirateOK)))
	}
	return p.line.Close()
}
