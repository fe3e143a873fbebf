package ss11_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/ss11"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

const check = "04 08 01 09"

func TestFramesOfTheManual(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.sent()

	// Section 2.3.3: GGAIN is at CPUADRS 47, CPUDATA 2, and starts as 26.
	got, err := r.Read(t.Context(), []driver.Span{span("cat5", 3, 1), span("cat7", 13, 1), span("cat7", 16, 1)})
	r.ok(err)
	r.sent(check, check, "06 02 01 50 47 02", check, "06 02 01 50 AA 02", check, "06 02 01 50 68 02", check, "06 02 01 00 00 00")
	if got[0] != 0x26 {
		t.Errorf("GGAIN reads %X", got[0])
	}

	// Section 7.2.2: ASPRSTA to YGAIN.
	r.ok(r.Write(t.Context(), cells("cat3", 4, 0xA1, 0xD1, 0x01, 0x5A)))
	r.sent("05 02 01 00 00", "07 03 04 A1 D1 01 5A", "05 02 01 00 00")

	r.hold()
	r.ok(r.Commit(t.Context(), 0))
	r.sent("06 02 01 50 23 02", check, "06 02 01 00 00 00", "05 02 01 00 00", // the read-out of CPUEXT
		"06 02 01 00 02 00", "05 02 01 00 02", "04 02 01 01", "04 02 01 00", "05 02 01 00 02", "06 02 01 00 00 00", "05 02 01 00 00")
	r.ok(r.Close())
	r.sent()
}

func TestReadGivesEveryLiveByteAndChangesNothing(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.chip.Set(sim.Cell{Zone: "cat4", Address: 3}, 0x5C) // not stored
	spans := []driver.Span{
		span("cat1", 1, 7), span("cat2", 4, 20), span("cat3", 1, 19), span("cat4", 1, 14),
		span("cat5", 1, 14), span("cat6", 1, 21), span("cat7", 1, 16), span("cat9", 12, 9),
	}
	var want []uint16
	for _, s := range spans {
		for i := range s.Count {
			want = append(want, r.live(s.Zone, s.First+i))
		}
	}
	got, err := r.Read(t.Context(), spans)
	r.ok(errors.Join(err, r.Close()))
	if !slices.Equal(got, want) || r.chip.Writes() != 0 {
		t.Errorf("read %X with %d writes, want %X", got, r.chip.Writes(), want)
	}
	r.checkAtRest()
	costs := ss11.Costs(0, 0)
	near(t, r.port.Elapsed(), costs.Connect+time.Duration(len(want))*(costs.Read+costs.ReadCell))
}

func near(t *testing.T, got, want time.Duration) {
	t.Helper()
	if (got - want).Abs() > time.Millisecond {
		t.Errorf("took %v, but costs %v", got, want)
	}
}

func TestCommitStoresAndReloadRestores(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.hold()
	timed := func(cost time.Duration, do func() error) {
		start := r.port.Elapsed()
		r.ok(do())
		near(t, r.port.Elapsed()-start, cost)
	}
	timed(ss11.Costs(0, 0).Write, func() error { return r.Write(t.Context(), cells("cat4", 3, 0x11)) })
	timed(ss11.Costs(0, 0).Commit, func() error { return r.Commit(t.Context(), 0) })
	r.ok(r.Write(t.Context(), cells("cat4", 3, 0x22)))
	timed(ss11.Costs(0, 0).Reload, func() error {
		_, err := r.Command(t.Context(), &schema.Run{Command: "reload"})
		return err
	})
	if v := r.live("cat4", 3); v != 0x11 || r.commits() != 1 {
		t.Errorf("AESTAB is %X after %d commits", v, r.commits())
	}
	r.checkAtRest()
}

func TestMonitor(t *testing.T) {
	r := newRig(t, fault.Plan{})
	got, err := r.Command(t.Context(), &schema.Run{Command: "monitor"})
	r.ok(err)
	if got != "red 55, green 38, blue 57" { // section 8.7.7: 37h, 26h, 39h
		t.Errorf("got %q", got)
	}
	r.checkAtRest()
}

func TestCancellation(t *testing.T) {
	cancelAt := func(r *rig, f []byte) context.Context {
		ctx, cancel := context.WithCancel(t.Context())
		t.Cleanup(cancel)
		r.bus.alter = func(tx, rx []byte) []byte {
			if bytes.HasPrefix(tx, f) {
				cancel()
			}
			return rx
		}
		return ctx
	}
	r := newRig(t, fault.Plan{})
	_, err := r.Read(cancelAt(r, []byte{6, 2, 1, 0x50, 0x98, 2}), []driver.Span{span("cat3", 1, 19)})
	if !errors.Is(err, context.Canceled) || len(r.bus.frames) != 7 {
		t.Errorf("a read ended with %v after %q", err, r.bus.frames)
	}
	r.checkAtRest()

	r.hold()
	r.ok(r.Commit(cancelAt(r, []byte{4, 2, 1, 1}), 0))
	r.checkAtRest()
}

func TestBadLinesGetOnlyTheLinkCheck(t *testing.T) {
	constant := func(b byte) func(_, _ []byte) []byte {
		return func(_, _ []byte) []byte { return bytes.Repeat([]byte{b}, 16) }
	}
	for name, tc := range map[string]struct {
		alter func(tx, rx []byte) []byte
		want  error
	}{
		"floating": {constant(0xFF), driver.ErrSilent},
		"stuck":    {constant(0x00), driver.ErrSilent},
		"noise":    {constant(0x5A), driver.ErrGarbled},
		"damaged":  {constant(0xF1), driver.ErrGarbled},
		"looped":   {func(tx, _ []byte) []byte { return tx }, driver.ErrGarbled},
		"reversed": {nil, driver.ErrGarbled},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fault.Plan{})
			if r.bus.alter = tc.alter; tc.alter == nil {
				r.ok(r.chip.Configure("bit_order", "msb"))
			}
			err := r.Write(t.Context(), cells("cat4", 3, 1))
			r.ok(r.Close())
			if !errors.Is(err, tc.want) || errors.Is(err, driver.ErrUnconfirmed) || !strings.Contains(err.Error(), "order=") {
				t.Errorf("got %v, want %v", err, tc.want)
			}
			if frames := slices.Compact(r.bus.frames); !slices.Equal(frames, []string{check}) || r.port.Elapsed() > 7*time.Second {
				t.Errorf("sent %q in %v", frames, r.port.Elapsed())
			}
		})
	}
}

func TestBadRequestsSendNothing(t *testing.T) {
	r := newRig(t, fault.Plan{})
	stored := cells("cat4", 3, 1)
	stored.Stored = true
	for _, f := range []driver.Frame{
		stored, cells("cat2", 1, 1), cells("cat2", 3, 0, 0), cells("cat8", 1, 9), cells("cat4", 0, 1), cells("cat4", 3),
		cells("cat4", 3, 0x100), cells("cat1", 200, 0), cells("cat6", 1, make([]uint16, 13)...),
	} {
		if r.Write(t.Context(), f) == nil {
			t.Errorf("%+v was accepted", f)
		}
	}
	if _, err := r.Command(t.Context(), &schema.Run{Command: "reset"}); err == nil || r.Commit(t.Context(), 1) == nil {
		t.Error("an unknown command or bank was accepted")
	}
	r.ok(r.Close())
	r.sent()
}
