package planner

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// ledgerOf is a Record with the stored values and the doubts of some settings.
type ledgerOf struct {
	values map[string]schema.Pattern
	doubt  string
}

func (l ledgerOf) Recall(s *schema.Setting, _ schema.Area) (schema.Pattern, bool) {
	return l.values[s.Path], l.values[s.Path] != nil
}

func (l ledgerOf) Doubts(s *schema.Setting, _ schema.Area) []int {
	if s.Path == l.doubt {
		return s.Addresses()
	}
	return nil
}

// factory returns the memory of a camera whose settings all have their defaults.
func factory(m *schema.Model) schema.Memory {
	memory := schema.Memory{}
	for _, z := range m.Zones {
		for _, area := range ReadableAreas(m, z) {
			for address := range z.Size {
				if z.Readable(address) {
					memory[schema.Cell{Area: area, Address: address}] = 0
				}
			}
		}
	}
	for _, s := range m.Settings {
		for _, area := range ReadableAreas(m, s.Zone) {
			if s.Default != nil && !s.WriteOnly {
				s.Write(memory, area, s.Default)
			}
		}
	}
	return memory
}

// outline spells the steps of a plan, as in "write image.mirror; commit".
func outline(plan *Plan) string {
	var steps []string
	for _, step := range plan.Steps {
		words := []string{map[Op]string{Write: "write", Reload: "reload", Commit: "commit"}[step.Op]}
		for _, g := range step.Goals {
			if step.Op == Write && g.Area.Stored {
				words = append(words, "stored")
			}
			if step.Op == Write {
				words = append(words, g.Setting.Path)
			}
		}
		steps = append(steps, strings.Join(words, " "))
	}
	return strings.Join(steps, "; ")
}

func TestBuild(t *testing.T) {
	set := func(path string, value schema.Value) config.Setting { return config.Setting{Path: path, Value: value} }
	text, number := schema.Text, schema.Number
	fileA, pedestal := set("preset.active", text("a")), set("image.pedestal", number(5))
	for _, test := range []struct {
		name, model string
		camera      config.Camera
		record      ledgerOf
		steps       string
		stores      int
		refusal     string
	}{
		{name: "nothing differs", model: "stc-hd133dv", camera: config.Camera{Settings: []config.Setting{set("image.contrast", number(128))}}},
		{
			name: "live before stored, and the link last", model: "stc-hd133dv", stores: 2,
			camera: config.Camera{Settings: []config.Setting{set("link.baud", number(9600)), set("image.contrast", number(1))}},
			steps:  "write image.contrast; write stored image.contrast; write link.baud; write stored link.baud",
		},
		{
			name: "the bank before its settings", model: "stc-hd133dv",
			camera: config.Camera{LiveOnly: true, Settings: []config.Setting{set("image.contrast", number(1)), set("preset.active", number(2))}},
			steps:  "write preset.active; write image.contrast",
		},
		{
			name: "a rule against what the camera holds", model: "stc-af56", refusal: "must be at most white_balance.red_max",
			camera: config.Camera{Settings: []config.Setting{set("white_balance.red_min", number(34))}},
		},
		{
			name: "one frame sets and stores", model: "kp-fd30", stores: 1,
			camera: config.Camera{Settings: []config.Setting{pedestal}}, steps: "write stored image.pedestal",
		},
		{
			name: "a doubt stores what reads right", model: "kp-fd30", stores: 1, record: ledgerOf{doubt: "image.pedestal"},
			camera: config.Camera{Settings: []config.Setting{set("image.pedestal", schema.Raw(0))}}, steps: "write stored image.pedestal",
		},
		{
			name: "select, write, save", model: "dxc-990", stores: 2,
			camera: config.Camera{Settings: []config.Setting{fileA, pedestal}}, steps: "write preset.active; write image.pedestal; commit",
		},
		{
			name: "a record spares the write", model: "dxc-990", record: ledgerOf{values: map[string]schema.Pattern{"preset.active": {0}, "image.pedestal": {0x85}}},
			camera: config.Camera{Unit: "1", Settings: []config.Setting{fileA, pedestal}},
		},
		{
			name: "no file is selected without persist", model: "dxc-990",
			camera: config.Camera{LiveOnly: true, Settings: []config.Setting{fileA, pedestal}}, steps: "write image.pedestal",
		},
		{
			name: "a commit under the hold", model: "ss-11rm", stores: 1, camera: config.Camera{Settings: []config.Setting{pedestal}},
			steps: "write control.held; reload; write image.pedestal sync.phase_up sync.phase_down; commit; write control.held",
		},
		{
			name: "the pins are overridden first", model: "ss-11rm",
			camera: config.Camera{LiveOnly: true, Settings: []config.Setting{set("white_balance.mode", text("manual"))}},
			steps:  "write control.ignore_pins; write white_balance.mode control.held sync.phase_up sync.phase_down",
		},
	} {
		m, err := schema.Builtin(test.model)
		if err != nil {
			t.Fatal(err)
		}
		test.camera.Model = m
		costs := drivers.Costs{MaxRead: 16, MaxWrite: 8, Read: time.Millisecond, Write: time.Millisecond}
		plan, err := Build(Input{Camera: &test.camera, Memory: factory(m), Record: test.record, Costs: costs})
		if err != nil || test.refusal != "" {
			if test.refusal == "" || !strings.Contains(fmt.Sprint(err), test.refusal) {
				t.Errorf("%s: error %v, want %q", test.name, err, test.refusal)
			}
		} else if got := outline(plan); got != test.steps || len(plan.Stores) != test.stores {
			t.Errorf("%s: %q with %d stores, want %q with %d", test.name, got, len(plan.Stores), test.steps, test.stores)
		}
	}
}

func (ledgerOf) Adjusting() bool { return false }
