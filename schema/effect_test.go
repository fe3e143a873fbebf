package schema_test

import (
	"strings"
	"testing"
)

func TestNoEffect(t *testing.T) {
	for _, c := range []struct{ model, path, state, want string }{
		{"stc-af56", "lens.one_push_iris", "lens.iris_mode=auto",
			`lens.one_push_iris has no effect while lens.iris_mode is "auto": it needs a state where lens.iris_mode is "manual".`},
		{"stc-af56", "lens.one_push_iris", "lens.iris_mode=manual", ""},
		{"stc-af56", "lens.one_push_iris", "", ""},
		{"stc-af56", "lens.one_push_focus", "lens.focus_mode=manual external.focus=false external.focus_mode=false", ""},
		{"stc-af56", "lens.one_push_focus", "lens.focus_mode=auto external.focus=false external.focus_mode=false", `while lens.focus_mode is "auto":`},
		{"stc-af56", "lens.one_push_focus", "lens.focus_mode=auto external.focus=false external.focus_mode=true", ""},
		{"stc-af56", "lens.one_push_focus", "lens.focus_mode=manual external.focus=true external.focus_mode=false", "while external.focus is true:"},
		{"stc-af56", "external.zoom_voltage", "external.zoom=false", ""},
		{"kp-fd30", "white_balance.one_push", "white_balance.mode=manual", `while white_balance.mode is "manual":`},
		{"kp-fd30", "white_balance.one_push", "white_balance.mode=one_push", ""},
		{"dxc-990", "white_balance.one_push", "white_balance.mode=auto", `while white_balance.mode is "auto":`},
		{"dxc-990", "sharpness.frequency", "sharpness.level=off", `while sharpness.level is "off": it needs a state where sharpness.level is not "off".`},
		{"dxc-990", "sharpness.frequency", "sharpness.level=-127", ""},
		{"dxc-990", "gain.fixed", "gain.mode=auto", `while gain.mode is "auto":`},
		{"stc-hd133dv", "exposure.speed", "exposure.alc=false exposure.mode=fixed", `while exposure.alc is false and exposure.mode is "fixed":`},
	} {
		m := builtin(t, c.model)
		if got := setting(t, m, c.path).NoEffect(stateOf(t, m, c.state)); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s with %q: got %q, want %q", c.path, c.state, got, c.want)
		}
	}
}
