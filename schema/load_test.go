package schema_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

const header = `driver = "sentech-49"; store = "separate"; endurance = 1000; `

// standalone is a model with one zone, and more at its top level.
func standalone(zone, more string) string {
	return lines(`model "own" { ` + header + `zone "z" { last = "0F"; live = "10"; stored = "50"; ` + zone + ` }; ` + more + ` }`)
}

func extension(parent, body string) string {
	return lines(`model "own" { extends = "` + parent + `"; ` + body + ` }`)
}

func set(path, bits, more string) string {
	return `setting "` + path + `" { about = "x"; bits = "` + bits + `"; ` + more + ` }; `
}

func zone(name, body string) string { return `zone "` + name + `" { ` + body + ` }; ` }

// faultyZones pairs the body of a zone with the error that it earns.
var faultyZones = [][2]string{
	{set("a.b", "00", "") + set("a.c", "00.7", ""), "a.c overlaps a.b in z 00.7"},
	{set("a.m", "01.0", "") + set("a.b", "00", `only_when = {"a.m" = true}`) + set("a.c", "00", `only_when = {"a.m" = true}`), "overlaps"},
	{set("a.b", "00 00.1", ""), "twice"},
	{set("a.b", "00", "") + set("a.b", "01", ""), "already declared"},
	{set("a.b", "00", "") + `prohibited = {"00.3" = "test bit"}`, "prohibited (test bit)"},
	{set("a.b", "00.0", "write_only = true"), "would guess the other bits"},
	{set("a.b", "00.0", "write_only = true") + set("a.c", "00.7-1", ""), "both can be read or neither"},
	{set("a.b", "10", ""), "outside the zone"},
	{set("a.b", "00.8", ""), "names bit 8"},
	{set("a.b", "0x00", ""), "is not like"},
	{set("a.b", "", ""), "cannot be used"},
	{set("a.b", "00-03", ""), "at most 24 bits"},
	{set("A.b", "00", ""), "in lower case"},
	{set("a.b", "00.2-0", "range = [0, 8]"), "do not fit 3 bits"},
	{set("a.b", "00.3-0", "range = [-9, 7]"), "does not fit 4 bits"},
	{set("a.b", "00", "range = [5, 1]"), "does not fit"},
	{set("a.b", "00", "range = [0, 9223372036854775807]; zero = 1"), "does not fit"},
	{set("a.b", "00", "range = [1]"), "pairs"},
	{set("a.b", "00.0", `values = ["x", "y", "z"]`), "do not fit 1 bits"},
	{set("a.b", "00", `values = {x = 1, y = 1}`), "same bit pattern"},
	{set("a.b", "00", `values = ["x", "X"]`), "different names"},
	{set("a.b", "00", `values = [1, 2]; range = [0, 9]`), "stands for two bit patterns"},
	{set("a.b", "00", `values = ["raw(1)"]`), "cannot be the name"},
	{set("a.b", "00", `scale = {"1dB" = 0, "2ms" = 9}`), "one unit"},
	{set("a.b", "00", `scale = {"1dB" = 0, "2dB" = 256}`), "do not fit 8 bits"},
	{set("a.b", "00", "range = [1, 9]; default = 10"), "In the default, a.b is out of range"},
	{set("a.b", "00", "default = [1]"), "one default"},
	{set("a.b", "00", `access = "free"`), "access class"},
	{set("a.b", "00", `like = "a.c"`), "earlier setting"},
	{set("a.b", "00", `when = {"a.c" = 1}`), `"a.c" is not a setting`},
	{set("a.b", "00", `when = "x"`), "A condition is like"},
	{set("a.m", "01.0", "") + set("a.b", "00", `when = {"a.m" = 7}`), "In a condition"},
	{set("a.b", "00", `after = ["a.b"]`), "depends on itself"},
	{set("a.b", "00", `after = ["a.c"]`) + set("a.c", "01", `when = {"a.d" = 1}`) + set("a.d", "02", `after = ["a.b"]`), "depends on itself"},
	{set("a.b", "00", "overwritten = true"), `kind "hold"`},
	{set("a.b", "00 01.4-0", "pin = true"), "pins block"},
	{set("a[].b", "00", ""), "A repeated setting"},
	{set("a[].b", "00", `keys = "0-16"; stride = 1`), "leaves its cell or its zone"},
	{set("a[].b", "00", `keys = ["x", "x"]; stride = 1`), "given twice"},
	{set("a[].b", "00", `keys = "0-1"; stride = 1; default = [1, 2, 3]`), "one for each key"},
	{set("a.b", "00-01", `charset = {"AB" = 255, " " = 0}`), "do not fit their bits"},
	{set("a.b", "00-01", `charset = {"A" = 65537, " " = 0}`), "do not fit their bits"},
	{set("a.b", "00-01", `charset = {"A" = 1}`), "needs a space"},
	{set("a.b", "00", `defaults = 1`), `Did you mean "default"?`},
	{set("a.b", "00", `unit = null`), "null"},
	{set("a.b", "00", `zero = "x"`), "a number is required"},
	{`setting "a.b" { bits = "00" }`, `"about" is required`},
	{`action "a.b" { about = "x"; kind = "poke"; bits = "00" }`, "kind of an action"},
	{`action "a.b" { about = "x"; kind = "pulse"; bits = "00-01" }`, "one cell"},
	{`action "a.b" { about = "x"; kind = "pulse"; bits = "00"; time = "1h" }`, "at most a minute"},
	{`sequence "00 02" {}`, "one run of cells"},
}

