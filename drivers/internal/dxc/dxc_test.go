package dxc_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/dxc"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
)

func TestCommandsOfTheManual(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.sent("")
	r.ok(r.Probe(t.Context()))
	r.sent("VERS")
	for _, tc := range []struct {
		frame driver.Frame
		want  string
	}{
		{cells(0xEF0, 1), "EF01"},
		{cells(0xE2, 0x1E), "E21E"},
		{cells(0xA5, 0x01), "A501"},
		{cells(0xEA3, 5), "EA35"},
		{cells(0x530, 1), "SW3M"},
		{cells(0xEB8, 2), "EB82"},
		{cells(0xEC6A, 1), "EC6A"},
		{cells(0xEC6C, 0), "EC6D"},
		{cells(0xE3, 0x28, 0x0B), "E328 E40B"},
		{cells(0x891A, 8, 10, 109, 174), "8910 8A08 8B0A 8C6D 8DAE"},
		{cells(0x892A, 60, 90), "8921 8A3C 8B5A 8D00"},
	} {
		start := r.port.Elapsed()
		r.ok(r.Write(t.Context(), tc.frame))
		r.sent(tc.want)
		n, cost := dxc.Costs(9600, 0).Sequence(tc.frame)
		if took := r.port.Elapsed() - start; n != len(strings.Fields(tc.want)) || (took-cost).Abs() > time.Millisecond/10 {
			t.Errorf("%s took %v, but costs %d commands and %v", tc.want, took, n, cost)
		}
	}
	r.ok(errors.Join(r.Commit(t.Context(), 0), r.Commit(t.Context(), 1), r.Close()))
	r.sent("EBFB EBFA STOP")
}

func TestEveryBaudRate(t *testing.T) {
	for _, baud := range []int{1200, 2400, 4800, 9600, 19200} {
		r := newRig(t, fault.Plan{}, fmt.Sprint("baud=", baud))
		r.ok(r.Probe(t.Context()))
		start := r.port.Elapsed()
		r.ok(errors.Join(r.write(0xE2, 12), r.Commit(t.Context(), 0), r.Close()))
		costs := dxc.Costs(baud, 0)
		if took := r.port.Elapsed() - start; r.Baud() != baud || (took-costs.Commit-2*costs.Write).Abs() > time.Millisecond {
			t.Errorf("at %d baud: found %d, and took %v", baud, r.Baud(), took)
		}
		if got := r.unit.Memory()[sim.Cell{Zone: "command", Stored: true, Address: 0xE2}]; got != 12 {
			t.Errorf("at %d baud: file A has the gain %d", baud, got)
		}
	}
}

func TestOtherModelsGetNoCommand(t *testing.T) {
	for version, name := range map[string]string{"V1.0": "DXC-930", "V2.0": "DXC-950", "V5.0": "DXC-390"} {
		r := newRig(t, fault.Plan{}, "version="+version)
		wantError(t, r.write(0xE2, 0), driver.ErrWrongModel, name)
		r.ok(r.Close())
		r.sent("VERS VERS STOP")
	}
}

func wantError(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got %v, want %v", err, kind)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

func TestDeadAndNoisyPorts(t *testing.T) {
	for endless, kind := range map[string]error{"": driver.ErrSilent, "\x02?\r": driver.ErrGarbled, "\xFF": driver.ErrGarbled} {
		r, line := &rig{t: t}, &script{endless: endless}
		r.open(line)
		wantError(t, r.write(0xE2, 0), kind, "baud")
		r.ok(r.Close())
		r.sent(strings.TrimSpace(strings.Repeat("VERS VERS STOP ", 5)))
		if took := line.now.Sub(time.Time{}); took > 11*time.Second {
			t.Errorf("%q took %v", endless, took)
		}
	}
}

func TestCameraLeftInExternalMode(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.ok(r.Probe(t.Context()))
	r.ok(r.port.Send([]byte("E"))) // the host dies inside a command
	r.connect()
	r.ok(errors.Join(r.write(0xE2, 3), r.Close()))
	r.sent("VERS VERS 8921 8C00 E203 STOP")
}

func TestRefusalsNameTheSetting(t *testing.T) {
	r := newRig(t, fault.Plan{}, "adapter=cma-d3")
	wantError(t, r.write(0xA0, 0xFF), driver.ErrRefused, "white_balance.red", "DERR", "-100")
	wantError(t, r.write(0xEA8, 1), driver.ErrRefused, "output.video", "MERR", "CMA-D3")
	wantError(t, r.write(0xEB8, 3), driver.ErrRefused, "output.sync", "ECEE", "trigger.mode")
	wantError(t, r.write(0x890A, 8, 10, 109, 174), driver.ErrRefused, "white_balance_window.left", "ATW")
	wantError(t, r.write(0xEAC, 0), driver.ErrRefused, "EAC0", "CERR")
	r.ok(r.write(0xEA3, 3))
	_, err := r.run("white_balance.one_push")
	wantError(t, err, driver.ErrRefused, "white_balance.one_push", "MERR")
}

func TestActions(t *testing.T) {
	r := newRig(t, fault.Plan{}, "black_balance=C428")
	for action, want := range map[string]string{"white_balance.one_push": "C208", "image.black_balance": "C428", "file.load_strobe": ""} {
		if got, err := r.run(action); got != want || err != nil {
			t.Errorf("%s gives %q, %v; want %q", action, got, err, want)
		}
	}

	r = scripted(t, "C018", "C800")
	if got, err := r.run("white_balance.one_push"); got != "C018" || err != nil {
		t.Errorf("a status without an echo gives %q, %v", got, err)
	}
	_, err := r.run("white_balance.one_push")
	wantError(t, err, driver.ErrUnconfirmed, "no result")
	r.sent("C800 C800")
}

func TestCancellationWaitsForTheSequence(t *testing.T) {
	r := newRig(t, fault.Plan{})
	r.ok(r.Probe(t.Context()))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.line.onWord = cancel
	r.ok(r.Write(ctx, cells(0xE3, 0x28, 2)))
	wantError(t, r.Write(ctx, cells(0xE2, 0)), context.Canceled)
	r.ok(r.Close())
	r.sent("VERS E328 E402 STOP")
}

func TestBadRequestsSendNothing(t *testing.T) {
	r := newRig(t, fault.Plan{})
	stored := cells(0xE2, 0)
	stored.Stored = true
	for _, f := range []driver.Frame{
		stored, cells(0xE2), cells(0xE1, 0x80, 0), cells(0xE2, 0x100), cells(0xEA3, 0x10), cells(-1, 0), cells(0x1234, 0),
		cells(0xE3, 0), cells(0xE4, 0, 0), cells(0xE3, 0, 0x100), cells(0xEB8, 7),
	} {
		if r.Write(t.Context(), f) == nil {
			t.Errorf("%+v was accepted", f)
		}
	}
	if _, err := r.Read(t.Context(), nil); err == nil || r.Commit(t.Context(), 2) == nil {
		t.Error("a read or a third file was accepted")
	}
	r.ok(r.Close())
	r.sent("")
}
