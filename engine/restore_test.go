package engine

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

func (b *bench) backup(body string) *Backup {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "saved.backup")
	if err := must(b.Backup(b.t.Context(), b.load(body))).Save(path); err != nil {
		b.t.Fatal(err)
	}
	return must(ReadBackup(path))
}

// settings returns the bits of the plain settings that can be read and that hold still.
func (b *bench) settings() map[sim.Cell]uint16 {
	m, memory := must(schema.Builtin(b.model)), b.memory()
	bits := map[sim.Cell]uint16{}
	for cell, value := range memory {
		if z := m.Zone(cell.Zone); z != nil {
			for _, s := range z.At(cell.Address) {
				if s.Access != schema.Calibration && !s.WriteOnly && (cell.Stored || !s.Moves(nil)) {
					bits[cell] |= value & s.Mask(cell.Address)
				}
			}
		}
	}
	return bits
}

func (b *bench) wantSettings(want map[sim.Cell]uint16) {
	b.t.Helper()
	got := b.settings()
	for cell := range maps.Keys(want) {
		if got[cell] != want[cell] {
			b.t.Errorf("%s: %+v is %02X, want %02X", b.model, cell, got[cell], want[cell])
		}
	}
}

var readableModels = []string{"stc-af56", "stc-hd133dv", "kp-fd30", "ss-11rm"}

func TestRestorePutsBackOnlyWhatDiffers(t *testing.T) {
	for _, model := range readableModels {
		b := newBench(t, model)
		before, backup := b.settings(), b.backup(`unit = "1"`)
		wantChanges(t, must(b.PlanRestore(t.Context(), backup, Selection{})).Cameras[0])
		b.apply(`unit = "1"; ` + typicalBodies[model])
		wear := b.wear()
		b.carryOut(b.PlanRestore(t.Context(), backup, Selection{}))
		if b.wantSettings(before); b.wear()-wear > wear {
			t.Errorf("%s: %d stores took back %d", model, b.wear()-wear, wear)
		}
	}
}

func TestABackupHoldsEveryBankAndKeepsLiveAndStoredApart(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.apply(`persist = false; image { contrast = 9 }`)
	before, backup := b.settings(), b.backup(``)
	if cells := backup.Cameras[0].Cells; cells != 6*256 {
		t.Errorf("%d cells, want those of the slaves 10, 53, 80 and 50 to 52", cells)
	}
	b.apply(`image { contrast = 77 }`)
	b.carryOut(b.PlanRestore(t.Context(), backup, Selection{}))
	b.wantSettings(before)

	_, err := newBench(t, "dxc-990").Backup(t.Context(), newBench(t, "dxc-990").load(``))
	wantError(t, err, "nothing to back up")
}

func TestCalibrationGoesBackOnlyToTheSameUnit(t *testing.T) {
	blemish := sim.Cell{Zone: "ucom", Stored: true, Address: 0x200}
	for _, test := range []struct {
		saved, named string
		restored     bool
	}{{"A", "A", true}, {"A", "B", false}, {"A", "", false}, {"", "A", false}, {"", "", false}} {
		b := newBench(t, "stc-hd133dv")
		body := ""
		if test.saved != "" {
			body = `unit = "` + test.saved + `"`
		}
		backup, original := b.backup(body), b.memory()[blemish]
		b.set(blemish, original^1)
		b.set(storedContrast, 1)
		wantWarning(t, b.carryOut(b.PlanRestore(t.Context(), backup, Selection{Unit: test.named})), "per-unit data differs")
		if b.wantCell(storedContrast, 0xFF, 128); (b.memory()[blemish] == original) != test.restored {
			t.Errorf("%+v: the wrong way around", test)
		}
	}
}

func TestUndoReversesARun(t *testing.T) {
	for _, model := range readableModels {
		b := newBench(t, model)
		before := b.settings()
		run := b.apply(typicalBodies[model]).Run
		applied := b.settings()
		b.carryOut(b.PlanUndo(t.Context(), run, Selection{}))
		b.wantSettings(before)
		b.carryOut(b.PlanUndo(t.Context(), 0, Selection{}))
		b.wantSettings(applied)
	}
}