func TestLoaderChecks(t *testing.T) {
	for _, c := range faultyZones {
		expectRefusal(t, standalone(c[0], ""), c[1])
	}
	for _, c := range [][2]string{
		{standalone("", `banks = "0-1"`), "both banks and a selector"},
		{standalone(set("a.b", "00.0", ""), `banks = "0-2"; selector = "a.b"`), `to select the bank "2"`},
		{standalone("banked = true;"+set("a.b", "00", ""), `banks = "0-1"; selector = "a.b"`), "one stored number for each bank"},
		{standalone("", `baud = [0]`), "above 0"},
		{standalone("", zone("y", `last = "FFFF"; live = "11"; stored = "51"; prohibited = {for n in [1,2,3,4,5,6,7,8,9] : "0-FFF${n}" => "x"}`)), "cells in all"},
		{`model "own" {}`, "needs either extends"},
		{`model "my camera" {}`, "one word"},
		{`model "STC-AF56" {}`, "is built in"},
		{extension("stc-af65", ""), "did you mean"},
	} {
		expectRefusal(t, c[0], c[1])
	}
}

func TestSettingsOfExclusiveModesMayShareBits(t *testing.T) {
	m := mustDecode(t, standalone(set("a.m", "01.0", "")+
		set("a.b", "00", `only_when = {"a.m" = true}`)+set("a.c", "00", `only_when = {"a.m" = false}`), ""))
	if state := stateOf(t, m, "a.m=true"); !m.Setting("a.b").Exists(state) || m.Setting("a.c").Exists(state) {
		t.Error("the mode does not pick one of the two")
	}
}

func TestAnAreaHasOneName(t *testing.T) {
	for _, numbers := range []string{
		`live = "10"; stored = "51"`, `live = "11"; stored = "50"`, `live = "50"; stored = "51"`,
		`live = "11"; stored = "10"`, `live = "11"; stored = "11"`, `live = "11"; stored = "51 51"; banked = true`,
	} {
		more := `banks = "0-1"; selector = "a.b"; ` + zone("y", `last = "0F"; `+numbers)
		expectRefusal(t, standalone(set("a.b", "00", ""), more), "already names an area")
	}
	expectRefusal(t, standalone("", zone("y", `last = "0F"; live = "110"; stored = "51"`)), "must be 00 to FF")
	mustDecode(t, standalone("", zone("y", `last = "0F"; live = "11"; stored = "51"`)))
}

func TestUsersCanDescribeUndocumentedBits(t *testing.T) {
	source := extension("stc-hd133dv", zone("dsp", set("extra[].byte", "020", `keys = "0-95"; stride = 1`)))
	m := mustDecode(t, source)
	for address := 0x20; address <= 0x7F; address++ {
		if own, parent := m.Zone("dsp").Protected(address), builtin(t, "stc-hd133dv").Zone("dsp").Protected(address); own != 0 || parent != 0xFF {
			t.Errorf("%03X: protected are %02X, and %02X in the built-in model", address, own, parent)
		}
	}
	if m.Base != "stc-hd133dv" || m.Source != source || m.Selector != m.Setting("preset.active") {
		t.Errorf("got the base %q and the source %q", m.Base, m.Source)
	}
	expectRefusal(t, source+lines(`model "child" { extends = "own"; `+zone("dsp", set("a.b", "07F.0", ""))+` }`), "overlaps extra[95].byte")
	mustDecode(t, extension("dxc-990", zone("command", set("a.b", "EAC.3-0", ""))))
	mustDecode(t, extension("kp-fd30", zone("area1", set("a.b", "02.7-0", "write_only = true"))))
}

