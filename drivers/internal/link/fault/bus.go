package fault

import (
	"bytes"

	"github.com/camform/camform/drivers/internal/link"
)

// Bus wraps b. An exchange is one Transfer.
//
// With RequestLost the camera sees no frame and the reply is all 00 or all FF,
// by the seed. With ReplyLost it sees the frame, and the reply is the same.
// ReplyCorrupted flips a bit of the first byte, the status.
//
// A bus has no checksum, so no driver could notice a flipped bit in a request or
// in a reply's data, and none is injected. Nor can a reply that the host clocks
// be late, repeated, cut or preceded by stray bytes.
func (in *Injector) Bus(b link.Bus) link.Bus { return bus{b, in} }

type bus struct {
	link.Bus
	in *Injector
}

func (b bus) Transfer(tx []byte) ([]byte, error) {
	if err := b.in.unplugged(); err != nil {
		return nil, err
	}
	kind := b.in.begin(BusKinds())
	if kind == "" || len(tx) == 0 {
		return b.Bus.Transfer(tx)
	}
	b.in.record(kind)
	if kind == Unplugged {
		return nil, b.in.unplugged()
	}
	if kind != RequestLost {
		rx, err := b.Bus.Transfer(tx)
		if err != nil {
			return nil, err
		}
		if kind == ReplyCorrupted {
			return b.in.flip(rx, 1), nil
		}
	}
	return bytes.Repeat([]byte{0xFF * byte(b.in.rand.IntN(2))}, len(tx)), nil
}
