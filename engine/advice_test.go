package engine

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/sim"
)

// Each plan is made against a camera from the factory. Its values are those of the manuals.
func TestPlansWarnOfUnwiseDeclarations(t *testing.T) {
	const (
		pal       = `video { standard = "pal"; id_inverted = true };`
		palColor  = `color { burst_level = 19; red_gain = 24; blue_gain = 14 }`
		calibrate = `allow = ["calibration"];`
	)
	for _, c := range []struct {
		model, body, phrase string
		want                bool
	}{
		{"ss-11rm", `blemish { marker = true }`, "blemish.marker is true. Once it is stored", true},
		{"ss-11rm", `persist = false; blemish { marker = true }`, "Once it is stored", false},
		{"ss-11rm", `blemish { marker = false }`, "Once it is stored", false},
		{"ss-11rm", pal, "color.burst_level is 18 and video.standard is \"pal\". That is NTSC's burst level", true},
		{"ss-11rm", pal, "This changes video.standard. The chroma gains cannot be read", true},
		{"ss-11rm", pal + `color { red_gain = 47; blue_gain = 14 }`, "NTSC's chroma gains are 47 and 28", true},
		{"ss-11rm", pal + palColor, "NTSC", false},
		{"ss-11rm", `color { burst_level = 18; red_gain = 47 }`, "NTSC", false},
		{"ss-11rm", calibrate + `gain { min = 51 }`, "Color is then suppressed even at the lowest gain", true},
		{"ss-11rm", calibrate + `gain { min = 51 }`, "The aperture is then suppressed", true},
		{"ss-11rm", calibrate + `gain { min = 50 }`, "suppressed", false},
		{"ss-11rm", calibrate + `gain { min = 51 }; chroma_suppress { gain_start = 171 }; sharpness { gain_suppress_start = 171 }`, "suppressed", false},
		{"ss-11rm", `sensor { no_ir_filter = true }`, "This changes sensor.no_ir_filter. The automatic white balance", true},
		{"ss-11rm", `sensor { no_ir_filter = false }`, "pre-white balance", false},
		{"ss-11rm", `matrix { red_from_y = 33; blue_from_y = 44 }`, "This changes matrix.red_from_y and matrix.blue_from_y.", true},
		{"ss-11rm", `matrix { red_from_y = 45 }`, "pre-white balance", false},
		{"ss-11rm", calibrate + `matrix { red_from_y = 33 }; factory { warm_red = 60; warm_blue = 50 }`, "pre-white balance", false},
		{"ss-11rm", `sensor { size = "third_inch" }`, "no effect on a camera that has an EEPROM", true},
		{"ss-11rm", `persist = false; sensor { size = "third_inch" }`, "no effect", false},
		{"ss-11rm", `white_balance { speed = 0; red_offset = 3 }`, "white_balance.red_offset has no effect", true},
		{"ss-11rm", `white_balance { blue_offset = 3 }`, "no effect", false},
		{"ss-11rm", `exposure { mechanical_iris = true; min_time = "1/500s" }`, "exposure.min_time has no effect", true},
		{"ss-11rm", `exposure { min_time = "1/500s" }`, "no effect", false},
		{"ss-11rm", `window { left = 11 }`, "window.left is 11 and window.width is 5. The center window runs past the right edge", true},
		{"ss-11rm", `window { height = 12 }`, "past the lower edge", true},
		{"ss-11rm", `window { left = 10; height = 11 }`, "runs past", false},
		{"dxc-990", `persist = false; sharpness { level = "off"; frequency = "low" }`, "sharpness.frequency has no effect", true},
		{"dxc-990", `persist = false; sharpness { level = 0; frequency = "low" }`, "no effect", false},
		{"stc-hd133dv", `exposure { max_time = "1/120s" }`, `exposure.middle_time is "1/60s" and exposure.max_time is "1/120s". The automatic shutter`, true},
		{"stc-hd133dv", `bank "3" { exposure { min_time = "1/240s"; middle_time = "1/480s" } }`, `"1/60s" in bank 3. The automatic shutter`, true},
		{"stc-hd133dv", `exposure { middle_time = "1/120s"; max_time = "1/120s" }`, "middle time", false},
	} {
		plan := newBench(t, c.model).plan(c.body)
		if got := strings.Contains(strings.Join(plan.Warnings, "\n"), c.phrase); got != c.want || plan.Err != nil {
			t.Errorf("%s: warnings %q and error %v; want %q: %v", c.body, plan.Warnings, plan.Err, c.phrase, c.want)
		}
	}
}

