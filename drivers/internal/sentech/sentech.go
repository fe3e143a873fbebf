// Package sentech drives Sentech cameras: those that reach their memory with
// command 49 (STC-AF56, STC-AF66) and those that use command 4A (STC-HD133DV).
package sentech

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/schema"
)

// family is what differs between the two protocols.
type family struct {
	command           byte
	addressBytes      int
	maxRead, maxWrite int
	textCommand       byte
	colors            bool // of on-screen text
}

var (
	family49 = family{command: 0x49, addressBytes: 1, maxRead: 0x100, maxWrite: 16, textCommand: 0xD0}
	family4A = family{command: 0x4A, addressBytes: 2, maxRead: 0x800, maxWrite: 32, textCommand: 0xC0, colors: true}
)

// attempts is how often a request is sent, where repeating it is safe.
const attempts = 4

// Open49 returns the driver of a camera that uses command 49. It sends nothing.
func Open49(s link.Stream, o driver.Options) driver.Driver { return family49.open(s, o) }

// Open4A returns the driver of a camera that uses command 4A. It sends nothing.
func Open4A(s link.Stream, o driver.Options) driver.Driver { return family4A.open(s, o) }

// Costs49 returns the limits and wire times of command 49.
func Costs49(baud int, roundTrip time.Duration) driver.Costs { return family49.costs(baud, roundTrip) }

// Costs4A returns the limits and wire times of command 4A.
func Costs4A(baud int, roundTrip time.Duration) driver.Costs { return family4A.costs(baud, roundTrip) }

// costs assumes that writes are echoed, as they are from the factory.
func (f family) costs(baud int, roundTrip time.Duration) driver.Costs {
	empty := roundTrip + driver.ByteTime(2*(overhead+1+2*f.addressBytes), baud)
	return driver.Costs{
		MaxRead: f.maxRead, MaxWrite: f.maxWrite,
		Read: empty, ReadCell: driver.ByteTime(1, baud),
		Write: empty, WriteCell: driver.ByteTime(2, baud),
		Sequence: func(screen driver.Frame) (int, time.Duration) {
			parts, _ := f.render(screen) // a screen that Write refuses takes no frame
			n := 0
			for _, data := range parts {
				n += 2 * (overhead + len(data))
			}
			return len(parts), driver.ByteTime(n, baud) + time.Duration(len(parts))*roundTrip
		},
	}
}

func (f family) head(slave byte, first, last int) []byte {
	if f.addressBytes == 1 {
		return []byte{slave, byte(first), byte(last)}
	}
	return []byte{slave, byte(first >> 8), byte(first), byte(last >> 8), byte(last)}
}

func (f family) readRequest(slave byte, first, last int) request {
	head := f.head(slave, first, last)
	return request{frame{f.command, false, head}, head, len(head) + last - first + 1}
}

func (f family) writeRequest(slave byte, first int, values []byte) request {
	head := f.head(slave, first, first+len(values)-1)
	return request{frame{f.command, true, slices.Concat(head, values)}, head, len(head) + len(values)}
}

type camera struct {
	family
	line  line
	model *schema.Model
	bauds []int
	// found is set once the camera has answered at the line's rate.
	found bool
	// doubtful is set while its only answer may be a late one, from the rate tried before.
	doubtful bool
	// answersDisplay and displaySilences are what command 50 has met so far.
	answersDisplay  bool
	displaySilences int
}

func (f family) open(s link.Stream, o driver.Options) *camera {
	bauds := o.Bauds
	if len(bauds) == 0 {
		bauds = o.Model.Bauds
	}
	return &camera{family: f, model: o.Model, bauds: bauds, line: line{
		Stream: s, baud: bauds[0], timeout: o.Timeout, meter: cmp.Or(o.Meter, new(link.Meter)), echoes: map[string]bool{},
	}}
}

func (c *camera) Baud() int { return c.line.baud }

func (c *camera) Close() error { return c.line.Close() }

// Probe asks again after an answer that may be a late one, so that Baud is the camera's own rate.
func (c *camera) Probe(ctx context.Context) error {
	for try := 0; (!c.found || c.doubtful && c.line.spare) && try < attempts; try++ {
		if err := c.ping(ctx); err != nil {
			return err
		}
	}
	return nil
}

// getInStep makes sure that no reply is on its way. A write needs that, because
// neither a short reply nor an error says which frame it answers.
func (c *camera) getInStep(ctx context.Context) error {
	for try := 0; !c.found || c.line.spare; try++ {
		if try == attempts {
			return driver.Errorf(driver.ErrGarbled, "the link keeps losing or delaying replies, so nothing more is written; check the cable and the network")
		}
		if err := c.ping(ctx); err != nil {
			return err
		}
	}
	return nil
}

// ping reads one cell. Its answer also shows that no earlier reply is on its way.
func (c *camera) ping(ctx context.Context) error {
	i := slices.IndexFunc(c.model.Zones, func(z *schema.Zone) bool { return z.Name != displayZone })
	if i < 0 {
		return fmt.Errorf("model %s has no zone to read", c.model.Name)
	}
	for address := 0; ; address++ {
		r := c.readRequest(byte(c.model.Zones[i].Live), address, address)
		if !c.line.echoes[r.key()] || address == c.maxRead-1 {
			_, err := c.ask(ctx, r)
			return err
		}
	}
}

