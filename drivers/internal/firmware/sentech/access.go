package sentech

import (
	"slices"

	"github.com/camform/camform/drivers/internal/firmware/board"
)

// access runs command 49 or 4A.
func (c *Camera) access(write bool, data []byte) byte {
	n := 1 + 2*c.m.addressBytes
	if len(data) < n {
		c.b.Violate("a frame with %d data bytes has no address range", len(data))
		return errCommand
	}
	first, last := bigEndian(data[1:1+c.m.addressBytes]), bigEndian(data[1+c.m.addressBytes:n])
	values, want := data[n:], 0
	if write {
		want = last - first + 1
		c.b.Writes++
	}
	zone, known := c.slave(data[0])
	switch {
	case !known:
		c.b.Violate("there is no slave 0x%02X", data[0])
		return errI2C
	case first > last || last >= c.m.readable || len(values) != want:
		c.b.Violate("addresses 0x%02X to 0x%02X with %d values make no frame", first, last, len(values))
		return errCommand
	case len(values) > c.m.maxWrite:
		c.b.Violate("a write of %d bytes passes the limit of %d", len(values), c.m.maxWrite)
		return errTooLong
	case write:
		c.acknowledge(c.m.command, data) // before the write can change the link
		c.write(zone.At(first), values)
	default:
		c.reply(c.m.command, slices.Concat(data, c.read(zone.At(first), last))...)
	}
	if c.m.lens && zone == c.cpu {
		c.runLens(first, last)
	}
	return 0
}

func bigEndian(p []byte) (n int) {
	for _, b := range p {
		n = n<<8 | int(b)
	}
	return n
}

func (c *Camera) slave(address byte) (zone board.Cell, known bool) {
	switch address {
	case c.m.liveCPU:
		return c.cpu, true
	case c.m.storedCPU:
		return c.cpu.In(0), true
	case c.m.liveDSP:
		return dsp, true
	case c.m.activeBank:
		return dsp.In(c.bank()), true
	}
	bank := int(address) - firstBank
	return dsp.In(bank), 0 <= bank && bank < c.m.banks
}

func (c *Camera) read(start board.Cell, last int) []byte {
	c.b.Settle(start, last)
	var values []byte
	for address := start.Address; address <= last; address++ {
		values = append(values, byte(c.b.Get(start.At(address))))
	}
	return values
}

func (c *Camera) write(start board.Cell, values []byte) {
	layout := c.m.cpu
	if start.Zone == dsp.Zone {
		layout = c.m.dsp
	}
	changes := c.b.Inspect(layout, start, values)
	if c.m.lens && start.Zone == c.cpu.Zone {
		c.checkActions(start, values, changes)
	}
	ignored := c.b.Ignore.Due()
	c.b.CheckChanges(start, changes, ignored)
	if ignored {
		return
	}
	selected := c.b.Read(c.cpu, c.m.selector)
	for i, v := range values {
		cell := start.At(start.Address + i)
		c.b.Set(cell, uint16(v))
		if cell.Stored {
			c.b.Wear[cell]++
		}
	}
	if c.b.Read(c.cpu, c.m.selector) != selected {
		c.load(dsp, c.bank())
	}
}
