package main

import (
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/camform/camform/cmd/internal/termtest"
	"github.com/camform/camform/drivers/sim"
)

const (
	enter, right = termtest.Enter, termtest.Right
	leaveNow     = "q"
	askedToLeave = "Put the earlier values back"
)

// tuning is a folder whose camera c is a simulator on a pseudo-terminal of this process.
type tuning struct {
	testing.TB
	dir    string
	camera *sim.Camera
	paced  bool
	// unplug ends the pseudo-terminal.
	unplug   func()
	terminal *termtest.Terminal
	pid      int
}

func newTuning(t testing.TB, model, settings string) *tuning {
	camera, err := sim.New(model, 1)
	b := &tuning{TB: t, dir: t.TempDir(), camera: camera}
	b.ok(err)
	port := filepath.Join(b.dir, "cable")
	if model == "ss-11rm" {
		port = "buspirate://" + port
	}
	b.ok(os.WriteFile(filepath.Join(b.dir, "main.hcl"), []byte("camera \"c\" {\nmodel = \""+model+"\"\nport = \""+port+"\"\n"+settings+"\n}\n"), 0o644))
	b.plug()
	t.Cleanup(func() {
		b.unplug()
		for _, violation := range camera.Violations() {
			t.Error(violation)
		}
	})
	return b
}

func (b *tuning) ok(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *tuning) plug() {
	ctx, cancel := context.WithCancel(context.Background())
	cable, plugged, ended := filepath.Join(b.dir, "cable"), make(chan error, 2), make(chan struct{})
	go func() {
		defer close(ended)
		plugged <- b.camera.ServePTY(ctx, b.paced, func(device string) { plugged <- os.Symlink(device, cable) })
	}()
	b.unplug = func() {
		_ = os.Remove(cable) // first, since another test may get the same device next
		cancel()
		<-ended
	}
	b.ok(<-plugged)
}

// start runs camform on a terminal of 80 by 24.
func (b *tuning) start(args ...string) *tuning {
	cmd := exec.Command(filepath.Join(binDir, "camform"), args...)
	cmd.Dir, cmd.Env = b.dir, []string{"TERM=xterm", "CAMFORM_STATE_DIR=" + filepath.Join(b.dir, "state")}
	terminal, err := termtest.Start(cmd, 80, 24)
	b.ok(err)
	b.terminal, b.pid = terminal, cmd.Process.Pid
	b.Cleanup(terminal.Close)
	return b
}

func (b *tuning) tune(args ...string) *tuning {
	b.Helper()
	return b.start(append([]string{"tune", "c"}, args...)...).sees("DECLARED")
}

func (b *tuning) press(keys ...string) *tuning {
	b.Helper()
	b.ok(b.terminal.Press(keys...))
	return b
}

func (b *tuning) sees(patterns ...string) *tuning {
	b.Helper()
	for _, pattern := range patterns {
		b.ok(b.terminal.Await(pattern))
	}
	return b
}

func (b *tuning) exits(want int) *tuning {
	b.Helper()
	code, err := b.terminal.Wait()
	if b.ok(err); code != want {
		b.Fatalf("exit code %d, want %d:\n%s", code, want, b.terminal.Text())
	}
	return b
}

// wore wants a number of EEPROM writes, by the camera's own count.
func (b *tuning) wore(want int) {
	b.Helper()
	writes := 0
	for _, count := range b.camera.Wear() {
		writes += count
	}
	if writes != want {
		b.Errorf("%d EEPROM writes, want %d", writes, want)
	}
}

// holds wants the value of a live cell.
func (b *tuning) holds(zone string, address int, want uint16) *tuning {
	b.Helper()
	if got, ok := b.camera.Memory()[sim.Cell{Zone: zone, Address: address}]; !ok || got != want {
		b.Fatalf("%s cell %02X is %02X, want %02X:\n%s", zone, address, got, want, b.terminal.Text())
	}
	return b
}

