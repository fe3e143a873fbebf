package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const (
	contrast = "image { contrast = 150 }"
	prompt   = `Type "yes"`
)

func TestStarterOfEveryModelAppliesAndHolds(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(newBench(t).run(0, "schema").text()), "\n")[1:]
	if len(rows) < 7 {
		t.Fatalf("too few models: %q", rows)
	}
	for _, row := range rows {
		model := strings.Fields(row)[0]
		t.Run(model, func(t *testing.T) {
			b := newBench(t)
			b.run(0, "init", "--model", model)
			b.run(0, "apply", "--auto-approve", "--unit", "U1").expect("Apply complete")
			b.run(0, "sim", model, "--power-cycle", "sim://bench")
			b.run(0, "plan", "--detailed-exitcode", "--unit", "U1")
		})
	}
}

func TestApplyOnAPseudoTerminalOutlastsAPowerCycle(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("stc-hd133dv", "--state", "memory.json", "--option", "baud=19200")
	b.declare("stc-hd133dv", port, contrast)
	b.run(0, "detect", port).expect("stc-hd133dv at 19200 baud")
	b.command("apply").startOnTerminal().expect(prompt, "\x1b[33m~").enter("yes\n").wait(0).expect("Apply complete")
	camera.enter("power-cycle\n").expect("Power-cycled")
	b.run(0, "plan", "--detailed-exitcode")
	camera.stop().expect(", 1 EEPROM write.")

	camera, port = b.simulate("stc-hd133dv", "--state", "memory.json", "--listen", "127.0.0.1:0")
	b.declare("stc-hd133dv", port, contrast)
	b.run(0, "plan", "--detailed-exitcode")
	camera.stop()
}

func TestSimulatorOutlastsItsInputAndLosesLiveValues(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("stc-af56")
	if err := camera.input.Close(); err != nil {
		t.Fatal(err)
	}
	b.declare("stc-af56", port, "persist = false\n"+contrast)
	b.run(0, "apply", "--auto-approve")
	b.run(0, "plan", "--detailed-exitcode")
	camera.signal(syscall.SIGUSR1).expect("Power-cycled")
	b.run(2, "plan", "--detailed-exitcode")
	camera.stop().expect(", 0 EEPROM writes.")
}

func TestOnlyYesApproves(t *testing.T) {
	for name, keys := range map[string]string{"no": "no\n", "enter": "\n", "ctrl-c": "\x03", "ctrl-d": "\x04"} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			b.declare("stc-af56", "sim://c", contrast)
			b.command("apply").startOnTerminal().expect(prompt).enter(keys).wait(1).expect("nothing was written")
			b.run(2, "plan", "--detailed-exitcode")
		})
	}
}

func TestPromptKeepsOutOfJSONAndHonorsNoColor(t *testing.T) {
	b := newBench(t)
	b.declare("stc-af56", "sim://c", contrast)
	out, err := os.Create(filepath.Join(b.dir, "out.json"))
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	apply := b.command("apply", "--json")
	apply.cmd.Stdout, apply.cmd.Env = out, append(apply.cmd.Env, "NO_COLOR=1")
	apply.startOnTerminal().expect("~ image.contrast", prompt).enter("y\n").wait(0)
	if strings.Contains(apply.text(), "\x1b[0m") {
		t.Errorf("colors: %q", apply.text())
	}
	if text, _ := os.ReadFile(out.Name()); !strings.HasPrefix(string(text), "{") || !strings.Contains(string(text), `"status": "applied"`) {
		t.Errorf("standard output:\n%s", text)
	}
}

func TestCameraChangedAtThePromptIsRefused(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("stc-af56")
	b.declare("stc-af56", port, contrast)
	waiting := b.command("apply").startOnTerminal().expect(prompt)
	b.declare("stc-af56", port, "persist = false\nimage { contrast = 99 }")
	b.run(0, "apply", "--auto-approve")
	waiting.enter("yes\n").wait(1).expect("image.contrast has changed on the camera")
	camera.stop().expect(", 0 EEPROM writes.")
}

func TestCameraSwappedAtThePromptIsRefused(t *testing.T) {
	b := newBench(t)
	cable := filepath.Join(b.dir, "cable")
	plug := func(seed string) *process {
		camera, port := b.simulate("stc-hd133dv", "--seed", seed)
		_ = os.Remove(cable)
		if err := os.Symlink(port, cable); err != nil {
			t.Fatal(err)
		}
		return camera
	}
	plug("1")
	b.declare("stc-hd133dv", cable, contrast)
	waiting := b.command("apply").startOnTerminal().expect(prompt)
	other := plug("2")
	waiting.enter("yes\n").wait(1).expect("swapped")
	other.stop().expect(", 0 EEPROM writes.")
}

func TestUnwritableStateFolderStopsTheApply(t *testing.T) {
	b := newBench(t)
	camera, port := b.simulate("stc-af56")
	b.declare("stc-af56", port, contrast)
	b.run(1, "apply", "--auto-approve", "--state-dir", "main.hcl/state").expect("main.hcl")
	b.run(0, "plan").expect("128 -> 150   live, stored")
	camera.stop().expect(", 0 EEPROM writes.")
}

func TestLostOutputIsAnError(t *testing.T) {
	b := newBench(t)
	readOnly, err := os.Open(b.dir)
	if err != nil {
		t.Fatal(err)
	}
	defer readOnly.Close()
	schema := b.command("schema")
	schema.cmd.Stdout = readOnly
	schema.start().wait(1).expect("the output is incomplete")
}
