package ss11_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
)

// apply does what the engine does, and checks each answer against the chip.
func (r *rig) apply() error {
	ctx := r.t.Context()
	retried := func(do func() error) (err error) {
		for range 10 {
			if err = do(); !errors.Is(err, driver.ErrUnconfirmed) || errors.Is(err, link.ErrPort) {
				break
			}
		}
		return err
	}
	write := func(f driver.Frame) func() error {
		return func() error {
			err := r.Write(ctx, f)
			if got := r.live(f.Zone, f.First); err == nil && got != f.Values[0] {
				r.t.Errorf("with faults %v: %+v was confirmed, but the chip has %X", r.faults.Injected(), f, got)
			}
			return err
		}
	}
	read := func() error {
		got, err := r.Read(ctx, []driver.Span{span("cat4", 8, 2), span("cat5", 3, 1)})
		if err == nil && !slices.Equal(got, []uint16{0xCC, 0xFF, 0x26}) {
			r.t.Errorf("with faults %v: read %X", r.faults.Injected(), got)
		}
		return err
	}
	commit := func() error {
		before := r.commits()
		err := r.Commit(ctx, 0)
		if n := r.commits() - before; n > 1 || !errors.Is(err, driver.ErrUnconfirmed) && (n == 1) != (err == nil) {
			r.t.Errorf("with faults %v: %d commits, and %v", r.faults.Injected(), n, err)
		}
		return err
	}
	cpu := r.live("cat2", 4)
	for _, step := range []func() error{
		read, write(cells("cat2", 4, cpu|1)), func() error { return r.Reload(ctx) },
		write(cells("cat4", 3, 1)), write(cells("cat4", 4, 2, 3)), write(cells("cat4", 3, 4, 5, 6)),
		read, read, commit, write(cells("cat2", 4, cpu&^1)), read,
	} {
		if err := retried(step); err != nil {
			return err
		}
	}
	return r.Close()
}

func exchanges(t *testing.T) int {
	r := newRig(t, fault.Plan{})
	r.ok(r.apply())
	return r.faults.Exchanges()
}

func TestEachFaultAtEachExchange(t *testing.T) {
	for at := range exchanges(t) {
		for _, kind := range fault.BusKinds() {
			for seed := range uint64(3) {
				r := newRig(t, fault.Plan{Seed: seed, At: map[int]fault.Kind{at: kind}})
				err := r.apply()
				if kind == fault.Unplugged {
					if !errors.Is(err, link.ErrPort) {
						t.Errorf("unplugged at %d: %v", at, err)
					}
					continue
				}
				r.ok(err)
				r.checkAtRest()
			}
		}
	}
}

func TestBusyAtEachExchange(t *testing.T) {
	for at := range exchanges(t) {
		r := newRig(t, fault.Plan{})
		r.chip.Busy(at)
		r.ok(r.apply())
		r.checkAtRest()
	}
}

func TestManyFaults(t *testing.T) {
	for seed := range uint64(100) {
		r := newRig(t, fault.Plan{Seed: seed, Rate: 0.08})
		r.ok(r.apply())
		r.checkAtRest()
	}
}

// deaf makes the chip miss one frame while its reply still looks right.
type deaf struct {
	link.Bus
	at   int
	held []byte
}

func (b *deaf) Transfer(tx []byte) ([]byte, error) {
	if b.at--; b.at == -1 {
		return b.held, nil
	}
	b.held = append([]byte{tx[0]}, make([]byte, 16-1)...)
	return b.Bus.Transfer(tx)
}

func TestFrameMissedWithoutTrace(t *testing.T) {
	for at := 1; at < exchanges(t); at++ {
		r := newRig(t, fault.Plan{})
		bus := &deaf{Bus: r.bus.Bus, at: at}
		r.bus.Bus = bus
		// The made-up reply cannot know the output, so the link fails before it is used.
		r.bus.alter = func(_, rx []byte) []byte {
			if bus.at == -1 && len(r.bus.frames) > 1 && r.bus.frames[len(r.bus.frames)-2] == check {
				rx[0] = 0xFF
			}
			return rx
		}
		r.ok(r.apply())
		r.checkAtRest()
	}
}

func TestNextHostRepairsAKilledOne(t *testing.T) {
	for at := range exchanges(t) {
		r := newRig(t, fault.Plan{})
		killed := fault.New(fault.Plan{At: map[int]fault.Kind{at: fault.Unplugged}})
		r.SetBus(sleepless{killed.Bus(r.bus), killed})
		if err := r.apply(); !errors.Is(err, link.ErrPort) {
			t.Fatalf("killed at %d: %v", at, err)
		}
		before := r.commits()
		r.connect()
		r.ok(r.Probe(t.Context()))
		r.ok(r.Close())
		r.checkAtRest()
		if r.commits() != before {
			t.Errorf("killed at %d: the repair wrote the EEPROM", at)
		}
	}
}

// sleepless is the bus of a process that waits for nothing once it is dead.
type sleepless struct {
	link.Bus
	death *fault.Injector
}

func (b sleepless) Sleep(d time.Duration) {
	if len(b.death.Injected()) == 0 {
		b.Bus.Sleep(d)
	}
}

func TestRejectedWriteIsExplained(t *testing.T) {
	r := newRig(t, fault.Plan{})
	rejecting := false
	r.bus.alter = func(tx, rx []byte) []byte {
		if rejecting {
			rx[0] = 0xF2
		}
		rejecting = tx[1] == 4
		return rx
	}
	err := r.Write(t.Context(), cells("cat4", 3, 1))
	if !errors.Is(err, driver.ErrRefused) || errors.Is(err, driver.ErrUnconfirmed) || !strings.Contains(err.Error(), "F2 (unknown byte number)") {
		t.Errorf("got %v", err)
	}
}
