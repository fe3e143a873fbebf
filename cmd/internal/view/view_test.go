package view

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// printed returns what show writes to both streams.
func printed(t *testing.T, show func(*Console)) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	show(NewConsole(file, file))
	text, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func left() engine.CameraPlan {
	slow, fast := schema.Text("1/60s"), schema.Text("1/240s")
	return engine.CameraPlan{
		Name: "left", Model: "stc-hd133dv", Port: "/dev/ttyUSB0", Unit: "A10442", Status: engine.Changes,
		Changes: []engine.Change{
			{Setting: "exposure.time", Target: config.Live, From: slow, To: fast},
			{Setting: "image.contrast", Target: config.Stored, From: schema.Number(128), To: schema.Number(150)},
			{Setting: "exposure.time", Target: config.Stored, Assumed: slow, To: fast},
		},
		Frames: 3, Seconds: 0.12, Stores: 2, MostWorn: 14, Endurance: 1_000_000,
	}
}

func planOf(cameras ...engine.CameraPlan) *engine.Plan { return &engine.Plan{Cameras: cameras} }

func contains(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestPlanReadsAtAGlance(t *testing.T) {
	const want = `camera "left"  stc-hd133dv on /dev/ttyUSB0, unit A10442
  ~ exposure.time     1/60s -> 1/240s   live, stored
  ~ image.contrast      128 -> 150      stored

Plan: 2 settings on 1 camera. 3 frames, about 0.1 s. 2 EEPROM cells (most worn: 14 of 1,000,000).
`
	if got := printed(t, func(v *Console) { v.Out.Plan(planOf(left()), 0) }); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestLongPlanFoldsBanksAndCameras(t *testing.T) {
	var cameras []engine.CameraPlan
	for i := range 20 {
		c := left()
		c.Name = fmt.Sprintf("site[%q]", fmt.Sprint(i))
		for _, bank := range []string{"1", "2", "3", "7"} {
			c.Changes = append(c.Changes, engine.Change{
				Setting: "image.mirror", Target: config.Stored, Bank: bank, Assumed: schema.Bool(true), To: schema.Bool(false),
			})
		}
		cameras = append(cameras, c)
	}
	cameras[19].Changes[0].To = schema.Text("1/500s")
	got := printed(t, func(v *Console) { v.Out.Plan(planOf(cameras...), 2) })
	contains(t, got, "stored in banks 1-3,7 (old value assumed)", "1/500s", "60 settings on 20 cameras. 60 frames, about 1.2 s.")
	if n := strings.Count(got, `the same as camera site["0"]`); n != 18 {
		t.Errorf("%d cameras are folded, want 18:\n%s", n, got)
	}
}

func TestFailureTellsOutcomesApart(t *testing.T) {
	c := left()
	c.Status, c.Warnings = engine.Failed, []string{"It may not be in its normal mode."}
	for i, outcome := range []engine.Outcome{engine.OutcomeApplied, engine.OutcomeNotApplied, engine.OutcomeUnknown} {
		c.Changes[i].Outcome = outcome
	}
	contains(t, printed(t, func(v *Console) { v.Out.Applied(planOf(c)) }),
		"1/240s   applied       live\n", "1/240s   unknown       stored", "150      not applied   stored\n", "normal mode", "1 camera failed")
}

func TestControlCharactersAreSpelledOut(t *testing.T) {
	const text = "a\x1b[2J\r\u009b\u202eb"
	c := left()
	c.Name, c.Port, c.Unit, c.Error, c.Warnings, c.Unverified = text, text, text, text, []string{text}, []string{text}
	c.Changes[0].To, c.Changes[1].Bank, c.Changes[2].Setting = schema.Text(text), text, text
	failed := c
	failed.Status = engine.Failed
	got := printed(t, func(v *Console) {
		plan := planOf(c, failed)
		v.Out.Plan(plan, 0)
		v.Out.Applied(plan)
		v.Out.Failures(plan)
		Text(v).Error(errors.New(text))
		v.Out.Table([][]string{{text}})
	})
	if strings.ContainsAny(got, "\x1b\r\u009b\u202e") {
		t.Errorf("a control character got through: %q", got)
	}
	contains(t, got, `a\x1b[2J\r`)
}

func TestProgressCountsTheCamerasThatWait(t *testing.T) {
	var p Progress
	p.reset(5, map[string]task{})
	p.Report(engine.Progress{Camera: "a", Phase: engine.Done})
	p.Report(engine.Progress{Camera: "b", Phase: engine.Reading, Expected: time.Minute})
	p.Report(engine.Progress{Camera: "c", Phase: engine.Writing, Expected: time.Hour})
	end := p.active["c"].end
	for now, want := range map[time.Time]string{
		end.Add(-4 * time.Second): "1 of 5 cameras done; c: writing, about 8 s left",
		end.Add(3 * time.Second):  "1 of 5 cameras done; c: writing, waiting for the camera (3 s)",
	} {
		if got, _ := p.describe(now); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
