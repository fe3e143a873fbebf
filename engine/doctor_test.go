package engine

import (
	"strings"
	"testing"

	"github.com/camform/camform/drivers/sim"
)

// wantDiagnosis checks the last check, or the named one if none failed.
func wantDiagnosis(t *testing.T, d Diagnosis, name string, outcome CheckOutcome, detail string) {
	t.Helper()
	for i, c := range d.Checks {
		if c.Name == name && c.Outcome == outcome && strings.Contains(c.Detail, detail) && (d.Healthy() || outcome == CheckFailed && i == len(d.Checks)-1) {
			return
		}
	}
	t.Errorf("want %s %s with %q, got %+v", name, outcome, detail, d.Checks)
}

func TestDiagnoseStopsAtTheFirstThingWrong(t *testing.T) {
	for _, c := range []struct {
		model, options, body, check string
		outcome                     CheckOutcome
		detail                      string
	}{
		{"kp-fd30", "echo=true", "", "echo", CheckFailed, "turn off the echo"},
		{"dxc-990", "echo=true&latency=50ms", "", "echo", CheckFailed, "turn off the echo"},
		{"stc-af56", "echo=true", "", "echo", CheckFailed, "turn off the echo"},
		{"ss-11rm", "echo=true", "", "echo", CheckFailed, "turn off the echo"},
		{"stc-af56", "latency=300ms", "", "latency", CheckWarning, "takes 300ms longer"},
		{"dxc-990", "latency=3s", "", "latency", CheckWarning, "took up to 3s"},
		{"stc-af56", "latency=6s", "", "latency", CheckFailed, `timeout = "7s"`},
		{"stc-af56", "latency=6s", `timeout = "7s"`, "latency", CheckWarning, "takes 6s longer"},
		{"kp-fd30", "latency=6s", "", "latency", CheckFailed, `timeout = "7s"`},
		{"dxc-990", "latency=8s", "", "latency", CheckFailed, "timeout = "},
		{"kp-fd30", "latency=1m", "", "answer", CheckFailed, "does not answer"},
		{"stc-hd133dv", "baud=9600", "baud = 38400", "baud", CheckFailed, "Write baud = 9600"},
		{"stc-hd133dv", "baud=9600", "", "baud", CheckWarning, "Write baud = 9600"},
		{"dxc-990", "baud=2400", "baud = 9600", "baud", CheckFailed, "Write baud = 2400"},
		{"dxc-990", "version=V2.0", "", "family", CheckFailed, "DXC-950"},
		{"ss-11rm", "bit_order=msb", "", "answer", CheckFailed, "order=msb"},
		{"kp-fd30", "", `unit = "A"`, "unit", CheckSkipped, "no certain fingerprint"},
	} {
		t.Run(c.model+"?"+c.options, func(t *testing.T) {
			b := newBench(t, c.model)
			b.port += "?" + c.options
			wantDiagnosis(t, b.Diagnose(t.Context(), b.load(c.body))[0], c.check, c.outcome, c.detail)
		})
	}
}

func TestDiagnoseFindsAnotherUnit(t *testing.T) {
	b := newBench(t, "kp-fd30")
	const body = `unit = "A"; image { pedestal = 100 }`
	b.apply(body)
	wantDiagnosis(t, b.Diagnose(t.Context(), b.load(body))[0], "unit", CheckPassed, "on record for unit A")
	b.port = "sim://spare"
	wantDiagnosis(t, b.Diagnose(t.Context(), b.load(body))[0], "unit", CheckFailed, "is not unit A")
}

func TestDiagnoseListsAnIllegalValue(t *testing.T) {
	b := newBench(t, "kp-fd30")
	b.set(sim.Cell{Zone: "area1", Address: 0x04}, 3) // the manual's white balance modes end at 2
	d := b.DiagnosePort(t.Context(), b.port)
	if wantDiagnosis(t, d, "values", CheckFailed, "calls 1 illegal"); len(d.Illegal) != 1 || d.Illegal[0].Setting != "white_balance.mode" {
		t.Errorf("the illegal values are %+v", d.Illegal)
	}
}
