//go:build linux

package main

import (
	"testing"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

func TestFloorOfOneSetting(t *testing.T) {
	const ss11Frame = 20*time.Millisecond + 128*time.Second/30_000
	for _, c := range []struct {
		model, path string
		want        time.Duration
		oneWayTrips time.Duration
	}{
		// Live and stored: a read of 9+10 bytes, a write of 10+10, and a read again.
		{"stc-af56", "image.contrast", 2 * 58 * 10 * time.Second / 9600, 12},
		// Live and stored: the selector and the setting in 11+12 each, a write of 12+12, a read.
		{"stc-hd133dv", "image.contrast", 2 * 93 * 10 * time.Second / 38400, 16},
		{"kp-fd30", "image.pedestal", (32 + 21 + 32) * 10 * time.Second / 9600, 12},
		// OKAY, then VERS, the file, the setting, the save and STOP, each with an answer.
		{"dxc-990", "image.pedestal", 500*time.Millisecond + 55*10*time.Second/9600 + 5*8*time.Millisecond, 11},
		// Check 2, read 37 (the setting, CPUEXT and 16 bytes of pins), hold 4, reload 3,
		// read 5, write 1, read 3, commit 3 between two reads of CPUEXT 6, reload 3, read 5, release 4.
		// No gap precedes the first frame, and the three waits each take the place of one.
		{"ss-11rm", "image.pedestal", 76*ss11Frame + 5200*time.Millisecond - 80*time.Millisecond, 152},
	} {
		p, err := newProfile(c.model)
		if err != nil {
			t.Fatal(err)
		}
		p.settings = append(p.settings, config.Setting{Path: c.path, Value: schema.Number(10)})
		w, err := p.work()
		for _, oneWay := range []time.Duration{0, time.Millisecond} {
			want := c.want + c.oneWayTrips*oneWay
			if got := p.family.floor(w, 2*oneWay); err != nil || (got-want).Abs() > 10*time.Microsecond {
				t.Errorf("%s: the floor is %v, not %v (error %v)", c.model, got, want, err)
			}
		}
	}
}

func TestFramesSpanOnlyWhereThatIsCheaperAndAllowed(t *testing.T) {
	wanted := cells{{Address: 0}: true, {Address: 3}: true, {Address: 40}: true}
	for _, c := range []struct {
		most  int
		spans bool
		want  time.Duration
	}{{64, true, 18 + 4 + 19}, {3, true, 3 * 19}, {64, false, 3 * 19}} {
		if got := (framing{18, 1, c.most, func(schema.Cell) bool { return c.spans }}).least(wanted); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