func TestWarningAboutAChangeEndsWithIt(t *testing.T) {
	const body = `sensor { no_ir_filter = true }`
	b := newBench(t, "ss-11rm")
	warns := func(c CameraPlan) bool {
		return slices.ContainsFunc(c.Warnings, func(w string) bool { return strings.Contains(w, "pre-white balance") })
	}
	if audit := b.Audit(t.Context(), b.load(body)).Cameras[0]; warns(audit) || len(audit.Changes) == 0 {
		t.Errorf("an audit changes nothing, but gives %+v", audit)
	}
	if !warns(b.apply(body)) || warns(b.plan(body)) {
		t.Error("the apply must warn, and the next plan must not")
	}
}

// The note at EB3 in the DXC-990's manual gives the order: ATW, the area and window, AWB.
func TestManualWhiteBalanceAreaBehindAnAdapter(t *testing.T) {
	const (
		body = `unit = "7"; preset { active = "a" }; white_balance { mode = "one_push"; area = "manual"; speed = "mid"; red = 50 };
			white_balance_window { left = 20; top = 20; bottom = 60; right = `
		window = "EB39 8900 8A14 8B14 8C3C 8D3C"
	)
	b := newBench(t, "dxc-990")
	if b.apply(body + "60 }"); strings.Contains(b.commands(), "EA31") {
		t.Errorf("a camera without an adapter was sent %s", b.commands())
	}

	b = newBench(t, "dxc-990")
	b.port += "?adapter=cma-d3"
	wantWarning(t, b.apply(body+"60 }"), `white_balance.mode is "auto" for a moment`)
	if got := b.commands(); !strings.Contains(got, "EF00 EA31 "+window+" EA30 A0B2 EBFB") {
		t.Errorf("sent %s", got)
	}
	if b.apply(body + "60 }"); strings.Contains(b.commands(), "EA3") {
		t.Errorf("with nothing to change, it sent %s", b.commands())
	}
	b.apply(body + "61 }") // the mode is on record, but must be sent again
	b.powerCycle()
	for address, want := range map[int]uint16{0xEA3: 0, 0xEB3: 9, 0xA0: 0xB2, 0x890C: 61} {
		b.wantCell(sim.Cell{Zone: "command", Address: address}, 0xFF, want)
	}

	b.apply(`persist = false; white_balance { mode = "one_push"; area = "normal"; speed = "fast" }`)
	if got := b.commands(); !strings.Contains(got, "EA31 EB32 EA30 STOP") {
		t.Errorf("without persist it sent %s", got)
	}
	wantError(t, b.tryApply(`persist = false; white_balance { area = "manual"; speed = "fast" }`).Err, "white_balance.mode")
}

func TestChangesAreSpelledAsTypedOnlyForPeople(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`exposure { time = "1/250s" }`)
	change := b.plan(`exposure { time = "1/500s" }`).Changes[0]
	if typed := change.AsTyped(); typed.From.String() != "1/250s" || typed.To.String() != "1/500s" {
		t.Errorf("as typed: %s -> %s", typed.From, typed.To)
	}
	if text := string(must(json.Marshal(change))); !strings.Contains(text, `"from":"3.99ms","to":"2ms"`) {
		t.Errorf("JSON: %s", text)
	}
}
