package dxc_test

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

// apply does what the engine does, and checks each answer against the camera.
func (r *rig) apply() error {
	ctx := r.t.Context()
	store := func(do func() error) (err error) {
		for range 3 {
			before := r.stores()
			err = do()
			unconfirmed := errors.Is(err, driver.ErrUnconfirmed)
			if n := r.stores() - before; n > 1 || n == 1 && err != nil && !unconfirmed {
				r.t.Errorf("with faults %v: %d stores, and %v", r.faults.Injected(), n, err)
			}
			if !unconfirmed || errors.Is(err, link.ErrPort) {
				break
			}
		}
		return err
	}
	if err := store(func() error { return r.write(0xEF0, 1) }); err != nil {
		return err
	}
	// Section 3-2-2 refuses these paints in AWB mode, and that must not spill over.
	if err := r.write(0xA0, 0xFF); !errors.Is(err, driver.ErrRefused) {
		return errors.Join(err, errors.New("no refusal"))
	}
	for _, f := range []driver.Frame{
		cells(0xE2, 12), cells(0xE3, 0x28, 5), cells(0x891A, 8, 10, 109, 174), cells(0xEC6A, 1), cells(0x892A, 50, 70),
	} {
		if err := r.Write(ctx, f); err != nil {
			return err
		}
		for i, want := range f.Values {
			if got := r.live(f.First + i); got != want {
				r.t.Errorf("with faults %v: %+v was confirmed, but the camera has %X", r.faults.Injected(), f, got)
			}
		}
	}
	return store(func() error { return r.Commit(ctx, 1) })
}

func TestEachFaultAtEachExchange(t *testing.T) {
	for _, adapter := range []string{"adapter=none", "adapter=cma-d3"} {
		clean := newRig(t, fault.Plan{}, adapter)
		clean.ok(errors.Join(clean.apply(), clean.Close()))
		for at := range clean.faults.Exchanges() {
			for _, kind := range fault.Kinds() {
				for seed := range uint64(4) {
					survive(newRig(t, fault.Plan{Seed: seed + uint64(4*at), At: map[int]fault.Kind{at: kind}}, adapter), kind)
				}
			}
		}
	}
}

func survive(r *rig, kind fault.Kind) {
	err := r.apply()
	closeErr := r.Close()
	if kind == fault.Unplugged {
		wantError(r.t, errors.Join(err, closeErr), link.ErrPort)
		return
	}
	r.ok(closeErr)
	if kind == fault.ReplyCorrupted && err != nil {
		wantError(r.t, err, driver.ErrGarbled, "may have executed")
	} else if r.ok(err); r.stores() < 2 {
		r.t.Errorf("with faults %v: only %d stores", r.faults.Injected(), r.stores())
	}
	// Only a camera in normal mode greets.
	r.connect()
	if !r.Greets(r.port.Now()) {
		r.t.Errorf("with faults %v: the camera is not back in its normal mode", r.faults.Injected())
	}
}

func TestReplies(t *testing.T) {
	gain, file := cells(0xE2, 0x18), cells(0xEF0, 1)
	all, target, color := cells(0xEC6A, 0), cells(0xEC6A, 1), cells(0x892A, 60, 90)
	for name, tc := range map[string]struct {
		frame   driver.Frame
		replies []string
		sent    string
		want    error
	}{
		"stray OKAY":           {gain, []string{"OKAY E218"}, "E218", nil},
		"stray echo":           {gain, []string{"A280 E218"}, "E218", nil},
		"damaged echo":         {gain, []string{"E2!8", "E218"}, "E218 E218", nil},
		"no echo":              {gain, nil, "E218 E218 E218 E218", driver.ErrUnconfirmed},
		"late CERR":            {gain, []string{"", "CERR E218", "E218"}, "E218 E218 E218", nil},
		"file select":          {file, nil, "EF01", driver.ErrUnconfirmed},
		"already all":          {all, []string{"MERR"}, "EC6B", nil},
		"already all, adapter": {all, []string{"ECEE"}, "EC6B", nil},
		"already target":       {target, []string{"MERR", "EC6B", "EC6A"}, "EC6A EC6B EC6A", nil},
		"target's echo lost":   {target, []string{"MERR", "EC6B", "", "MERR", "EC6B", "EC6A"}, "EC6A EC6B EC6A EC6A EC6B EC6A", nil},
		"color not started":    {color, []string{"MERR"}, "8921", driver.ErrRefused},
		"color canceled":       {color, []string{"8921", "DERR", "8C00"}, "8921 8A3C 8C00", driver.ErrRefused},
		"color's end lost": {
			color, []string{"8921", "8A3C", "8B5A", "", "8921", "8A3C", "8B5A", "8D00"}, "8921 8A3C 8B5A 8D00 8921 8A3C 8B5A 8D00", nil,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := scripted(t, tc.replies...)
			wantError(t, r.Write(t.Context(), tc.frame), tc.want)
			r.sent(tc.sent)
		})
	}
}

