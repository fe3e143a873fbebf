//go:build wine

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sys/unix"
)

// wine is a new Wine installation with the Windows binary in it.
type wine struct {
	dir      string
	env      []string
	comPorts atomic.Int32
}

func newWine(t *testing.T) *wine {
	w := &wine{dir: t.TempDir()}
	w.env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + w.dir, "WINEPREFIX=" + w.path("prefix"), "WINEDEBUG=-all", "LANG=C.UTF-8",
		// Wine is to download nothing, add no menu entry, and leave this computer's USB devices alone.
		"WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winebus.sys,wineusb.sys=",
	}
	run := func(env []string, name string, args ...string) {
		t.Helper()
		// Wine's services outlive the command, and would hold a pipe open.
		log, err := os.Create(w.path("setup.log"))
		if err != nil {
			t.Fatal(err)
		}
		defer log.Close()
		cmd := exec.Command(name, args...)
		cmd.Env, cmd.Stdout, cmd.Stderr = env, log, log
		if err := cmd.Run(); err != nil {
			output, _ := os.ReadFile(log.Name())
			t.Fatalf("%s %v: %v\n%s", name, args, err, output)
		}
	}
	forWindows := append(os.Environ(), "GOOS=windows", "GOARCH=amd64", "CGO_ENABLED=0")
	run(forWindows, "go", "build", "-tags", "wine", "-o", w.dir, ".", "../internal/desktop")
	run(nil, "cp", w.path("desktop.exe"), w.path("explorer.exe"))

	// This ends only the server of this prefix.
	t.Cleanup(func() { run(w.env, "sh", "-c", "wineserver --kill; wineserver --wait") })
	run(w.env, "wine", "wineboot", "--init")
	run(w.env, "wineserver", "--wait")
	// Go's runtime takes random numbers from a DLL that Wine 8 lacks. This one forwards the call.
	if dll := w.path("prefix/drive_c/windows/system32/bcryptprimitives.dll"); !exists(dll) {
		exports := "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"
		if err := os.WriteFile(w.path("exports.def"), []byte(exports), 0o644); err != nil {
			t.Fatal(err)
		}
		run(nil, "x86_64-w64-mingw32-as", "-o", w.path("empty.o"), os.DevNull)
		run(nil, "x86_64-w64-mingw32-ld", "--shared", "--entry", "0", "-o", dll, w.path("empty.o"), w.path("exports.def"))
	}
	// Start the server and its services once, away from the pipes of any test.
	run(w.env, "wineserver", "--persistent=60")
	run(w.env, "wine", "wineboot")
	return w
}

func (w *wine) path(name string) string { return filepath.Join(w.dir, name) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// station is a bench on which the Windows binary can run too. Simulators stay on Linux.
type station struct {
	bench
	wine *wine
}

func (w *wine) station(t *testing.T) station { return station{newBench(t), w} }

// exe returns a command of the Windows binary.
func (s station) exe(args ...string) *process { return s.program("camform.exe", args) }

// under returns a command of the Windows binary that is a child of cmd/internal/desktop, by one of its names.
func (s station) under(parent string, args ...string) *process {
	return s.program(parent, append([]string{windowsPath(s.wine.path("camform.exe"))}, args...))
}

func (s station) program(name string, args []string) *process {
	p := s.command()
	p.cmd = exec.Command("wine", append([]string{s.wine.path(name)}, args...)...)
	p.cmd.Dir = s.dir
	p.cmd.Env = append([]string{"TERM=xterm", "CAMFORM_STATE_DIR=" + windowsPath(filepath.Join(s.dir, "state"))}, s.wine.env...)
	return p
}

func windowsPath(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }

// comPort gives a pseudo-terminal a COM name. Wine links the low numbers to
// this computer's own serial ports, which no test may open.
func (s station) comPort(device string) string {
	name := fmt.Sprint("com", 200+s.wine.comPorts.Add(1))
	if err := os.Symlink(device, s.wine.path("prefix/dosdevices/"+name)); err != nil {
		s.t.Fatal(err)
	}
	return strings.ToUpper(name)
}

func (s station) write(name string) {
	if err := os.WriteFile(filepath.Join(s.dir, name), nil, 0o644); err != nil {
		s.t.Fatal(err)
	}
}

func (s station) wantInFile(name, want string) {
	s.t.Helper()
	if text, err := os.ReadFile(filepath.Join(s.dir, name)); !strings.Contains(string(text), want) {
		s.t.Errorf("%s lacks %q (%v):\n%s", name, want, err, text)
	}
}

// typeOnConsole waits until Wine's console has taken over the terminal, which
// it does at the program's first read. Until then, Enter would arrive as Ctrl-J.
func (p *process) typeOnConsole(keys string) *process {
	p.t.Helper()
	terminal := int(p.input.(*os.File).Fd())
	p.until("a console that reads", func() bool {
		mode, err := unix.IoctlGetTermios(terminal, unix.TCGETS)
		return err == nil && mode.Iflag&unix.ICRNL == 0
	})
	return p.enter(keys)
}
