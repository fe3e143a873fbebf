package store_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/pgtest"
	"github.com/camform/camform/engine/ledger"
)

const station = `camera "c" {
  model = "stc-af56"
  port  = "sim://${unit.serial}"
  image { contrast = %CONTRAST }
  %STEP
}`

// Stations are upgraded one at a time, so the released binary must go on working on the same ledger.
func TestReleasedBinaryWorksBesideThisOne(t *testing.T) {
	released := os.Getenv("CAMFORM_RELEASED")
	if released == "" && os.Getenv("CAMFORM_TEST_SERVERS") == "required" {
		t.Fatal("CAMFORM_RELEASED must name a build of the last release")
	} else if released == "" {
		t.Skip("CAMFORM_RELEASED does not name a build of the last release")
	}
	t.Run("SQLite", func(t *testing.T) { workSideBySide(t, released, filepath.Join(t.TempDir(), "ledger.db")) })
	t.Run("PostgreSQL", func(t *testing.T) { workSideBySide(t, released, pgtest.URL(t)) })
}

func workSideBySide(t *testing.T, released, location string) {
	dir := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	declare := func(contrast, step string) {
		check(os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(strings.NewReplacer("%CONTRAST", contrast, "%STEP", step).Replace(station)), 0o644))
	}
	old := func(scans string, args ...string) []byte {
		t.Helper()
		cmd := exec.Command(released, append(args, "--state-dir", dir, "--ledger", location)...)
		cmd.Dir, cmd.Stdin = dir, strings.NewReader(scans)
		out, err := cmd.Output()
		check(err)
		return out
	}

	declare("140", "")
	old("A1\nA2\n", "line")

	declare("150", `step "pin" { run = "external.zoom_voltage" }`)
	e, err := engine.Open(t.Context(), engine.Options{StateDir: dir, Ledger: location, Command: "line"})
	check(err)
	defer e.Close()
	check(e.CheckLedger(t.Context(), true))
	cfg, err := config.Load(dir, config.Options{Unit: "A1"})
	check(err)
	result, _ := e.Provision(t.Context(), cfg, engine.Scan{Warnings: []string{"An odd scan."}})
	check(result.Err)

	declare("160", "")
	old("A1\n", "line")
	old("", "undo", "--auto-approve")

	var listed struct{ Runs []ledger.Run }
	check(json.Unmarshal(old("", "history", "--json"), &listed))
	var runs []ledger.Run
	for run, err := range e.Ledger().History(t.Context(), ledger.Filter{Outcome: ledger.Pass}) {
		check(err)
		runs = append(runs, run)
	}
	if len(listed.Runs) != 5 || len(runs) != 5 || len(runs[2].Steps) != 1 || len(runs[2].Warnings) != 1 || string(runs[4].Changes[0].To) != "140" {
		t.Errorf("the released binary lists %d runs, and this one %+v", len(listed.Runs), runs)
	}
	wear, err := e.Ledger().Wear(t.Context(), "A1", 0)
	if check(err); wear[0].Most != 4 {
		t.Errorf("both must count on one cell: %+v", wear)
	}
}
