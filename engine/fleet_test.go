package engine

import (
	"testing"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

const twoOfOneProfile = `
profile "p" {
  model = "stc-hd133dv"
  image { contrast = 150 }
}
camera "a" {
  profile = profile.p
  port    = "sim://bench"
}
camera "b" {
  profile = profile.p
  port    = "sim://other"
}`

func TestSharedSettingsExcuseNothingElse(t *testing.T) {
	cameras := newBench(t, "stc-hd133dv").loadFile(twoOfOneProfile).Cameras
	var valid validity
	if err := valid.check(cameras[0]); err != nil || &cameras[0].Settings[0] != &cameras[1].Settings[0] {
		t.Fatalf("the cameras share no settings, or: %v", err)
	}
	badPort, badModel, badValue := cameras[1], cameras[1], cameras[1]
	badPort.Port, badModel.Model = "spidev://0.0", must(schema.Builtin("kp-fd30"))
	badValue.Settings = []config.Setting{{Path: "image.contrast", Value: schema.Number(9999)}}
	for _, camera := range []config.Camera{badPort, badModel, badValue, badValue} {
		if valid.check(camera) == nil {
			t.Errorf("%+v passed", camera)
		}
	}
}

func TestAuditReadsEachCamerasOwnBank(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.opts.Parallel = 1
	b.apply("image { contrast = 150 }")
	b.port = "sim://other"
	b.apply("preset { active = 3 }; image { contrast = 150 }")
	b.set(sim.Cell{Zone: "dsp", Stored: true, Bank: 3, Address: 0xC4}, 140)
	audit := b.Audit(t.Context(), b.loadFile(twoOfOneProfile)).Cameras
	if changes := audit[1].Changes; audit[0].Status != InSync || len(changes) != 1 || changes[0].Bank != "3" || changes[0].From.String() != "140" {
		t.Errorf("the first is %s, and the second has %+v", audit[0].Status, changes)
	}
}