func TestBarredTargetIsRefused(t *testing.T) {
	r := scripted(t, slices.Repeat([]string{"ECEE"}, 40)...)
	wantError(t, r.write(0xEC6A, 1), driver.ErrRefused, "ECEE")
	if took := r.line.Now().Sub(time.Time{}); took > time.Second {
		t.Errorf("refusals that came at once took %v", took)
	}
}

// On a line that echoes, each command comes back just as the camera's confirmation would.
func TestOwnEchoIsNoConfirmation(t *testing.T) {
	for _, roundTrip := range []time.Duration{0, 30, 60, 100, 500, 2000} {
		r := newRig(t, fault.Plan{})
		r.open(fault.Path{RoundTrip: roundTrip * time.Millisecond, Echo: true}.Stream(r.port))
		wantError(t, r.write(0xA0, 0xFF), driver.ErrRefused, "DERR")
		r.ok(errors.Join(r.apply(), r.Close()))
	}
}

func TestStaleRefusalIsNotTheNextCommands(t *testing.T) {
	r := scripted(t, "MERR", "MERR E218")
	r.ok(errors.Join(r.write(0xEC6A, 0), r.write(0xE2, 0x18)))
	r.sent("EC6B E218")
}

func TestAnotherCommandsEchoIsFinal(t *testing.T) {
	r := scripted(t, "E128", "E328", "E402", "OKAY")
	wantError(t, r.write(0xE3, 0x28, 2), driver.ErrGarbled, "E128", "may have executed")
	err := r.Commit(t.Context(), 0)
	if wantError(t, err, driver.ErrGarbled); errors.Is(err, driver.ErrUnconfirmed) {
		t.Error("a save that was not sent is called unconfirmed")
	}
	r.ok(r.Close())
	r.sent("E328 E328 E402 STOP")
}

func TestUnconfirmedStop(t *testing.T) {
	r := scripted(t)
	wantError(t, r.Close(), driver.ErrSilent, "STOP")
	r.sent("STOP STOP STOP STOP")
}

func TestBalanceRunsOnceUnderEachFault(t *testing.T) {
	for _, kind := range fault.Kinds() {
		for seed := range uint64(8) {
			r := newRig(t, fault.Plan{Seed: seed, At: map[int]fault.Kind{1: kind}})
			status, err := r.run("white_balance.one_push")
			switch kind {
			case fault.RequestLost, fault.Unplugged:
				wantError(t, err, driver.ErrUnconfirmed)
			default:
				if status != "C208" || err != nil {
					t.Errorf("%s gives %q, %v", kind, status, err)
				}
			}
			if kind != fault.RequestCorrupted && strings.Count(string(r.line.text), "C800") > 1 {
				t.Errorf("%s: sent %q", kind, r.line.text)
			}
		}
	}
}

func TestARestartAfterTheLastCommandIsReported(t *testing.T) {
	for _, restarts := range []bool{false, true} {
		r := newRig(t, fault.Plan{})
		_, err := r.run("white_balance.one_push")
		r.ok(err)
		if restarts {
			r.unit.PowerCycle()
		}
		r.port.Sleep(5 * time.Second)
		if err := r.Close(); errors.Is(err, driver.ErrRestarted) != restarts || !restarts && err != nil {
			t.Errorf("with a restart %t: %v", restarts, err)
		}
	}
}
