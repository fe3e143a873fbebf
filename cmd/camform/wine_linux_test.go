//go:build wine

// These tests run the Windows binary under Wine. They need a new Wine
// installation of 700 MB, and so are behind a build tag:
//
//	go test -tags wine ./cmd/camform -run Wine

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestUnderWine(t *testing.T) {
	w := newWine(t)
	for name, test := range map[string]func(station){
		"quickstart":           quickstartOnWindows,
		"line on sim":          func(s station) { lineOnWindows(s, "sim://unit") },
		"tune":                 tuneOnWindows,
		"line on tcp":          lineOverTCPOnWindows,
		"report held open":     reportHeldOpen,
		"shortcut":             startFromShortcut,
		"close after Ctrl-C":   closeAfterInterrupt,
		"close in a commit":    closeInCommit,
		"COM port is missing":  missingCOMPort,
		"COM port stays quiet": quietCOMPort,
	} {
		t.Run(name, func(t *testing.T) { test(w.station(t)) })
	}
	for _, model := range []string{"stc-hd133dv", "kp-fd30", "dxc-990", "ss-11rm"} {
		t.Run("COM port to "+model, func(t *testing.T) { applyThroughCOMPort(w.station(t), model) })
	}
}

func quickstartOnWindows(s station) {
	if err := os.CopyFS(s.dir, os.DirFS("../../examples/quickstart")); err != nil {
		s.t.Fatal(err)
	}
	s.exe("apply").startOnTerminal().expect("yes").typeOnConsole("yes\r").wait(0)
	s.exe("plan", "--detailed-exitcode").start().wait(0).expect("in sync")
	// The Linux binary reads what the Windows one has stored.
	s.run(0, "audit")
	s.run(0, "history").expect("left", "pass")
}

func lineOverTCPOnWindows(s station) {
	camera, port := s.simulate("kp-fd30", "--listen", "127.0.0.1:0")
	lineOnWindows(s, port)
	camera.stop()
	s.exe("audit").start().wait(1).expect("connection refused")
}

func lineOnWindows(s station, port string) {
	s.declare("kp-fd30", port, "image { pedestal = 100 }")
	s.exe("audit").start().wait(2).expect("image.pedestal")
	line := s.exe("line").start().enter("A10442\r\n").expect("PASS")
	_ = line.input.Close()
	line.wait(0)
	s.exe("audit", "--unit", "A10442", "--report", "audit.html").start().wait(0)
	s.exe("history", "--unit", "A10442", "--csv", "runs.csv").start().wait(0)
	s.wantInFile("audit.html", "A10442")
	s.wantInFile("runs.csv", "A10442,kp-fd30")
}

func reportHeldOpen(s station) {
	s.declare("stc-af56", "sim://c", contrast)
	// A waiting line keeps its trace open, as a spreadsheet keeps its file.
	holder := s.exe("line", "--json", "--trace", "audit.csv").start().enter("A1\n").expect(`"pass"`)
	s.exe("audit", "--report", "audit.csv", "--report", "audit.json").start().wait(1).expect("audit.csv", "another program has it open")
	s.wantInFile("audit.csv", "> 02 ")
	s.wantInFile("audit.json", "in_sync")
	_ = holder.input.Close()
	holder.wait(0)
	s.exe("audit", "--report", "audit.csv").start().wait(0)
	s.wantInFile("audit.csv", "in_sync")
	if left, _ := filepath.Glob(filepath.Join(s.dir, "*.tmp")); len(left) > 0 {
		s.t.Errorf("left %v", left)
	}
}

func startFromShortcut(s station) {
	s.declare("stc-af56", "sim://c", contrast)
	s.under("explorer.exe", "apply", "--auto-approve", "--input=false").startOnTerminal().wait(0)
	s.run(0, "audit")
	window := s.under("explorer.exe", "plan", "missing").startOnTerminal().expect("missing", "Enter")
	if window.hasEnded() {
		s.t.Error("the window has closed, and the error with it")
	}
	window.typeOnConsole("\r").wait(1)
}

// startCommit starts an apply on an SS-11RM, and returns once the chip is writing its EEPROM.
func startCommit(s station) (camera, apply *process) {
	camera, port := s.simulate("ss-11rm", "--listen", "127.0.0.1:0")
	s.declare("ss-11rm", "buspirate://"+port, "image { pedestal = 10 }")
	apply = s.under("desktop.exe", "apply", "--auto-approve", "--trace", "wire.log").start()
	// The ledger counts the commit just before it is sent, and then the wire falls silent.
	apply.until("the commit", func() bool {
		trace, err := os.Stat(filepath.Join(s.dir, "wire.log"))
		return err == nil && time.Since(trace.ModTime()) > 250*time.Millisecond && strings.Contains(s.run(0, "wear").text(), "ss-11rm")
	})
	return camera, apply
}

func closeAfterInterrupt(s station) {
	camera, apply := startCommit(s)
	s.write("ctrl-c")
	apply.expect("Interrupted")
	time.Sleep(4 * time.Second) // what is left of the commit must fit in the five seconds that Windows grants
	s.write("close")
	apply.until("its end", apply.hasEnded)
	if history := s.run(0, "history").text(); strings.Contains(apply.text(), "stopped at once") || strings.Contains(history, "unfinished") {
		s.t.Errorf("the commit was not seen through:\n%s%s", apply.text(), history)
	}
	camera.enter("power-cycle\n").expect("Power-cycled")
	s.run(0, "audit")
	camera.stop().expect(", 1 EEPROM write.")
}

// Closed at the very start of a commit, camform is killed before it can release the
// chip's controller. The chip finishes by itself, and the next apply tidies up.
func closeInCommit(s station) {
	camera, apply := startCommit(s)
	s.write("close")
	apply.expect("Interrupted").until("its end", apply.hasEnded)
	s.exe("apply", "--auto-approve").start().wait(0)
	camera.enter("power-cycle\n").expect("Power-cycled")
	s.run(0, "audit")
	camera.stop()
}

func missingCOMPort(s station) {
	s.declare("stc-af56", "COM250", contrast)
	s.exe("plan").start().wait(1).expect("COM250 does not exist")
}

// A read that gets no byte must time out.
func quietCOMPort(s station) {
	_, device := s.simulate("kp-fd30") // it does not answer a Sentech frame
	s.declare("stc-af56", s.comPort(device), contrast)
	s.exe("plan").start().wait(1).expect("answer")
}

func applyThroughCOMPort(s station, model string) {
	camera, device := s.simulate(model, "--pace")
	port, settings, audit := s.comPort(device), "unit = \"U1\"\nimage { pedestal = 10 }", 0
	switch model {
	case "ss-11rm":
		port = "buspirate://" + port
	case "dxc-990":
		settings, audit = settings+"\npreset { active = \"a\" }", 3 // it cannot be read
	}
	s.declare(model, port, settings)
	s.exe("apply", "--auto-approve").start().wait(0).expect("Apply complete")
	camera.enter("power-cycle\n").expect("Power-cycled")
	s.exe("audit").start().wait(audit)
	camera.stop().expect(", 1 EEPROM write.")
}
