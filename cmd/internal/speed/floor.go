//go:build linux

package main

import (
	"math"
	"slices"
	"time"

	"github.com/camform/camform/schema"
)

// family is what the benchmark knows of a model.
type family struct {
	// floor is the least time of some work, by the frame formats of the manual.
	floor func(w work, roundTrip time.Duration) time.Duration
	link  string
	// pace is the least time from one of the host's bytes to the next, and waits are the
	// pauses that the protocol demands here and there, the shortest first.
	pace  time.Duration
	waits []time.Duration
	// lead is how long a camera on a pseudo-terminal runs before camform starts.
	lead time.Duration
	five values
}

type values map[string]schema.Value

var families = map[string]family{
	"stc-af56": {floor: sentech{baud: 9600, addressBytes: 1, maxWrite: 16}.floor, link: terminal, five: values{
		"exposure.time": schema.Text("1/250s"), "gain.fixed": schema.Text("12dB"), "white_balance.mode": schema.Text("auto"),
		"image.mirror": schema.Bool(false), "image.contrast": schema.Number(140),
	}},
	"stc-hd133dv": {floor: sentech{baud: 38400, addressBytes: 2, maxWrite: 32}.floor, link: terminal, five: values{
		"exposure.mode": schema.Text("fixed"), "exposure.time": schema.Text("1/240s"),
		"image.mirror": schema.Bool(false), "image.contrast": schema.Number(140), "image.pedestal": schema.Number(10),
	}},
	"kp-fd30": {floor: hitachiFloor, link: terminal, five: values{
		"exposure.mode": schema.Text("fixed"), "exposure.time": schema.Text("1/250s"), "gain.fixed": schema.Text("6dB"),
		"sharpness.level": schema.Number(140), "image.pedestal": schema.Number(100),
	}},
	"dxc-990": {floor: dxcFloor, link: terminal, lead: okayPeriod - okayWait, pace: serialTime(1, 9600) + dxcPause, five: values{
		"exposure.mode": schema.Text("fixed"), "exposure.time": schema.Text("1/125s"),
		"gain.mode": schema.Text("fixed"), "gain.fixed": schema.Text("6dB"), "image.pedestal": schema.Number(10),
	}},
	"ss-11rm": {floor: ss11Floor, link: busPirate, waits: []time.Duration{ss11Gap, ss11Reload, ss11Commit}, five: values{
		"sharpness.level": schema.Number(8), "white_balance.speed": schema.Number(4),
		"image.mirror": schema.Bool(true), "image.contrast": schema.Number(100), "image.pedestal": schema.Number(10),
	}},
}

// serialTime is how long some 8N1 bytes take.
func serialTime(bytes, baud int) time.Duration {
	return time.Duration(bytes) * 10 * time.Second / time.Duration(baud)
}

// framing is the price of covering cells by frames of adjacent ones.
type framing struct {
	perFrame, perCell time.Duration
	most              int
	// spans reports whether a frame may take along a cell that is not wanted.
	spans func(schema.Cell) bool
}

// least returns the lowest price of any frames that cover the cells.
func (f framing) least(wanted cells) (total time.Duration) {
	for area, addresses := range wanted.byArea() {
		best := make([]time.Duration, len(addresses)+1) // of the first n addresses
		for i, last := range addresses {
			best[i+1] = math.MaxInt64
			for first := last; first >= addresses[0] && last-first < f.most; first-- {
				if j, found := slices.BinarySearch(addresses, first); found {
					best[i+1] = min(best[i+1], best[j]+f.perFrame+f.perCell*time.Duration(last-first+1))
				} else if !f.spans(schema.Cell{Area: area, Address: first}) {
					break
				}
			}
		}
		total += best[len(addresses)]
	}
	return total
}

// rewritable holds for a live cell with a setting in it. A stored one would wear.
func (w work) rewritable(c schema.Cell) bool {
	return !c.Stored && len(w.model.Zone(c.Zone).At(c.Address)) > 0
}