func TestUndoTakesAllCamerasOfTheLastApply(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`image { contrast = 1 }`)
	cfg := b.load(`image { contrast = 2 }`)
	other := cfg.Cameras[0]
	other.Name, other.Port = "other", "sim://other"
	cfg.Cameras = append(cfg.Cameras, other)
	if err := b.Converge(t.Context(), cfg, nil).Err(); err != nil {
		t.Fatal(err)
	}
	b.apply(`image { contrast = 2 }`) // changes nothing, so it is passed over
	b.set(liveContrast, 3)
	plan := must(b.PlanUndo(t.Context(), 0, Selection{}))
	wantChanges(t, plan.Cameras[0], "image.contrast live 3>1", "image.contrast stored0 2>1")
	wantWarning(t, plan.Cameras[0], "changed since")
	wantChanges(t, plan.Cameras[1], "image.contrast live 2>128", "image.contrast stored0 2>128")
	if plan = must(b.PlanUndo(t.Context(), 0, Selection{Cameras: []string{"oth*"}})); len(plan.Cameras) != 1 {
		t.Errorf("%d cameras", len(plan.Cameras))
	}
	_, err := b.PlanUndo(t.Context(), 99, Selection{})
	wantError(t, err, "no run 99")
}

func TestUndoLeavesAnotherUnitsCalibrationAlone(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	b.apply(`allow = ["calibration"]; blemish "0" { x = 1000 }`)
	b.set(sim.Cell{Zone: "ucom", Stored: true, Address: 0x200}, 1)
	wantError(t, must(b.PlanUndo(t.Context(), 0, Selection{})).Err(), "may be another unit")
}

func TestUndoOfWhatCannotBeReadGoesByTheRecord(t *testing.T) {
	b := newBench(t, "dxc-990")
	const head = `unit = "1"; preset { active = "a" }; video { test_pattern = "off" }; `
	b.apply(head + `sync { subcarrier_coarse = 0 }; gain { mode = "fixed"; fixed = "9dB" }`)
	wantError(t, must(b.PlanUndo(t.Context(), 0, Selection{})).Err(), "cannot be undone")

	b.apply(head + `sync { subcarrier_coarse = 180 }; gain { mode = "auto"; max = "12dB" }`)
	undo, err := b.PlanUndo(t.Context(), 0, Selection{})
	b.trace.Reset()
	if b.carryOut(undo, err); b.commands() != "VERS EF00 E008 E209 EBFB STOP" {
		t.Errorf("sent %s", b.commands())
	}
}

func (b *bench) capture(opts CaptureOptions) string {
	b.t.Helper()
	text := string(must(b.Capture(b.t.Context(), b.load(``).Cameras[0], opts)))
	wantChanges(b.t, b.Plan(b.t.Context(), b.loadFile(text)).Cameras[0])
	return text
}

func TestAFullCaptureGivesAnotherUnitTheSameSettings(t *testing.T) {
	for _, model := range readableModels {
		b := newBench(t, model)
		b.apply(typicalBodies[model])
		want := b.settings()
		if text := b.capture(CaptureOptions{}); strings.Contains(text, "blemish") || strings.Contains(text, "factory {") {
			t.Errorf("%s: calibration was not asked for:\n%s", model, text)
		}
		b.capture(CaptureOptions{All: true, Calibration: true})
		text := b.capture(CaptureOptions{All: true})
		b.port = "sim://second"
		b.succeeded(b.Converge(t.Context(), b.loadFile(strings.Replace(text, "sim://bench", b.port, 1)), nil).Cameras[0])
		b.wantSettings(want)
	}
	if text := newBench(t, "dxc-990").capture(CaptureOptions{All: true}); !strings.Contains(text, "can be read") {
		t.Error(text)
	}
}

