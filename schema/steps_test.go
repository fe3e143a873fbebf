package schema_test

import (
	"testing"

	"github.com/camform/camform/schema"
)

func TestStepsRiseFromEndToEnd(t *testing.T) {
	for _, c := range []struct {
		model, path, first, second, last string
		count                            int
	}{
		{"stc-hd133dv", "color.red_hue", "-128", "-127", "127", 256},
		{"stc-hd133dv", "gamma.preset", "0.3", "0.45", "1", 8},
		{"ss-11rm", "exposure.backlight", "false", "true", "true", 2},
		{"ss-11rm", "exposure.time", "1/10000s", "1/4000s", "1/60s", 8},
		{"ss-11rm", "blemish[1].x", "0", "111", "605", 496},
		{"dxc-990", "gamma.level", "off", "-10", "10", 22},
		{"dxc-990", "gain.fixed", "0dB", "1dB", "hyper", 26},
	} {
		m, err := schema.Builtin(c.model)
		if err != nil {
			t.Fatal(err)
		}
		s := m.Setting(c.path)
		steps := s.Steps(nil)
		text := func(i int) string { return s.Decode(steps[i], nil).String() }
		if len(steps) != c.count || text(0) != c.first || text(1) != c.second || text(len(steps)-1) != c.last {
			t.Errorf("%s has %d steps: %s, %s to %s", c.path, len(steps), text(0), text(1), text(len(steps)-1))
		}
	}
}
