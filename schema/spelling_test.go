package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

// The expected numbers are from the AF56's CPU register list.
func TestFurtherSpellingsAreReadButNeverGiven(t *testing.T) {
	m := builtin(t, "stc-af66")
	for _, c := range [][3]string{
		{"lens.iris", "50%", "500"}, {"lens.iris", "12.3 %", "123"}, {"lens.iris", "50", "50"}, {"auto_iris.max", "100%", "1000"}, {"auto_iris.min", "0%", "0"},
		{"external.zoom_deadband", "1.3V", "255"}, {"external.focus_deadband", "41mV", "8"}, {"external.focus_deadband", "1", "1"},
		{"preset.active", "pseudo_0", "2"}, {"preset.active", "Pseudo_29", "31"}, {"preset.active", "1", "bright"},
	} {
		s := setting(t, m, c[0])
		if got := s.Decode(encode(t, s, c[1], nil), nil).String(); got != c[2] {
			t.Errorf("%s = %s reads back as %s, want %s", c[0], c[1], got, c[2])
		}
	}
	for _, c := range [][3]string{
		{"lens.iris", "101%", `is out of range. The stc-af66 takes 0 (closed) to 1000 (open), also written "0%" to "100%".`},
		{"lens.iris", "-1%", "is out of range"}, {"lens.iris", "1V", "is not given in V"}, {"external.zoom_deadband", "1.4V", "is out of range"},
		{"preset.active", "pseudo_30", `"pseudo_0" to "pseudo_29"`}, {"preset.active", "pseudo7", `Did you mean "pseudo_7"?`},
	} {
		if _, err := setting(t, m, c[0]).Encode(schema.Text(c[1]), nil); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%s = %s: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestSpellFollowsWhatWasTyped(t *testing.T) {
	for _, c := range []struct{ model, path, value, typed, want string }{
		{"stc-hd133dv", "exposure.time", "1/250s", "1/250s", "1/250s"},
		{"stc-hd133dv", "exposure.time", "1/250s", "4ms", "4ms"},
		{"stc-hd133dv", "exposure.time", "1/250s", "1/500s", "1/250s"},
		{"stc-hd133dv", "exposure.time", "1/250s", "2ms", "3.99ms"},
		{"stc-hd133dv", "exposure.time", "1/250s", "raw(132)", "3.99ms"},
		{"stc-hd133dv", "exposure.time", "1/60s", "1/250s", "1/60s"},
		{"stc-af56", "exposure.time", "4ms", "4ms", "4ms"},
		{"dxc-990", "gain.fixed", "6.4dB", "6.4dB", "6dB"}, // the camera has no such step
		{"kp-fd30", "gain.fixed", "12dB", "12 dB", "12 dB"},
		{"stc-af56", "lens.iris", "60%", "60%", "60%"},
		{"stc-af56", "lens.iris", "500", "60%", "50%"},
		{"stc-af56", "preset.active", "5", "pseudo_0", "pseudo_3"},
		{"stc-af56", "preset.active", "0", "pseudo_0", "picture"},
		{"stc-af56", "gain.mode", "auto", "AUTO", "auto"},
		{"kp-fd30", "title.text", "A", "1/250s", "A"},
	} {
		s := setting(t, builtin(t, c.model), c.path)
		if got := s.Spell(encode(t, s, c.value, nil), nil, schema.Text(c.typed)).String(); got != c.want {
			t.Errorf("%s = %s beside %s is spelled %s, want %s", c.path, c.value, c.typed, got, c.want)
		}
	}
}

func TestEverySpellingLeadsBackToItsBits(t *testing.T) {
	for model, paths := range map[string][]string{"stc-hd133dv": {"exposure.time"}, "stc-af56": {"lens.iris", "external.zoom_deadband", "preset.active", "gain.fixed"}} {
		for _, path := range paths {
			s := setting(t, builtin(t, model), path)
			for raw := s.RawRanges()[0][0]; raw <= s.RawRanges()[0][1]; raw++ {
				p := encode(t, s, schema.Raw(raw).String(), nil)
				for _, typed := range []string{"1/250s", "50%", "0.5V", "pseudo_1", "12dB"} {
					if text := s.Spell(p, nil, schema.Text(typed)); !slices.Equal(encode(t, s, text.String(), nil), p) {
						t.Fatalf("%s: raw(%d) beside %s is spelled %s", path, raw, typed, text)
					}
				}
			}
		}
	}
}

func TestFaultyAdviceIsRefused(t *testing.T) {
	const extension = `model "x" { extends = "stc-hd133dv"; %s }`
	inZone := func(arguments string) string {
		return `zone "dsp" { setting "a.b" { about = "x"; bits = "020"; ` + arguments + ` } }`
	}
	for body, want := range map[string]string{
		inZone(`values = ["low"]; also_values = {low = 0}`):              "must be a new word",
		inZone(`range = [0, 5]; also_values = {high = 6}`):               "legal bit pattern",
		inZone(`range = [0, 5]; also_scale = {"0V" = 0, "1V" = 6}`):      "covers only legal bit patterns",
		inZone(`when = {"image.contrast" = {above = 1}}`):                "A comparison is",
		inZone(`when = {"image.contrast" = {not = []}}`):                 "A comparison is",
		inZone(`when = {"image.contrast" = {not = 300}}`):                "is out of range",
		inZone(`adapter_needs = {"gain.mode" = "auto"}`):                 "cannot be read",
		`warning { why = "x" }`:                                          "names its settings",
		`warning { why = "x"; sum = ["image.contrast"] }`:                "sum and its limit",
		`warning { why = "x"; rising = ["image.contrast"] }`:             "two or more",
		`warning { why = "x"; settings = ["no.such"] }`:                  "is not a setting",
		`warning { why = "x"; settings = ["menu.x"]; unless = ["n.o"] }`: "neither a setting nor an action",
	} {
		expectRefusal(t, lines(fmt.Sprintf(extension, body)), want)
	}
}
