package schema_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/camform/camform/schema"
)

// reread returns what a configuration gives for v's HCL text.
func reread(t testing.TB, v schema.Value) schema.Value {
	t.Helper()
	if v.HCL() == v.String() && strings.HasPrefix(v.String(), "raw(") {
		return schema.Text(v.String()) // a function of the language, not of HCL
	}
	expr, diags := hclsyntax.ParseExpression([]byte(v.HCL()), "value", hcl.InitialPos)
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	parsed, diags := expr.Value(nil)
	back, ok := schema.ValueOf(parsed)
	if diags.HasErrors() || !ok {
		t.Fatalf("%s is no value: %v", v.HCL(), diags)
	}
	return back
}

func expectRoundTrip(t testing.TB, s *schema.Setting, p schema.Pattern, state schema.State) {
	t.Helper()
	v := s.Decode(p, state)
	if back, err := s.Encode(reread(t, v), state); err != nil || !slices.Equal(back, p) || !s.Legal(p, state) {
		t.Fatalf("%s: %X is %s, which gives %X, %v", s.Path, p, v.HCL(), back, err)
	}
}

// The modes that change what values mean.
var variantModes = map[string][]string{
	"stc-hd133dv": {"video.frame_rate=50Hz", "video.frame_rate=60Hz"},
	"dxc-990":     {"white_balance.mode=one_push", "white_balance.mode=auto", "white_balance.mode=manual"},
	"ss-11rm":     {"video.standard=ntsc", "video.standard=pal"},
}

func TestEveryLegalValueRoundTrips(t *testing.T) {
	for _, name := range schema.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := builtin(t, name)
			done := map[string]bool{}
			for _, s := range m.Settings {
				path, _ := fold(s.Path)
				if done[path] { // the keys of a repeated setting share one codec
					continue
				}
				done[path] = true
				modes := []string{""}
				if strings.Contains(s.Takes(), "; where") {
					modes = append(modes, variantModes[strings.TrimSuffix(name, "p")]...)
				}
				for _, mode := range modes {
					roundTripAll(t, s, stateOf(t, m, mode), mode == "")
				}
			}
		})
	}
}

func roundTripAll(t *testing.T, s *schema.Setting, state schema.State, anyMode bool) {
	for _, r := range s.RawRanges() {
		for raw := r[0]; raw <= r[1]; raw++ {
			if p, err := s.Encode(schema.Raw(raw), state); err == nil {
				expectRoundTrip(t, s, p, state)
			} else if anyMode {
				t.Fatal(err)
			}
		}
		for _, raw := range []int{r[0] - 1, r[1] + 1} {
			if _, err := s.Encode(schema.Raw(raw), state); err == nil {
				t.Errorf("%s takes raw(%d), outside %v", s.Path, raw, s.RawRanges())
			}
		}
	}
	if !s.IsText() {
		return
	}
	for code := range uint16(0x200) {
		if p := slices.Repeat(schema.Pattern{code}, len(s.Fields)); s.Legal(p, state) {
			expectRoundTrip(t, s, p, state)
		}
	}
}

func TestSpellingsOfOneValue(t *testing.T) {
	m := builtin(t, "stc-af56")
	for path, spellings := range map[string][]string{
		"exposure.time":          {"1/250s", "1/250", "1 / 250 S", "4ms", "4000us", "4000 µs", "0.004s", "raw(2)", "RAW( 0x2 )"},
		"image.contrast":         {"31", "0x1F", "0X1f", " 31\u00a0", "+31", "31.0"},
		"white_balance.target_q": {"-3", "−3", "raw(13)"},
		"image.mirror":           {"true", "ON", "yes"},
		"gain.mode":              {"auto", "Auto"},
	} {
		s := setting(t, m, path)
		for _, spelling := range spellings {
			if got, want := encode(t, s, spelling, nil), encode(t, s, spellings[0], nil); !slices.Equal(got, want) {
				t.Errorf("%s = %q: got %X, want %X", path, spelling, got, want)
			}
		}
	}
}

