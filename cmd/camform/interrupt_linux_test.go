package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// slowApply is an apply of many frames to a paced camera. The camera is frozen
// once it has answered a few writes, so that a signal finds the apply halfway
// however loaded the machine is.
type slowApply struct {
	bench
	camera, apply *process
}

func startSlowApply(t *testing.T, stdout *os.File) slowApply {
	s := slowApply{bench: newBench(t)}
	var port string
	s.camera, port = s.simulate("stc-hd133dv", "--pace", "--option", "baud=9600")
	settings := "baud = 9600\ntimeout = \"30s\"\n"
	for bank := range 28 {
		settings += fmt.Sprintf("bank \"%d\" {\n%s\n}\n", bank, contrast)
	}
	s.declare("stc-hd133dv", port, settings)
	s.apply = s.command("apply", "--auto-approve", "--trace", "wire.log")
	if stdout != nil {
		s.apply.cmd.Stdout = stdout
	}
	s.apply.start()
	s.apply.until("three writes", func() bool { return s.writes() >= 3 })
	s.camera.signal(syscall.SIGSTOP)
	return s
}

// writes counts the write frames sent: command 4A with the write bit.
func (s slowApply) writes() int {
	trace, _ := os.ReadFile(filepath.Join(s.dir, "wire.log"))
	return strings.Count(string(trace), "> 02 4A 80 ")
}

// converges checks that a rerun finishes the work, with no cell stored twice.
func (s slowApply) converges() {
	s.t.Helper()
	s.camera.signal(syscall.SIGCONT)
	s.run(0, "apply", "--auto-approve").expect("Apply complete")
	s.holds()
}

func (s slowApply) holds() {
	s.t.Helper()
	s.run(0, "plan", "--detailed-exitcode")
	s.camera.stop().expect(", 28 EEPROM writes.")
}

func TestFirstSignalStopsSafely(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			s := startSlowApply(t, nil)
			s.apply.signal(signal).expect("Interrupted: stopping safely")
			s.camera.signal(syscall.SIGCONT)
			s.apply.wait(1).expect("not applied", "Apply incomplete", `camera "c": interrupted`)
			s.converges()
		})
	}
}

func TestSecondSignalStopsAtOnce(t *testing.T) {
	s := startSlowApply(t, nil)
	s.apply.expect("c: ") // a plain line of progress
	s.apply.signal(syscall.SIGINT).expect("Interrupted").signal(syscall.SIGINT).wait(1).expect("stopped at once")
	s.converges()
}

func TestKilledApplyConverges(t *testing.T) {
	s := startSlowApply(t, nil)
	s.run(1, "plan").expect("in use by another process")
	s.apply.signal(syscall.SIGKILL).wait(-1)
	s.run(0, "history").expect("unfinished")
	s.converges()
}

func TestApplyOutlivesItsReaderAndAHangUp(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	s := startSlowApply(t, writer)
	s.apply.signal(syscall.SIGHUP)
	s.camera.signal(syscall.SIGCONT)
	s.apply.wait(0)
	s.holds()
}