// sentech has the frames of section III of its manuals.
type sentech struct{ baud, addressBytes, maxWrite int }

func (s sentech) floor(w work, roundTrip time.Duration) time.Duration {
	// Each way: SOF, command, two length bytes, slave, first and last address, checksum, EOF.
	exchange := roundTrip + serialTime(2*(7+2*s.addressBytes), s.baud)
	reads := framing{exchange, serialTime(1, s.baud), math.MaxInt, func(schema.Cell) bool { return true }}
	writes := framing{exchange, serialTime(2, s.baud), s.maxWrite, w.rewritable} // the reply echoes the data
	return reads.least(w.read) + writes.least(w.written) + reads.least(w.readBack())
}

// hitachiFloor has the sessions of section 3. One write is both live and stored.
func hitachiFloor(w work, roundTrip time.Duration) time.Duration {
	const (
		write = 1 + 1 + 18 + 1 // ENQ, ACK, command, ACK
		read  = write + 10 + 1 // then the reply, ACK
	)
	reads, writes := len(w.read)+len(w.readBack()), len(w.written)
	return serialTime(read*reads+write*writes, 9600) + 2*time.Duration(reads+writes)*roundTrip
}

// A DXC-990 must say OKAY before it is spoken to (section 2-4-2). Each run starts
// midway between two, and so has the mean wait.
const (
	okayPeriod = time.Second
	okayWait   = okayPeriod / 2
	dxcPause   = 2 * time.Millisecond
)

// dxcFloor has words of four characters and a CR, with 2 ms between the host's bytes (section 2-3).
func dxcFloor(w work, roundTrip time.Duration) time.Duration {
	commands := 3 // VERS, the save, STOP
	sequences := map[*schema.Sequence]bool{}
	for cell := range w.written {
		if s := w.model.Zone(cell.Zone).Sequence(cell.Address); s == nil {
			commands++
		} else if !sequences[s] {
			sequences[s] = true
			commands += max(1, len(s.Send))
		}
	}
	word := serialTime(5, 9600)
	return okayWait + word + roundTrip/2 + time.Duration(commands)*(2*word+4*dxcPause+roundTrip)
}

// The SS-11RM's gap between frames, and its waits for the EEPROM.
const (
	ss11Gap    = 20 * time.Millisecond
	ss11Reload = 100 * time.Millisecond
	ss11Commit = 5 * time.Second
)

// ss11Floor counts frames of 16 bytes at 30 kHz, 20 ms apart (sections 2.3 and 7.2.2).
// A frame's status comes back with the next, so it costs none of its own. Each takes a round
// trip, since only its reply shows that the gap to the next has begun.
func ss11Floor(w work, roundTrip time.Duration) time.Duration {
	frame := ss11Gap + 16*8*time.Second/30_000 + roundTrip
	const (
		check = 2 // the link check, and its status before anything else is sent
		pulse = 3 // CPUADRS, CPUCMD = 1, CPUCMD = 0
	)
	// Each byte takes its address and SOBYTE. One more frame clocks out the last and ends the read-out.
	readOut := func(bytes int) int { return 2*bytes + 1 }
	switchHold := 1 + readOut(1)
	writes := int(framing{1, 0, 12, w.rewritable}.least(w.written)) // at a price of 1 a frame
	frames := check + readOut(len(w.read)) + switchHold + writes + readOut(len(w.readBack())) + pulse + switchHold
	// The EEPROM is read back too: CPUEXT before and after the commit, a reload, and CPUEXT with the written bytes.
	frames += 2*readOut(1) + pulse + readOut(len(w.written)+1)
	waits := ss11Commit + ss11Reload - 2*ss11Gap
	if w.reload {
		frames += pulse + readOut(len(w.written)+1) // CPUEXT, and the bytes to write as they are now
		waits += ss11Reload - ss11Gap
	}
	return time.Duration(frames)*frame - ss11Gap + waits
}