func TestErrorsSayWhatToWrite(t *testing.T) {
	for _, c := range [][5]string{
		{"stc-af56", "", "lens.zoom", "1500", "lens.zoom is out of range. The stc-af56 takes 25 (wide) to 1197 (tele)."},
		{"stc-af56", "", "lens.zoom", "1e+300", "is out of range"},
		{"stc-af56", "", "lens.zoom", "30.5", "must be a whole number"},
		{"stc-af56", "", "lens.zoom", "raw(24)", "takes raw(25) to raw(1197)."},
		{"stc-af56", "", "lens.zoom", "1E3", `Did you mean "0x1E3" or "1000"?`},
		{"stc-af56", "", "lens.zoom", "010", `Did you mean "0x010" or "10"?`},
		{"stc-af56", "", "lens.zoom", "1Fh", `Did you mean "0x1F"?`},
		{"stc-af56", "", "lens.zoom", "1,100", `Did you mean "1100" or "1.100"?`},
		{"stc-af56", "", "lens.zoom", "true", `cannot be "true"`},
		{"stc-af56", "", "gain.mode", "atuo", `Did you mean "auto"? The stc-af56 takes "auto" or "fixed".`},
		{"stc-af56", "", "gain.mode", "1", "cannot be 1"},
		{"stc-af56", "", "image.mirror", "1", "takes true or false"},
		{"stc-af56", "", "gain.fixed", "12", `needs a unit. The stc-af56 takes "6.02dB" to "30.05dB". For a step number, write raw(N).`},
		{"stc-af56", "", "gain.fixed", "12ms", "is not given in s"},
		{"stc-af56", "", "gain.fixed", "12,5dB", `Did you mean "12.5`},
		{"stc-af56", "", "exposure.time", "1/120s", `Nearest on the list: "1/250s" and "1/100s".`},
		{"stc-af56", "", "exposure.time", "1s", `Nearest on the list: "1/60s".`},
		{"stc-af56", "", "exposure.time", "1/0s", "cannot be"},
		{"stc-af56", "", "display[0].text", "A-1", `has no '-' (character 2)`},
		{"stc-hd133dv", "", "exposure.time", "4,17ms", `Did you mean "4.17ms"?`},
		{"stc-hd133dv", "", "exposure.time", "1/1,920s", `Did you mean "1/1920s"`},
		{"stc-hd133dv", "video.frame_rate=50Hz", "exposure.time", "10us", `takes "12us" to "1/50s" where video.frame_rate is "50Hz".`},
		{"kp-fd30", "", "title.text", "R&D", `has no '&' (character 2)`},
		{"kp-fd30", "", "title.text", "Dock", "Write it in capitals."},
		{"kp-fd30", "", "title.text", strings.Repeat("A", 25), "It has 25 characters, and the kp-fd30 takes 24."},
		{"dxc-990", "white_balance.mode=auto", "white_balance.red", "11", "takes -10 to 10 where"},
		{"dxc-990", "white_balance.mode=one_push", "white_balance.blue", "-101", "takes -100 to 100 where"},
		{"ss-11rm", "video.standard=ntsc", "sync.phase", "0x106", "takes 1 to 261 unless"},
		{"ss-11rm", "video.standard=pal", "sync.phase", "0x138", "takes 1 to 311 where"},
		{"ss-11rm", "video.standard=pal", "blemish[1].x", "0x76", "takes 0 or 119 to 605"},
		{"ss-11rm", "video.standard=pal", "exposure.time", "1/100s", `"1/120s" and "1/50s"`},
		{"ss-11rm", "", "pin[0].target", "gain.min", "cannot be"},
	} {
		m := builtin(t, c[0])
		s := setting(t, m, c[2])
		_, err := s.Encode(schema.Text(c[3]), stateOf(t, m, c[1]))
		if problem, ok := errors.AsType[*schema.Problem](err); !ok || problem.Setting != s || !strings.Contains(err.Error(), c[4]) {
			t.Errorf("%s = %q: got %v, want %q", c[2], c[3], err, c[4])
		}
	}
}

func TestIllegalBitsDecodeAsRaw(t *testing.T) {
	s := setting(t, builtin(t, "stc-af56"), "exposure.time")
	if got := s.Decode(schema.Pattern{11}, nil); got != schema.Raw(11) {
		t.Errorf("got %s", got.HCL())
	}
	for _, p := range []schema.Pattern{{11}, {0x11}, {}, {1, 0}} {
		if s.Legal(p, nil) {
			t.Errorf("%X is legal", p)
		}
	}
}

func TestValuesInJSON(t *testing.T) {
	values := []schema.Value{{}, schema.Bool(true), schema.Number(-0.45), schema.Text(`1/60s "x"`)}
	data, err := json.Marshal(values)
	if want := `[null,true,-0.45,"1/60s \"x\""]`; err != nil || string(data) != want {
		t.Fatalf("got %s, %v", data, err)
	}
	var back []schema.Value
	if err := json.Unmarshal(data, &back); err != nil || !slices.Equal(back, values) {
		t.Errorf("got %v, %v", back, err)
	}
	if json.Unmarshal([]byte("[[1]]"), &back) == nil {
		t.Error("a list passes for a value")
	}
}

// FuzzEncode checks that any text is either refused briefly or becomes legal bits that survive a round trip.
func FuzzEncode(f *testing.F) {
	var settings []*schema.Setting
	for _, name := range schema.Names() {
		kinds := map[string]bool{}
		for _, s := range builtin(f, name).Settings {
			if kind := fmt.Sprint(s.Takes(), len(s.Fields)); !kinds[kind] {
				kinds[kind], settings = true, append(settings, s)
			}
		}
	}
	for i, text := range []string{"1/240s", "12.5 dB", "raw(0x1F)", "-8", "1e+999", "0/0", "-0ms", "4,17ms", "auto", "${A}%{", "\xff"} {
		f.Add(uint16(i*17), text)
	}
	f.Fuzz(func(t *testing.T, first uint16, text string) {
		for i := range 16 {
			s := settings[(int(first)+i)%len(settings)]
			p, err := s.Encode(schema.Text(text), nil)
			if err == nil {
				expectRoundTrip(t, s, p, nil)
			} else if _, ok := errors.AsType[*schema.Problem](err); !ok || len(err.Error()) > 2000 {
				t.Fatalf("%s = %q: %v", s.Path, text, err)
			}
		}
	})
}
