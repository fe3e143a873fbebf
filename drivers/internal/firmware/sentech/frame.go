package sentech

import (
	"encoding/binary"
	"time"
)

// Sections II and III of both manuals.
const (
	sof       = 0x02
	eof       = 0x03
	writeFlag = 0x80
	header    = 4 // SOF, command, direction and length

	commandDisplay = 0x50
	commandVoltage = 0xA0
	commandError   = 0xFF

	errNoSOF    = 0x01
	errNoEOF    = 0x02
	errChecksum = 0x03
	errCommand  = 0x04
	errBusy     = 0x05
	errTimeout  = 0x06
	errFraming  = 0x09
	errTooLong  = 0x0B
	errI2C      = 0x10

	// frameTimeout is the HD133's (error list, note 2). The AF56 states none.
	frameTimeout = 110 * time.Second / 60
	// burstGap separates runs of unreadable bytes; each run gets one error.
	burstGap = 50 * time.Millisecond
)

// Receive implements board.Machine.
func (c *Camera) Receive(b byte) {
	if len(c.frame) == 0 && b != sof {
		if c.m.lens { // the HD133 disregards such bytes
			c.complain(errNoSOF)
		}
		return
	}
	c.frame = append(c.frame, b)
	c.b.Cancel("burst")
	c.b.After("frame", frameTimeout, func() { c.endFrame(errTimeout) })
	if len(c.frame) < header {
		return
	}
	switch length := int(binary.BigEndian.Uint16(c.frame[2:]) &^ (writeFlag << 8)); {
	case length > c.m.readable+1+2*c.m.addressBytes:
		c.endFrame(errTooLong)
		c.b.After("burst", burstGap, func() {})
	case len(c.frame) == header+length+2:
		c.endFrame(c.handle(c.frame))
	}
}

// ReceiveGarbled takes a byte that was sent at another baud rate.
func (c *Camera) ReceiveGarbled() {
	c.endFrame(0)
	c.complain(errFraming)
}

func (c *Camera) complain(code byte) {
	if !c.b.Pending("burst") {
		c.reply(commandError, code, 0)
	}
	c.b.After("burst", burstGap, func() {})
}

// endFrame answers with the error code, if there is one, and awaits a new frame.
func (c *Camera) endFrame(code byte) {
	c.frame = nil
	c.b.Cancel("frame")
	if code != 0 {
		c.reply(commandError, code, 0)
	}
}

// handle runs a whole frame and returns an error code, or 0 if it has replied.
// A damaged frame is no violation: the line may be at fault.
func (c *Camera) handle(frame []byte) byte {
	end := len(frame) - 2
	command, write, data := frame[1], frame[2]&writeFlag != 0, frame[header:end]
	switch {
	case frame[end+1] != eof:
		return errNoEOF
	case frame[end] != sum(frame[1:end]) && c.b.Read(c.cpu, checksumOn) == 1:
		return errChecksum
	case c.b.Busy.Due(), c.b.Quiet() > c.b.Now:
		return errBusy
	case c.NextError != 0:
		code := c.NextError
		c.NextError = 0
		return code
	case command == c.m.command:
		return c.access(write, data)
	case command == commandDisplay && write:
		return c.display(data)
	case command == commandVoltage && c.m.lens && !write:
		return c.voltage(data)
	}
	return errCommand
}

func (c *Camera) reply(command byte, data ...byte) {
	frame := append([]byte{sof, command, byte(len(data) >> 8), byte(len(data))}, data...)
	c.b.Send(c.Baud(), append(frame, sum(frame[1:]), eof)...)
}

func (c *Camera) acknowledge(command byte, data []byte) {
	if c.b.Read(c.cpu, shortReply) == 1 {
		data = nil
	}
	c.reply(command, data...)
}

func sum(p []byte) (total byte) {
	for _, b := range p {
		total += b
	}
	return total
}
