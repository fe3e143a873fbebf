package ss11

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/camform/camform/drivers/internal/driver"
)

// The frame format (section 7.2.2). No status is documented for a count of 16.
const (
	frameSize  = 16
	headerSize = 3
	maxData    = 15 - headerSize
)

// The control bytes are bytes 1 to 3 of CAT2: CPUCMD, CPUADRS, CPUDATA (section 2.3.1).
const (
	categoryCPU  = 2
	controlBytes = 3

	cmdNormal  = 0x00
	cmdExecute = 0x01
	cmdMonitor = 0x31
	cmdReadOut = 0x50

	modeReload = 1
	modeCommit = 2
)

// SOBYTE, in CAT8, chooses what the next frame clocks out (section 7.2.2).
const (
	categoryOutput = 8
	outputGains    = 5
	outputReadOut  = 9
)

// frame is the valid bytes of a transfer: count, category, byte number and data.
type frame []byte

var (
	// linkCheck changes no setting.
	linkCheck = output(outputReadOut)
	// normal is the control bytes at rest.
	normal = control(cmdNormal, 0, 0)
)

func newFrame(category, first byte, data ...byte) frame {
	return append(frame{byte(headerSize + len(data)), category, first}, data...)
}

// control sets the control bytes from CPUCMD on, so CPUADRS never changes under an old CPUCMD.
func control(data ...byte) frame { return newFrame(categoryCPU, 1, data...) }

func output(first byte) frame { return newFrame(categoryOutput, 1, first) }

func (f frame) count() byte { return f[0] }

func (f frame) padded() []byte { return append(slices.Clone(f), make([]byte, frameSize-len(f))...) }

// shortened returns the start of a frame of all control bytes, with a count that
// differs from the whole frame's and from next. It adds nothing to the whole
// frame, and so serves to fetch a status.
func (f frame) shortened(next byte) frame {
	if short := control(f[headerSize : headerSize+2]...); short.count() != next {
		return short
	}
	return control(f[headerSize])
}

// registerBases gives the read-out address of each category's byte 0 (section 11.1).
var registerBases = map[int]int{1: 0x28F, 2: 0x21F, 3: 0x296, 4: 0x236, 5: 0x244, 6: 0x252, 7: 0x268, 9: 0x2AA}

// readOut returns the frame that has a byte put into E2RDATA (section 2.3.3).
func readOut(category, number int) frame {
	register := registerBases[category] + number
	switch {
	case category == 7 && number == 13:
		register = 0x2AA
	case category == 7 && number == 16:
		register = 0x268
	}
	return control(cmdReadOut, byte(register), byte(register>>8))
}

// status is the first byte of a reply: the count of the frame before, or an error code.
type status byte

const (
	statusBadCount status = 0xF0
	statusOther    status = 0xF4
	// statusReversed is statusBadCount in the other bit order.
	statusReversed status = 0x0F
)

var errorCodes = [...]string{"wrong count of valid bytes", "unknown category", "unknown byte number", "overrun", "other error, or busy"}

// rejected reports whether the chip says that it did not take the frame.
func (s status) rejected() bool { return s >= statusBadCount && s <= statusOther }

// floating reports whether s is what a line reads that nothing drives.
func (s status) floating() bool { return s == 0x00 || s == 0xFF }

func (s status) String() string {
	if s.rejected() {
		return fmt.Sprintf("%02X (%s)", byte(s), errorCodes[s-statusBadCount])
	}
	return fmt.Sprintf("%02X", byte(s))
}

// reply is what a transfer brings back about the frame before it.
type reply struct {
	status status
	data   []byte
	// looped is set if the reply is the very frame that was sent.
	looped bool
	// taken is set if the status proves that the chip took the frame before.
	taken bool
}

func parseReply(tx, rx []byte) (reply, error) {
	if len(rx) != frameSize {
		return reply{}, driver.Errorf(driver.ErrGarbled, "the SPI adapter returned %d bytes for %d; reconnect it", len(rx), frameSize)
	}
	return reply{status: status(rx[0]), data: rx[1:], looped: bytes.Equal(tx, rx)}, nil
}

const linkAdvice = "check the wiring, then try the port's options order=msb, mode=0 to mode=3, or a slower clock="

// failure explains a reply that keeps coming in place of the status of what.
func (r reply) failure(what string) error {
	switch {
	case r.looped:
		return driver.Errorf(driver.ErrGarbled, "every frame comes back as it was sent, so SI is joined to SO; %s", linkAdvice)
	case r.status.floating():
		return driver.Errorf(driver.ErrSilent, "no SS-11RM answers %s: SO reads %v; see that the camera has power, %s", what, r.status, linkAdvice)
	case r.status.rejected():
		return driver.Errorf(driver.ErrRefused, "the SS-11RM rejects %s with status %v; %s", what, r.status, linkAdvice)
	case r.status == statusReversed:
		return driver.Errorf(driver.ErrGarbled, "the SS-11RM answers %s with status %v, which points to the wrong bit order; %s", what, r.status, linkAdvice)
	}
	return driver.Errorf(driver.ErrGarbled, "status %v does not confirm %s; %s", r.status, what, linkAdvice)
}
