package sentech

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
)

// Sections II and III of both manuals.
const (
	sof       = 0x02
	eof       = 0x03
	writeFlag = 0x8000 // in the length word
	header    = 4      // SOF, command and length word
	overhead  = header + 2

	commandDisplay = 0x50
	commandVoltage = 0xA0
	commandError   = 0xFF
)

// frame is one message in either direction.
type frame struct {
	command byte
	write   bool
	data    []byte
}

func (f frame) encode() []byte {
	length := uint16(len(f.data))
	if f.write {
		length |= writeFlag
	}
	p := append(make([]byte, 0, overhead+len(f.data)), sof, f.command)
	p = append(binary.BigEndian.AppendUint16(p, length), f.data...)
	return append(p, checksum(p[1:]), eof)
}

func checksum(p []byte) (sum byte) {
	for _, b := range p {
		sum += b
	}
	return sum
}

// frames yields every whole and undamaged frame in p, whatever surrounds it.
func frames(p []byte) iter.Seq[frame] {
	return func(yield func(frame) bool) {
		for rest := p; len(rest) > 0; {
			f, ok := decode(rest)
			if !ok {
				rest = rest[1:]
				continue
			}
			if !yield(f) {
				return
			}
			rest = rest[overhead+len(f.data):]
		}
	}
}

// decode returns the frame that p starts with.
func decode(p []byte) (frame, bool) {
	if len(p) < overhead || p[0] != sof {
		return frame{}, false
	}
	length := binary.BigEndian.Uint16(p[2:])
	end := header + int(length&^writeFlag)
	if end+2 > len(p) || p[end+1] != eof || p[end] != checksum(p[1:end]) {
		return frame{}, false
	}
	return frame{p[1], length&writeFlag != 0, p[header:end]}, true
}

// request is a frame to send, and the shape of its answer.
type request struct {
	frame
	// head is the start of the data, which the answer repeats: all that ties the two together.
	head []byte
	// size is the number of data bytes in the answer, in its long form.
	size int
}

func (r request) key() string { return string(r.command) + string(r.head) }

// answeredBy reports whether f is the answer. A write gets its echo or, if the
// camera is set to short replies, no data (HD133 uCOM 00F).
func (r request) answeredBy(f frame) bool {
	switch {
	case f.command != r.command || f.write:
		return false
	case r.write:
		return len(f.data) == 0 || bytes.Equal(f.data, r.data)
	}
	return len(f.data) == r.size && bytes.HasPrefix(f.data, r.head)
}

// errorCode is the first data byte of an error frame.
type errorCode byte

const (
	codeNoSOF   errorCode = 0x01
	codeCommand errorCode = 0x04
	codeBusy    errorCode = 0x05
	codeI2C     errorCode = 0x10
)

// errorWords is the error code list of section III.
var errorWords = map[errorCode]string{
	codeNoSOF:   "the frame's start byte is missing",
	0x02:        "the frame's end byte is missing",
	0x03:        "the checksum is wrong",
	codeCommand: "the command is unknown",
	codeBusy:    "it is still busy with earlier data",
	0x06:        "it timed out inside a frame",
	0x08:        "its receiver was overrun",
	0x09:        "a byte had a framing error",
	0x0A:        "a byte had a parity error",
	0x0B:        "the frame is too long",
	codeI2C:     "its internal I2C bus failed",
}

func (c errorCode) Error() string {
	words, ok := errorWords[c]
	if !ok {
		words = "undocumented"
	}
	return fmt.Sprintf("error %02X (%s)", byte(c), words)
}

// dropsFrame reports whether the code proves that the frame was not run. A
// missing SOF may be about noise before it, and the I2C bus can fail halfway.
func (c errorCode) dropsFrame() bool {
	_, known := errorWords[c]
	return known && c != codeNoSOF && c != codeI2C
}