func TestTuneFindsKeepsAndStoresAValueOnEveryModel(t *testing.T) {
	for _, model := range sim.Models() {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			name, settings, writes := tunable(model)
			b := newTuning(t, model, settings).tune()
			b.press("/image."+name, enter, "7", enter, right, right).sees(`>\* image.\w+ +5 +9 `, "1 change not kept")
			b.press(" ").sees("BEFORE").press(" ").sees(name+` +5 +9 `, "Space before")
			b.press("k").sees(`main.hcl line 4: image.\w+ = 9 \(was 5\)`).wore(0)
			b.press("s").sees("Apply these changes").wore(0)
			b.press("y").sees(`as run \d`).press(leaveNow).exits(0).sees("Kept 1 value").wore(writes)
			b.camera.PowerCycle()
			if writes == 1 {
				b.start("get", "c", "image."+name).exits(0).sees(name + ` +9 `)
			}
		})
	}
}

// tunable names a number in a model's group image, declares it as 5, and says how many EEPROM writes store it.
func tunable(model string) (name, settings string, writes int) {
	switch {
	case strings.HasPrefix(model, "stc"):
		return "contrast", "image { contrast = 5 }", 1
	case strings.HasPrefix(model, "dxc"):
		return "pedestal", "image { pedestal = 5 }\npreset { active = \"b\" }", 2 // selecting the file, and saving it
	}
	return "pedestal", "image { pedestal = 5 }", 1
}

// BenchmarkKeyToCamera times the real program, from an arrow key to the first byte on
// the wire, and to the new value in the camera. The simulator paces its replies, but acts on
// a frame as it arrives, so a real camera needs that frame's time too. Keys come as a person taps them.
func BenchmarkKeyToCamera(b *testing.B) {
	for _, model := range []string{"stc-hd133dv", "stc-af56", "kp-fd30", "dxc-990", "ss-11rm"} {
		b.Run(model, func(b *testing.B) {
			name, settings, _ := tunable(model)
			bench := newTuning(b, model, settings)
			bench.unplug()
			bench.paced = true
			bench.plug()
			bench.tune("--trace", "wire.log").press("/image."+name, enter, "7", enter).sees("1 change not kept")
			traced := func() int64 {
				info, err := os.Stat(filepath.Join(bench.dir, "wire.log"))
				bench.ok(err)
				return info.Size()
			}
			took := map[string][]time.Duration{}
			for i := 0; b.Loop(); i++ {
				time.Sleep(400 * time.Millisecond)
				size, before, pressed := traced(), bench.camera.Changed(), time.Now()
				until := func(what string, holds func() bool) {
					for !holds() {
						time.Sleep(100 * time.Microsecond)
					}
					took[what] = append(took[what], time.Since(pressed))
				}
				bench.press([]string{right, termtest.Left}[i%2])
				until("wire", func() bool { return traced() > size })
				until("camera", func() bool { return hasNewValue(model, before, bench.camera.Changed()) })
			}
			b.ReportMetric(0, "ns/op")
			for what, times := range took {
				slices.Sort(times)
				b.ReportMetric(times[len(times)/2].Seconds()*1000, what+"-median-ms")
				b.ReportMetric(times[len(times)-1].Seconds()*1000, what+"-worst-ms")
			}
		})
	}
}

// hasNewValue passes over the command bytes through which an SS-11RM is read.
func hasNewValue(model string, before, now map[sim.Cell]uint16) bool {
	if setup := (sim.Cell{Zone: "cat3", Address: 8}); model == "ss-11rm" {
		return before[setup] != now[setup]
	}
	return !maps.Equal(before, now)
}

func TestEveryWayOutOfTunePutsBack(t *testing.T) {
	signal := func(s syscall.Signal) func(*tuning) {
		return func(b *tuning) { b.ok(syscall.Kill(b.pid, s)) }
	}
	for name, way := range map[string]struct {
		leave func(*tuning)
		code  int
	}{
		"q": {func(b *tuning) {
			b.press(leaveNow).sees(askedToLeave).press("y").sees("Put back: color.red_gain, image.pedestal")
		}, 0},
		"ctrl-c":  {func(b *tuning) { b.press(termtest.CtrlC).sees(askedToLeave).press(termtest.CtrlC) }, 0},
		"SIGTERM": {signal(syscall.SIGTERM), 1},
		"SIGINT":  {signal(syscall.SIGINT), 1},
		"hang-up": {func(b *tuning) { b.ok(b.terminal.HangUp()) }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newTuning(t, "ss-11rm", "")
			before := b.camera.Memory()
			b.tune().press("/image.pedestal", enter, "3", enter, "/RYGAIN", enter, "60", enter).sees("HELD +2 changes")
			b.holds("cat3", 10, 60)
			way.leave(b)
			if b.exits(way.code).wore(0); !maps.Equal(before, b.camera.Memory()) {
				t.Errorf("the camera is left with %v", b.camera.Changed())
			}
		})
	}
}

