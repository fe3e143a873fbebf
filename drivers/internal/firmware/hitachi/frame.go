package hitachi

import (
	"encoding/hex"
	"fmt"
	"time"
)

// Section 3, "Comms procedure".
const (
	stx = 0x02
	etx = 0x03
	enq = 0x05
	ack = 0x06
	nak = 0x15

	commandSize    = 18
	receiveTimeout = time.Second
	replyInterval  = 3 * time.Second
	replyRepeats   = 3
)

// Receive implements board.Machine.
func (c *Camera) Receive(b byte) {
	switch inFrame := len(c.frame) > 0; {
	case b == stx:
		c.frame = []byte{stx}
	case inFrame && (b == enq || b == ack): // it spoils the frame and is lost with it
		c.frame = nil
	case inFrame:
		c.frame = append(c.frame, b)
	case b == ack:
		c.b.Cancel("reply")
	case b == enq && c.OneSession && (c.b.Pending("reply") || c.invited && c.b.Pending("session")):
	case b == enq && c.b.Busy.Due():
		c.invited, c.last = false, ""
		c.b.Send(baud, nak)
	case b == enq:
		c.invited = true
		c.b.After("session", receiveTimeout, func() {})
		c.b.Send(baud, ack)
	}
	if len(c.frame) == commandSize {
		c.handle(c.frame)
		c.frame = nil
	}
	if c.b.Cancel("frame"); len(c.frame) > 0 {
		c.b.After("frame", receiveTimeout, func() { c.frame = nil })
	}
}

// handle gives a damaged frame silence, and leaves the session open for its repeat.
func (c *Camera) handle(frame []byte) {
	digits := string(frame[1:15])
	text, err := hex.DecodeString(digits)
	switch {
	case err != nil || string(frame) != string(seal(digits)):
	case digits != fmt.Sprintf("%X", text):
		c.b.Violate("command %s is not in upper case", digits)
	case !c.invited && digits != c.last:
		c.b.Violate("command %s came without an acknowledged ENQ", digits)
	default:
		c.invited, c.last = false, digits
		c.run(text)
	}
}

// reply repeats itself until the host's ACK or the next reply, even through a
// new session: the worst case for a host, since a reply names no register.
func (c *Camera) reply(data [3]byte, repeats int) {
	c.b.Send(baud, seal(fmt.Sprintf("%X", data))...)
	if repeats > 0 {
		c.b.After("reply", replyInterval, func() { c.reply(data, repeats-1) })
	}
}

func seal(digits string) []byte {
	frame := append(append([]byte{stx}, digits...), etx)
	var sum byte
	for _, b := range frame {
		sum += b
	}
	return fmt.Appendf(frame, "%02X", ^sum)
}