var forbiddenExtensions = [][3]string{
	{"stc-af56", zone("dsp", set("a.b", "1E.0", "")), "prohibited (CDS gain). No model file can lift that."},
	{"stc-af66", zone("cpu", set("a.b", "A0", `access = "calibration"`)), "prohibited (per-unit factory data)"},
	{"stc-af56", zone("dsp", set("a.b", "13", "")), "prohibited (blank)"},
	{"stc-af56", zone("dsp", `prohibited = {}; `+set("a.b", "00", "")), "prohibited"},
	{"stc-af56", zone("dsp", set("a[].b", "17", `keys = "0-2"; stride = 1`)), "a[2].b lies over dsp 19"},
	{"stc-af56", zone("dsp", `action "a.b" { about = "x"; kind = "pulse"; bits = "00.0" }`), "prohibited"},
	{"stc-af56", zone("dsp", `action "a.b" { about = "x"; kind = "send"; bits = "8B.6" }`), "would guess the other bits"},
	{"stc-af56", zone("dsp", set("a.b", "8B.6", "write_only = true")), "which are prohibited"},
	{"stc-hd133dv", zone("dsp", set("a.b", "020.0", "write_only = true")), "which are undocumented"},
	{"stc-hd133dv", zone("dsp", set("a.b", "01F", "")), "which is reserved"},
	{"stc-hd133dv", zone("dsp", set("a.b", "080.1", "")), "which is reserved"},
	{"stc-hd133dv", zone("dsp", `undocumented = "081"; `+set("a.b", "081", "")), "already laid out"},
	{"stc-hd133dv", zone("dsp", `stored = "12"`), "already laid out"},
	{"stc-hd133dv", zone("dsp", set("image.contrast", "020", "")), "already declared"},
	{"stc-hd133dv", zone("ucom", set("a.b", "200", "")), "overlaps blemish[0].x"},
	{"stc-hd133dv", zone("alias", `last = "7FF"; live = "81"; stored = "D1"`), `has no zone "alias"`},
	{"stc-hd133dv", `driver = "sentech-49"`, "from the one that it extends"},
	{"stc-hd133dv", `endurance = 1000000000`, "from the one that it extends"},
	{"stc-af56", `locals { picture_width = 1023 }`, "cannot change what it extends"},
	{"kp-fd30", zone("area1", set("a.b", "3A.15-8", "")), "which is reserved"},
	{"dxc-990", zone("command", set("a.b", "EBF.3-0", "")), "which is reserved"},
	{"dxc-990", zone("command", `sequence "EAC" { choices = ["EBFA"] }`), "cannot be added"},
	{"dxc-990", zone("command", set("a.b", "E4", `only_when = {"exposure.mode" = "off"}`)), "overlaps"},
	{"ss-11rm", zone("cat2", set("a.b", "01", "")), "prohibited (command bytes"},
	{"ss-11rm", zone("cat3", set("a.b", "07", "")), "overlaps image.contrast"},
}

func TestUsersCannotLiftAProtection(t *testing.T) {
	for _, c := range forbiddenExtensions {
		expectRefusal(t, extension(c[0], c[1]), c[2])
	}
}

func TestUnknownModelNames(t *testing.T) {
	for name, want := range map[string]string{"kp-fd3": `did you mean "kp-fd30"?`, "webcam": "the built-in ones are dxc-990, "} {
		if _, err := schema.Builtin(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzModel checks that a model block gives either diagnostics or a model whose values work.
func FuzzModel(f *testing.F) {
	for _, c := range faultyZones {
		f.Add(standalone(c[0], ""))
	}
	for _, c := range forbiddenExtensions {
		f.Add(extension(c[0], c[1]))
	}
	for _, example := range documentedExamples(f) {
		f.Add(example)
	}
	own, err := os.ReadFile("models/dxc-990.hcl")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(strings.Replace(string(own), `model "dxc-990"`, `model "own"`, 1))
	// The configuration loader bounds loops and exponents before a block gets here.
	unbounded := regexp.MustCompile(`for\b.*\bin\b|\d\.?[eE][+-]?\d{3}`)
	f.Fuzz(func(t *testing.T, source string) {
		if len(source) > 1<<15 || unbounded.MatchString(source) {
			t.Skip()
		}
		m, diags := decode(source)
		if diags.HasErrors() || m == nil {
			return
		}
		factory := func(s *schema.Setting) (schema.Pattern, bool) { return s.Default, s.Default != nil }
		schema.Check(m.Settings, factory)
		for _, s := range m.Settings {
			_, _, _, _ = s.Takes(), s.Notes(), s.Related(), s.Pin(factory)
			for _, r := range s.RawRanges() {
				p := encode(t, s, schema.Raw(r[1]).String(), nil)
				if _, err := s.Encode(s.Exact(p), nil); err != nil || !s.Legal(p, nil) {
					t.Fatalf("%s: raw(%d) is not legal: %v", s.Path, r[1], err)
				}
			}
		}
	})
}