func TestTuneSurvivesAnUnpluggedCable(t *testing.T) {
	t.Parallel()
	b := newTuning(t, "stc-hd133dv", "").tune("--no-color")
	b.press("/image.contrast", enter, "200", enter).sees("1 change not kept")
	for _, row := range b.terminal.Cells() {
		for _, cell := range row {
			if !cell.Style.IsZero() {
				t.Fatalf("%q has a style", cell.Content)
			}
		}
	}
	b.unplug()
	b.camera.PowerCycle()
	b.press(right).sees("NO ANSWER", "out of reach").plug()
	b.sees("has lost your changes", `image.contrast +128 `).press(" ").sees(`image.contrast +200 `).press(right).sees(`image.contrast +201 `)
	b.press(leaveNow).sees(askedToLeave).press("n").exits(0).sees("Left on the camera", "image.contrast = 201")
	b.start("get", "c", "image.contrast").exits(0).sees("201 +128")

	b.tune().press("/image.contrast", enter, right).sees("1 change not kept").unplug()
	b.press(leaveNow).sees(askedToLeave).press("y").exits(1).sees("could not all be put back", "image.contrast = 202")
}

func TestAnAdjustmentOnATerminal(t *testing.T) {
	t.Parallel()
	b := newTuning(t, "ss-11rm", `allow = ["calibration"]`)
	before := b.camera.Memory()
	b.start("run", "c", "agc_minimum").sees("400 mV", `gain.min +\d`).press("99", enter).sees("gain.min +99").press(termtest.CtrlC)
	if b.exits(1).sees("gave up").wore(0); !maps.Equal(before, b.camera.Memory()) {
		t.Errorf("the camera is left with %v", b.camera.Changed())
	}
	// A commit takes seconds, which a simulator inside the program need not wait for.
	bench{t, b.dir}.declare("ss-11rm", "sim://c", `allow = ["calibration"]`)
	b.start("run", "c", "agc_minimum").sees(`gain.min +\d`).press("21", enter, termtest.ShiftRight, right, "ok", enter)
	b.exits(0).sees("stored gain.min = 38")
}

func TestTuneSendsNoCalibrationToACameraThatMayBeAnother(t *testing.T) {
	t.Parallel()
	b := newTuning(t, "stc-hd133dv", `allow = ["calibration"]`).tune()
	b.press("/blemish[0].x", enter, "1234", enter).sees("1 change not kept").unplug()
	other, err := sim.New("stc-hd133dv", 2)
	b.ok(err)
	b.camera = other
	b.press("r").sees("NO ANSWER").plug()
	b.sees("answers again").press(leaveNow).sees(askedToLeave).press("y").exits(0)
	if other.Writes() != 0 {
		t.Errorf("the other camera got %v", other.Changed())
	}
}

func TestTuneSendsAgainWhatCannotBeReadAfterAnUnpluggedCable(t *testing.T) {
	t.Parallel()
	_, settings, _ := tunable("dxc-990")
	b := newTuning(t, "dxc-990", settings).tune()
	b.press("/image.red_pedestal", enter, "3", enter).sees("1 change not kept").unplug()
	b.camera.PowerCycle()
	b.press("/image.pedestal", enter, right).sees("NO ANSWER").plug()
	b.press(right).sees(`(cable|~) +2 changes`).press(leaveNow).sees(askedToLeave).press("n").exits(0)
	b.holds("command", 0xA8, 0x83).holds("command", 0xAD, 0x86).wore(0)
}
