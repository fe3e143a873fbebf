package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine/internal/putback"
)

func (b *bench) savePlan(body string) string {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "saved.plan")
	if err := b.Plan(b.t.Context(), b.load(body)).Save(path); err != nil {
		b.t.Fatal(err)
	}
	return path
}

// edit replaces text in a file. With reseal it mends the checksum, as a forger would.
func edit(t testing.TB, path, old, replacement string, reseal bool) {
	t.Helper()
	data := must(os.ReadFile(path))
	if !bytes.Contains(data, []byte(old)) {
		t.Fatalf("%s has no %q", path, old)
	}
	data = bytes.ReplaceAll(data, []byte(old), []byte(replacement))
	if reseal {
		data = sealed(data)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func sealed(data []byte) []byte {
	var head envelope
	sum, err := checksum(data)
	if err != nil || json.Unmarshal(data, &head) != nil || head.Checksum == "" {
		return data
	}
	return bytes.Replace(data, []byte(head.Checksum), []byte(sum), 1)
}

var typicalBodies = map[string]string{
	"stc-af56":    `lens { zoom = 700; iris = 10 }; gain { fixed = "12dB" }; bank "bright" { image { mirror = false } }`,
	"stc-hd133dv": `preset { active = 4 }; exposure { time = "3ms" }; link { baud = 19200 }; bank "0" { image { contrast = 3 } }`,
	"kp-fd30":     `title { text = "LOT 7"; position = "top" }; gain { fixed = "6dB" }`,
	"dxc-990":     `preset { active = "b" }; gain { mode = "fixed"; fixed = "6dB" }; lens { zoom = 3 }`,
	"ss-11rm":     `image { mirror = true; contrast = 80 }; exposure { mode = "manual"; time = "1/500s" }`,
}

func TestASavedPlanAppliesOnce(t *testing.T) {
	for model, body := range typicalBodies {
		b := newBench(t, model)
		body = `unit = "0042"; ` + body
		path := b.savePlan(body)
		if !IsPlanFile(path) || b.writes() != 0 {
			t.Fatalf("%s: not a plan file, or it wrote", model)
		}
		b.carryOut(ReadPlan(path))
		wantChanges(t, b.plan(body))
		writes := b.writes()
		if again := b.Apply(t.Context(), must(ReadPlan(path))).Cameras[0]; !errors.Is(again.Err, ErrStale) || b.writes() != writes {
			t.Errorf("%s: a second time: %v", model, again.Err)
		}
	}
}

func TestApplyRefusesAChangedOrSwappedCamera(t *testing.T) {
	for want, cell := range map[string]sim.Cell{
		"the live image.contrast has changed":   liveContrast,
		"the stored image.contrast has changed": storedContrast,
		"the stored preset.active has changed":  {Zone: "ucom", Stored: true, Address: 4},
		"the live cell dsp 80 has changed":      {Zone: "dsp", Address: 0x80},
		"swapped":                               {Zone: "ucom", Stored: true, Address: 0x2F0},
	} {
		b := newBench(t, "stc-hd133dv")
		plan := b.Plan(t.Context(), b.load(`image { contrast = 140; mirror = false }`))
		b.set(cell, b.memory()[cell]^2)
		result := b.Apply(t.Context(), plan).Cameras[0]
		if wantError(t, result.Err, want); !errors.Is(result.Err, ErrStale) || b.writes() != 0 || result.Changes[0].Outcome != OutcomeNotApplied {
			t.Errorf("%s: %d writes, changes %+v", want, b.writes(), result.Changes)
		}
	}
}

func TestAnEditedPlanCannotPassTheGuards(t *testing.T) {
	for _, test := range []struct {
		old, replacement string
		reseal           bool
		want             string
	}{
		{"140", "141", false, "edited or damaged"},
		{`"kind": "plan"`, `"kind": "backup"`, false, "it is a backup"},
		{`"format_version": 1`, `"format_version": 2`, true, "use a newer one"},
		{`"cameras"`, `"cameras`, false, "not JSON"},
		{"140", "999", true, "out of range"},
		{"image.contrast", "blemish[0].x", true, "calibration"},
		{"image.contrast", "dsp.x20", true, "no setting"},
		{`"value": 140`, `"value": 141`, true, "other changes than the plan shows"},
		{`"to": 140`, `"to": 141`, true, "other changes than the plan shows"},
	} {
		b := newBench(t, "stc-hd133dv")
		path := b.savePlan(`image { contrast = 140 }`)
		edit(t, path, test.old, test.replacement, test.reseal)
		plan, err := ReadPlan(path)
		if err == nil {
			err = b.Apply(t.Context(), plan).Err()
		}
		if wantError(t, err, test.want); b.writes() != 0 {
			t.Errorf("%s: %d writes", test.want, b.writes())
		}
	}
}

func TestAPlanSurvivesBeingSavedAgainByOtherTools(t *testing.T) {
	b := newBench(t, "stc-hd133dv")
	path := b.savePlan(`unit = "Ä<1>"; image { contrast = 140 }`)
	text := "\uFEFF" + strings.NewReplacer("\n", "\r\n", "  ", "\t", `\u003c`, "<").Replace(string(must(os.ReadFile(path))))
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	if err := os.WriteFile(path, data, 0o644); err != nil || !IsPlanFile(path) {
		t.Fatal("not a plan file", err)
	}
	if result := b.carryOut(ReadPlan(path)); result.Unit != "Ä<1>" || result.Status != Applied {
		t.Errorf("unit %q, status %s", result.Unit, result.Status)
	}
}

// The files in testdata were written in format version 1, and must always open.
func TestFilesOfFormatVersion1StillWork(t *testing.T) {
	b := newBench(t, "stc-af56")
	b.carryOut(ReadPlan("testdata/version1.plan"))
	zoom := sim.Cell{Zone: "cpu", Stored: true, Address: 8}
	b.wantCell(zoom, 0xFF, 700&0xFF)
	b.carryOut(b.PlanRestore(t.Context(), must(ReadBackup("testdata/version1.backup")), Selection{}))
	b.wantCell(zoom, 0xFF, 25)
}

// The fuzzers mend the checksum, to get past it to the rest of each reader.
func FuzzPlan(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/version1.plan")))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parseDocument[planFile](sealed(data), kindPlan)
		if err != nil {
			return
		}
		plan, err := file.plan()
		if err != nil {
			return
		}
		// Whatever the file says, applying it breaks no rule of the simulated camera.
		for _, c := range plan.Cameras {
			if m := c.basis.Camera.Model; m.Source == "" {
				b := newBench(t, m.Name)
				c.basis.Camera.Port = b.port
				result := b.Apply(t.Context(), &Plan{Cameras: []CameraPlan{c}}).Cameras[0]
				if b.succeeded(CameraPlan{}); errors.Is(result.Err, ErrStale) && b.writes() > 0 {
					t.Errorf("a stale plan made %d writes", b.writes())
				}
			}
		}
	})
}

func FuzzBackup(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/version1.backup")))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parseDocument[backupFile](sealed(data), kindBackup)
		if err != nil {
			return
		}
		backup, err := file.backup()
		if err != nil {
			return
		}
		for _, saved := range backup.Cameras {
			camera, _ := saved.saved.Restore(saved.saved.Camera, putback.Found{NamedUnit: saved.Unit})
			camera.LiveOnly = false
			if err := camera.Validate(); err != nil {
				t.Errorf("it restores to an invalid camera: %v", err)
			}
		}
	})
}
