package hitachi

import (
	"fmt"

	"github.com/camform/camform/schema"
)

// lowFirstArea has its two-byte values low byte first; area 1 has them high byte first.
const lowFirstArea = 2

// register is one row of the command table, as far as the model describes it.
type register struct {
	area, number byte
	wide         bool // two bytes
	readable     bool
	liveOnly     bool
	action       bool
}

func locate(model *schema.Model, zone string, address int) (register, error) {
	z := model.Zone(zone)
	if z == nil || address > 0xFF || len(z.At(address)) == 0 {
		return register{}, fmt.Errorf("model %s has no register 0x%02X in zone %q", model.Name, address, zone)
	}
	r := register{area: byte(z.Live), number: byte(address)}
	for _, s := range z.At(address) {
		r.wide = r.wide || s.Mask(address) > 0xFF
		r.readable = r.readable || !s.WriteOnly && s.Run == nil
		r.liveOnly = r.liveOnly || s.LiveOnly
		r.action = r.action || s.Run != nil
	}
	return r, nil
}

// readCommand has status 01, as the table prints it for all that can be stored.
func (r register) readCommand() []byte {
	return command(status(!r.liveOnly), r.area|readFlag, r.number, data{})
}

func (r register) writeCommand(value uint16, store bool) []byte {
	d := data{byte(value), byte(value >> 8)}
	if r.highFirst() {
		d[0], d[1] = d[1], d[0]
	}
	return command(status(store), r.area, r.number, d)
}

func (r register) value(d data) uint16 {
	switch {
	case !r.wide:
		return uint16(d[0])
	case r.highFirst():
		return uint16(d[0])<<8 | uint16(d[1])
	}
	return uint16(d[1])<<8 | uint16(d[0])
}

func (r register) highFirst() bool { return r.wide && r.area != lowFirstArea }

func status(store bool) byte {
	if store {
		return statusStore
	}
	return statusLive
}
