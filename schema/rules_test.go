package schema_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/camform/camform/schema"
)

func TestRulesBetweenSettings(t *testing.T) {
	const window = "white_balance_window.left=8 white_balance_window.top=10 white_balance_window.right=%d white_balance_window.bottom=%d"
	for _, c := range [][3]string{
		{"stc-af56", "gain.min=12dB gain.max=12dB", ""},
		{"stc-af56", "gain.min=13dB gain.max=12dB", "gain.min must be at most gain.max"},
		{"stc-af56", "gain.min=13dB", ""},
		{"stc-af56", "display[0].text=ABC display[0].column=25", ""},
		{"stc-af56", "display[0].text=ABC display[0].column=26", "runs past the end of its row"},
		{"stc-hd133dv", "exposure.min_time=1ms exposure.max_time=2ms", ""},
		{"stc-hd133dv", "exposure.min_time=2ms exposure.max_time=1ms", "must be at most exposure.max_time"},
		{"dxc-990", fmt.Sprintf(window, 32, 24), ""},
		{"dxc-990", fmt.Sprintf(window, 31, 24), "right minus 24"},
		{"dxc-990", fmt.Sprintf(window, 32, 23), "bottom minus 14"},
		{"dxc-990", "exposure_window.left=8 exposure_window.top=10 exposure_window.right=17 exposure_window.bottom=20", "right minus 10"},
		{"ss-11rm", "video.standard=pal video.id_inverted=false", "PAL needs"},
		{"ss-11rm", "sync.mode=external sync.comparator=false", "needs the phase comparator"},
		{"ss-11rm", "sync.shifted_vd=true sync.s0=vd sync.s1=vd sync.s2=hd sync.mode=internal", "puts out HD only"},
		{"dxc-990", "video.test_pattern=color_bars", "needs sync.subcarrier_coarse declared too"},
		{"dxc-990", "metering.mode=peak", "needs exposure.speed declared too"},
		{"dxc-990", "white_balance.speed=mid", "needs white_balance.area declared too"},
		{"dxc-990", "matrix.enabled=true", "needs matrix.mode declared too"},
		{"dxc-990", "white_balance.red=5", "needs white_balance.mode declared too"},
		{"dxc-990", "exposure.mode=off", ""},
		{"dxc-990", "exposure.mode=fixed", "needs exposure.time declared too"},
		{"dxc-990", "gain.mode=auto gain.max=6dB gain.fixed=3dB", "gain.fixed does not exist in this mode"},
		{"dxc-990", "white_balance.mode=auto white_balance.red=50", "would be out of range"},
		{"dxc-990", "output.sync=wen2_1 trigger.mode=off", "WEN2 and WEN3 need the trigger on."},
		{"dxc-990", "output.sync=wen1_1 trigger.mode=off", ""},
		{"ss-11rm", "gain.min=205 gain.low_limit=204", "at most gain.low_limit"},
		{"ss-11rm", "gain.min=205 gain.high_limit=204", "at most gain.high_limit"},
		{"ss-11rm", "sharpness.gain_suppress_start=9 sharpness.gain_suppress_end=8", "must be at most"},
		{"ss-11rm", "chroma_suppress.gain_start=9 chroma_suppress.gain_end=8", "must be at most"},
		{"ss-11rm", "video.standard=ntsc blemish[1].y=300", "would be out of range"},
	} {
		problems := schema.Check(declare(t, builtin(t, c[0]), c[1]))
		if (c[2] == "") != (len(problems) == 0) || !strings.Contains(fmt.Sprint(problems), c[2]) {
			t.Errorf("%s: got %v, want %q", c[1], problems, c[2])
		}
	}
}

func TestModesDecideEffectAndMovement(t *testing.T) {
	m := builtin(t, "stc-af56")
	if needs, idle := m.Setting("gain.fixed").Idle(stateOf(t, m, "gain.mode=auto")); !idle || needs != `gain.mode is "fixed"` {
		t.Errorf("under AGC: %q, %v", needs, idle)
	}
	if _, idle := m.Setting("gain.fixed").Idle(nil); idle {
		t.Error("an unknown mode was held against the gain")
	}
	for mode, want := range map[string]bool{"lens.iris_mode=auto": true, "lens.iris_mode=manual": false, "": true} {
		if got := m.Setting("lens.iris").Moves(stateOf(t, m, mode)); got != want {
			t.Errorf("with %q the iris moves: %v", mode, got)
		}
	}
}

func TestWhiteBalanceChangesThatStore(t *testing.T) {
	m := builtin(t, "ss-11rm")
	for _, c := range []struct {
		from, to, trigger string
		want              bool
	}{
		{"push", "hold", "false", true}, {"auto", "hold", "false", false}, {"auto", "push", "false", false},
		{"auto", "push", "true", true}, {"hold", "hold", "false", false},
	} {
		mode := "white_balance.push_trigger=" + c.trigger + " white_balance.mode="
		if _, got := m.SideStore(stateOf(t, m, mode+c.from), stateOf(t, m, mode+c.to)); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSelectorsAndRates(t *testing.T) {
	af := builtin(t, "stc-af56")
	for mode, want := range map[string]int{"0": 0, "1": 1, "2": 2, "31": 2} {
		if got := af.BankOf(encode(t, af.Selector, mode, nil)); got != want {
			t.Errorf("picture mode %s uses bank %d", mode, got)
		}
	}
	baud := setting(t, builtin(t, "STC-HD133DV-B"), "link.baud")
	for code, want := range []int{9600, 19200, 38400, 9600} {
		if got := baud.Rate(schema.Pattern{uint16(code)}); got != want {
			t.Errorf("code %d is %d baud", code, got)
		}
	}
}