func (c *camera) Follow(ctx context.Context, baud int) error {
	c.bauds, c.found = slices.Compact([]int{baud, c.line.baud}), false
	return c.ping(ctx)
}

// locate returns the slave address of a run of cells, and the size of their zone.
func (c *camera) locate(area schema.Area, first, count, most int) (slave byte, size int, err error) {
	z := c.model.Zone(area.Zone)
	switch {
	case z == nil || z.Name == displayZone || area.Stored && (area.Bank < 0 || area.Bank >= len(z.Stored)):
		return 0, 0, fmt.Errorf("model %s has no memory for zone %q, bank %d", c.model.Name, area.Zone, area.Bank)
	case first < 0 || count < 1 || count > most || first+count > c.maxRead:
		return 0, 0, fmt.Errorf("%d cells from %s 0x%02X do not fit a frame of command %02X", count, z.Name, first, c.command)
	case area.Stored:
		return byte(z.Stored[area.Bank]), min(z.Size, c.maxRead), nil
	}
	return byte(z.Live), min(z.Size, c.maxRead), nil
}

func (c *camera) Read(ctx context.Context, spans []driver.Span) ([]uint16, error) {
	var cells []uint16
	for _, span := range spans {
		values, err := c.read(ctx, span)
		if err != nil {
			return nil, err
		}
		for _, v := range values {
			cells = append(cells, uint16(v))
		}
	}
	return cells, nil
}

// read fetches one span. The echo of a write looks exactly like the reply to a
// read of the same cells, so while one may still come the range is widened by a
// cell. That costs one byte, where waiting would prove nothing.
func (c *camera) read(ctx context.Context, span driver.Span) ([]byte, error) {
	slave, size, err := c.locate(span.Area, span.First, span.Count, c.maxRead)
	if err != nil {
		return nil, err
	}
	first, last := span.First, span.First+span.Count-1
	for c.line.echoes[c.readRequest(slave, first, last).key()] {
		switch {
		case last+1 < size:
			last++
		case first > 0:
			first--
		default:
			if err := c.ping(ctx); err != nil {
				return nil, err
			}
		}
	}
	values, err := c.ask(ctx, c.readRequest(slave, first, last))
	if err != nil {
		return nil, err
	}
	return values[span.First-first:][:span.Count], nil
}

func (c *camera) Write(ctx context.Context, f driver.Frame) error {
	if f.Zone == displayZone {
		return c.show(ctx, f)
	}
	slave, _, err := c.locate(f.Area, f.First, len(f.Values), c.maxWrite)
	if err != nil {
		return err
	}
	values := make([]byte, len(f.Values))
	for i, v := range f.Values {
		if values[i] = byte(v); v > 0xFF {
			return fmt.Errorf("0x%X does not fit the byte at %s 0x%02X", v, f.Zone, f.First+i)
		}
	}
	if err := c.getInStep(ctx); err != nil {
		return err
	}
	return c.put(ctx, c.writeRequest(slave, f.First, values))
}

// put sends a write, and repeats it only while the camera says that it dropped it.
func (c *camera) put(ctx context.Context, r request) (err error) {
	for range attempts {
		if _, err := c.prepare(ctx, true); err != nil {
			return err
		}
		if _, err = c.line.exchange(r); err == nil {
			return nil
		}
		if m := asMiss(err); m == nil || !m.dropped {
			return unconfirmed(err)
		}
	}
	return err
}

func unconfirmed(cause error) error { return fmt.Errorf("%w: %w", driver.ErrUnconfirmed, cause) }

func asMiss(err error) *miss {
	var m *miss
	errors.As(err, &m)
	return m
}

// Command reads the voltage at a control pin (AF56 section III, command A0).
func (c *camera) Command(ctx context.Context, run *schema.Run) (string, error) {
	words, _, err := c.Measure(ctx, run)
	return words, err
}

// Measure reads the voltage on one of an AF56's control pins.
func (c *camera) Measure(ctx context.Context, run *schema.Run) (string, []float64, error) {
	pin, ok := map[string]byte{"A0 06": 0x06, "A0 07": 0x07}[run.Command]
	if !ok || c.command != family49.command {
		return "", nil, fmt.Errorf("model %s has no command %q", c.model.Name, run.Command)
	}
	r := request{frame{commandVoltage, false, []byte{pin}}, []byte{pin}, 3}
	if !c.found || c.line.echoes[r.key()] {
		if err := c.ping(ctx); err != nil {
			return "", nil, err
		}
	}
	data, err := c.ask(ctx, r)
	if err != nil {
		return "", nil, err
	}
	const fullScale, fullVolts = 1023, 5.0
	reading := binary.LittleEndian.Uint16(data)
	volts := fullVolts * float64(reading) / fullScale
	return fmt.Sprintf("%.2f V (%d of %d)", volts, reading, fullScale), []float64{math.Round(volts*1e4) / 1e4}, nil
}
