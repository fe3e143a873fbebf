package ss11_test

import (
	"fmt"
	"testing"

	"github.com/camform/camform/drivers/internal/ss11"

	"github.com/google/go-cmp/cmp"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// tap records the valid bytes of each frame, and may replace its reply.
type tap struct {
	link.Bus
	frames []string
	alter  func(tx, rx []byte) []byte
}

func (b *tap) Transfer(tx []byte) ([]byte, error) {
	b.frames = append(b.frames, fmt.Sprintf("% X", tx[:tx[0]]))
	rx, err := b.Bus.Transfer(tx)
	if b.alter != nil {
		rx = b.alter(tx, rx)
	}
	return rx, err
}

// rig is a driver on a simulated chip, which must see no violation.
type rig struct {
	*ss11.Camera
	t      *testing.T
	chip   *sim.Camera
	port   *sim.Port
	bus    *tap
	faults *fault.Injector
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newRig(t *testing.T, plan fault.Plan) *rig {
	r := &rig{t: t, chip: must(sim.New("ss-11rm", 7)), faults: fault.New(plan)}
	r.connect()
	t.Cleanup(func() {
		if v := r.chip.Violations(); len(v) > 0 {
			t.Errorf("with faults %v: violations %q", r.faults.Injected(), v)
		}
	})
	return r
}

// connect starts a new host, without closing the one before.
func (r *rig) connect() {
	r.port = r.chip.Connect(false)
	r.bus = &tap{Bus: r.faults.Bus(must(link.Framed(r.port, link.Address{})))}
	r.Camera = ss11.Open(r.bus, driver.Options{Model: must(schema.Builtin("ss-11rm"))}).(*ss11.Camera)
}

func (r *rig) ok(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatalf("with faults %v: %v", r.faults.Injected(), err)
	}
}

// sent checks the frames since the last call.
func (r *rig) sent(want ...string) {
	r.t.Helper()
	if diff := cmp.Diff(want, r.bus.frames); diff != "" {
		r.t.Errorf("frames (-want +got):\n%s", diff)
	}
	r.bus.frames = nil
}

func (r *rig) live(zone string, address int) uint16 {
	return r.chip.Memory()[sim.Cell{Zone: zone, Address: address}]
}

func (r *rig) commits() int { return r.chip.Wear()[sim.Cell{Zone: "eeprom", Stored: true}] }

// hold sets CPUEXT, as the engine would, and takes the controller's values back from the EEPROM.
func (r *rig) hold() {
	r.t.Helper()
	r.ok(r.Write(r.t.Context(), cells("cat2", 4, r.live("cat2", 4)|1)))
	r.ok(r.Reload(r.t.Context()))
	r.bus.frames = nil
}

func (r *rig) checkAtRest() {
	r.t.Helper()
	for address := 1; address <= 3; address++ {
		if v := r.live("cat2", address); v != 0 {
			r.t.Errorf("with faults %v: CAT2 byte %d is left at %X", r.faults.Injected(), address, v)
		}
	}
}

func cells(zone string, first int, values ...uint16) driver.Frame {
	return driver.Frame{Area: schema.Area{Zone: zone}, First: first, Values: values}
}

func span(zone string, first, count int) driver.Span {
	return driver.Span{Area: schema.Area{Zone: zone}, First: first, Count: count}
}
