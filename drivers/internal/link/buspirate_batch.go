package link

import (
	"slices"

	"periph.io/x/conn/v3/physic"
)

// batch is bytes for a Bus Pirate, which answers each with one byte: a command
// with a confirmation, and a byte of data with what the chip sent meanwhile.
type batch struct {
	bytes  []byte
	isData []bool
}

func (b *batch) command(codes ...byte) {
	b.bytes, b.isData = append(b.bytes, codes...), append(b.isData, make([]bool, len(codes))...)
}

func (b *batch) bulk(data []byte) {
	b.command(pirateBulk + byte(len(data)-1))
	b.bytes, b.isData = append(b.bytes, data...), append(b.isData, slices.Repeat([]bool{true}, len(data))...)
}

// answers returns the chip's bytes in a reply, if every confirmation is in its place.
func (b *batch) answers(reply []byte) (data []byte, ok bool) {
	for i, answer := range reply {
		if b.isData[i] {
			data = append(data, answer)
		} else if answer != pirateOK {
			return nil, false
		}
	}
	return data, true
}

// frameBatch returns the commands that clock out tx under one chip select. The
// data goes in short runs, so that a stray byte puts several confirmations out of place.
//
// At 30 kHz a byte takes three times as long on the bus as on the serial line, and a
// Bus Pirate v3 buffers only four. So each is followed by two commands that change
// nothing. Unlike a pause, they keep their length on the way through a network.
func frameBatch(tx []byte, clock physic.Frequency) batch {
	size, filler := 4, []byte(nil)
	if clock/8 < pirateBaud*physic.Hertz/10 {
		size, filler = 1, []byte{pirateStayLow, pirateStayLow}
	}
	var b batch
	b.command(pirateSelect)
	for first := 0; first < len(tx); first += size {
		if first > 0 {
			b.command(filler...)
		}
		b.bulk(tx[first:min(first+size, len(tx))])
	}
	b.command(pirateDeselect)
	return b
}
