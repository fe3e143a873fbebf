package engine

import (
	"slices"
	"testing"

	"github.com/camform/camform/schema"
)

// A slow link reads the mode along with the declared cell. That must not make a neighbor's bit count as steady.
func TestCellsReadAlongDoNotDecideWhatIsSteady(t *testing.T) {
	camera := &newBench(t, "").loadFile(`
model "own" {
  driver    = "sentech-49"
  store     = "separate"
  baud      = [9600]
  endurance = 1000
  zone "dsp" {
    last   = "FF"
    live   = "80"
    stored = "50"
    setting "a.declared" {
      about = "A flag."
      bits  = "01.0"
    }
    setting "a.neighbor" {
      about      = "A value in the same cell."
      bits       = "01.7-4"
      moves_when = { "a.mode" = 1 }
    }
    setting "a.mode" {
      about = "A mode."
      bits  = "40"
    }
  }
}
camera "c" {
  model   = "own"
  port    = "COM1"
  persist = false
  a { declared = true }
}`).Cameras[0]
	live := schema.Area{Zone: "dsp"}
	fast := seenCells(camera, schema.Memory{{Area: live, Address: 0x01}: 0x50})
	slow := seenCells(camera, schema.Memory{{Area: live, Address: 0x01}: 0x50, {Area: live, Address: 0x40}: 0})
	if len(fast) != 1 || !slices.Equal(fast, slow) {
		t.Errorf("a fast link sees %+v, and a slow one %+v", fast, slow)
	}
}