func TestACaptureCommentsOutWhatCouldNotPlanClean(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.apply(`lens { zoom = 700 }`)
	b.apply(`persist = false; image { contrast = 9 }; exposure { target = 1 }`)
	for _, stored := range []bool{false, true} {
		shutter := sim.Cell{Zone: "dsp", Stored: stored, Address: 4}
		b.set(shutter, b.memory()[shutter]|0x3C)
		b.set(sim.Cell{Zone: "dsp", Stored: stored, Address: 0x27}, 200)
	}
	for _, all := range []bool{false, true} {
		text := strings.Join(strings.Fields(b.capture(CaptureOptions{All: all})), " ")
		for _, want := range []string{
			"zoom = 700 # Zoom position.", "# contrast = 128 (live and stored differ: this is stored, and live it is 9)",
			"# target = 105 (live and stored differ", "# time = raw(15) (not a legal value)", "# red_min = 200 (not legal: ",
		} {
			if !strings.Contains(text, want) {
				t.Errorf("all %t: no %q in\n%s", all, want, text)
			}
		}
		if strings.Contains(text, "mirror") != all {
			t.Errorf("all %t: a factory value:\n%s", all, text)
		}
	}

	tuned := string(must(b.Capture(t.Context(), b.load(``).Cameras[0], CaptureOptions{Live: true})))
	wantChanges(t, b.Plan(t.Context(), b.loadFile(tuned)).Cameras[0], "image.contrast stored 128>9", "exposure.target storedpicture 105>1")

	b = newBench(t, "kp-fd30")
	b.apply(`persist = false; image { pedestal = 9 }`)
	if text := b.capture(CaptureOptions{}); !strings.Contains(text, "# pedestal = 9 (live and stored may differ") {
		t.Error(text)
	}
}

func TestUndoAndRestoreFindACameraAtItsNewBaudRate(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	before, backup := b.settings(), b.backup(`baud = 38400`)
	b.apply(`baud = 38400; link { baud = 9600 }`)
	b.carryOut(b.PlanUndo(t.Context(), 0, Selection{}))
	b.apply(`baud = 38400; link { baud = 19200 }`)
	b.carryOut(b.PlanRestore(t.Context(), backup, Selection{}))
	b.wantSettings(before)
}

func TestUndoLeavesTheLiveValuesOfAnotherBankAlone(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	run := b.apply(`image { contrast = 140 }; bank "3" { image { contrast = 50 } }`).Run
	b.apply(`preset { active = 3 }`)
	wantChanges(t, must(b.PlanUndo(t.Context(), run, Selection{})).Cameras[0], "image.contrast stored0 140>128", "image.contrast stored3 50>128")
}

func TestUndoLeavesWhatItsRunDidNotChange(t *testing.T) {
	b := newBench(t, "dxc-990")
	apply := func(values string) int64 {
		return b.apply(`unit = "1"; preset { active = "a" }; image { ` + values + ` }`).Run
	}
	apply(`pedestal = 1; red_pedestal = 1`)
	run := apply(`pedestal = 2; red_pedestal = 1`)
	apply(`pedestal = 2; red_pedestal = 9`)
	wantChanges(t, must(b.PlanUndo(t.Context(), run, Selection{})).Cameras[0], "image.pedestal live >1", "image.pedestal storeda >1")
}

func TestUndoBringsBackAModeWithTheValueThatSharedItsFrame(t *testing.T) {
	b := newBench(t, "dxc-990")
	const head = `unit = "1"; preset { active = "a" }; `
	b.apply(head + `exposure { mode = "auto"; min_time = "1/100000s" }`)
	run := b.apply(head + `exposure { mode = "off" }`).Run
	b.carryOut(b.PlanUndo(t.Context(), run, Selection{}))
	if got, want := b.commands(), "VERS EF00 E360 E408 EBFB STOP"; !strings.HasSuffix(got, want) {
		t.Errorf("sent %s, want it to end in %s", got, want)
	}
}
