package hitachi

import (
	"bytes"
	"encoding/hex"
	"fmt"
)

// Section 3, "Comms procedure", and the command table.
const (
	stx = 0x02
	etx = 0x03
	enq = 0x05
	ack = 0x06
	nak = 0x15

	statusLive  = 0x00
	statusStore = 0x01
	cameraID    = 0xFF
	readFlag    = 0x80 // in the area byte

	commandSize = 18
	replySize   = 10
)

// data is the three data bytes of a command or a reply.
type data [3]byte

func command(status, area, register byte, d data) []byte {
	return seal([]byte{status, cameraID, area, register, d[0], d[1], d[2]})
}

// seal frames text as hex digits, followed by the inverted sum from STX to ETX.
func seal(text []byte) []byte {
	frame := fmt.Appendf(make([]byte, 0, commandSize), "%c%X%c", stx, text, etx)
	var sum byte
	for _, b := range frame {
		sum += b
	}
	return fmt.Appendf(frame, "%02X", ^sum)
}

// findReply returns the data of the first undamaged reply in p.
func findReply(p []byte) (data, bool) {
	for ; len(p) >= replySize; p = p[1:] {
		if p[0] != stx {
			continue
		}
		var d data
		if _, err := hex.Decode(d[:], p[1:1+2*len(d)]); err == nil && bytes.HasPrefix(p, seal(d[:])) {
			return d, true
		}
	}
	return data{}, false
}

// findAnswer returns the reply to the read command just sent. One that comes
// before that command's ACK is the repeat of an earlier reply.
func findAnswer(p []byte) (data, bool) {
	_, rest, _ := bytes.Cut(p, []byte{ack})
	return findReply(rest)
}

func hasAnswer(p []byte) bool {
	_, ok := findAnswer(p)
	return ok
}

func hasReply(p []byte) bool {
	_, ok := findReply(p)
	return ok
}

func hasACK(p []byte) bool { return bytes.IndexByte(p, ack) >= 0 }

func hasVerdict(p []byte) bool { return hasACK(p) || bytes.IndexByte(p, nak) >= 0 }
