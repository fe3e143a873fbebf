package config_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestDeclaredValuesAloneGiveWarnings(t *testing.T) {
	const (
		autoGain = `gain { mode = "auto" }`
		maxGain  = `gain { max = "20dB" }`
	)
	gain := func(mode string) string { return block("gain", `mode = "`+mode+`"`, `max = "20dB"`) }
	for text, want := range map[string]string{
		camera("stc-af56", gain("fixed")): `6: gain.max has no effect in the declared mode. It needs a state where gain.mode is "auto".`,
		camera("stc-af56", gain("auto")):  "",
		camera("stc-af56", maxGain):       "", // the camera's own mode decides
		camera("stc-af56", gain("fixed"), `preset { active = "bright" }`, block(`bank "bright"`, autoGain)): "",
		camera("stc-af56", gain("auto"), block(`bank "bright"`, gain("fixed"))):                             "12: gain.max has no effect",

		camera("dxc-990", "persist = false", block("sharpness", `level = "off"`, `frequency = "low"`)): "sharpness.frequency has no effect",
		hd133(block("exposure", `middle_time = "1/60s"`, `max_time = "1/120s"`)):                       "put the middle time between those two",
		hd133(block("exposure", `middle_time = "1/120s"`, `max_time = "1/120s"`)):                      "",

		camera("ss-11rm", "blemish { marker = true }"):                    "4: blemish.marker is true. Once it is stored",
		camera("ss-11rm", "persist = false", "blemish { marker = true }"): "",
		camera("ss-11rm", block("window", "left = 8", "width = 8")):       "window.left is 8 and window.width is 8. The center window runs past",
		camera("ss-11rm", "sensor { no_ir_filter = true }"):               "", // only a plan knows whether that is a change

		camera("kp-fd30", `white_balance { mode = "manual" }`, `step "white" { run = "one_push" }`):   "5: white_balance.one_push has no effect",
		camera("kp-fd30", `white_balance { mode = "one_push" }`, `step "white" { run = "one_push" }`): "",
	} {
		var got []string
		for _, w := range only(text).config(t).Warnings {
			got = append(got, fmt.Sprintf("%d: %s. %s", w.Line, w.Summary, w.Detail))
		}
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q, for\n%s", got, want, text)
		}
	}
}
