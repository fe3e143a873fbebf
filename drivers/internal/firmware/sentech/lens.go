package sentech

import (
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// pushTime is how long a one-push movement takes. The manual gives no figure.
const pushTime = 300 * time.Millisecond

// motor is a lens position and the bits that hand it to the camera.
type motor struct {
	name     string
	position board.Field
	modes    []board.Field
	push     *board.Field
}

var motors = []motor{
	{"zoom", zoom, []board.Field{zoomByPin}, nil},
	{"focus", focus, []board.Field{focusByPin, focusModeByPin, autoFocus}, &pushFocus},
	{"iris", iris, []board.Field{autoIris}, &pushIris},
}

// runLens follows a frame on the live CPU addresses first to last. A position
// under the camera's control moves as soon as the host has seen or set it.
func (c *Camera) runLens(first, last int) {
	set := func(f board.Field) bool { return c.b.Read(c.cpu, f) == 1 }
	for _, m := range motors {
		if m.position.Within(first, last) > 0 && slices.ContainsFunc(m.modes, set) {
			c.move(m.position)
		}
		if m.push != nil && set(*m.push) && !c.b.Pending(m.name) {
			c.b.After(m.name, pushTime, func() {
				c.b.Put(c.cpu, *m.push, 0)
				c.move(m.position)
			})
		}
	}
}

func (c *Camera) move(position board.Field) {
	if c.Still {
		return
	}
	low, high := position.Legal[0][0], position.Legal[0][1]
	now := c.b.Read(c.cpu, position)
	step := 1 + int(c.b.Noise(c.cpu.At(now))%16)
	c.b.Put(c.cpu, position, low+(max(now, low)-low+step)%(high-low+1))
}

// checkActions records a one-push bit that is stored, or that rides along with
// a write to something else.
func (c *Camera) checkActions(start board.Cell, values []byte, changes []board.Change) {
	address, mask := pushFocus.Parts[0].Address, pushFocus.Parts[0].Mask|pushIris.Parts[0].Mask
	i := address - start.Address
	if i < 0 || i >= len(values) || values[i]&mask == 0 {
		return
	}
	other := func(change board.Change) bool {
		return change.Parts[0].Address != address || change.Parts[0].Mask&mask == 0
	}
	if start.Stored {
		c.b.Violate("%v: a one-push action was stored", start.At(address))
	} else if slices.ContainsFunc(changes, other) {
		c.b.Violate("%v: a one-push action was fired by a neighbor's write", start.At(address))
	}
}

// voltage runs command A0, with the readings of the manual's two examples.
func (c *Camera) voltage(data []byte) byte {
	readings := map[byte]byte{0x06: 116, 0x07: 99}
	if len(data) != 1 || readings[data[0]] == 0 {
		c.b.Violate("command A0 has no terminal [% X]", data)
		return errCommand
	}
	c.reply(commandVoltage, data[0], readings[data[0]], 0)
	return 0
}
