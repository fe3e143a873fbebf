// Package termtest runs a program on a pseudo-terminal, with a terminal emulator
// at the other end. It serves the tests of camform tune, and the picture of its screen.
package termtest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// What a terminal sends for some keys.
const (
	Right      = "\x1b[C"
	Left       = "\x1b[D"
	ShiftRight = "\x1b[1;2C"
	Enter      = "\r"
	CtrlC      = "\x03"
	// Escape is in the form that cannot be taken for the start of the next key.
	Escape = "\x1b[27u"
)

// patience is long enough for a loaded machine.
const patience = time.Minute

// Terminal is a running program and its screen.
type Terminal struct {
	cmd   *exec.Cmd
	pty   *os.File
	ended chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
}

// Start runs a command on a new terminal of some size.
func Start(cmd *exec.Cmd, width, height int) (*Terminal, error) {
	file, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err == nil {
		file, err = interruptible(file)
	}
	if err != nil {
		return nil, err
	}
	t := &Terminal{cmd: cmd, pty: file, ended: make(chan struct{}), emulator: vt.NewEmulator(width, height)}
	go func() {
		_, _ = io.Copy(file, t.emulator) // its answers to the program's queries
		_, _ = io.Copy(io.Discard, t.emulator)
	}()
	go func() {
		_, _ = io.Copy(screenOf{t}, file) // ends with an error once the program has
		_ = cmd.Wait()                    // Wait gives the exit code
		close(t.ended)
	}()
	return t, nil
}

type screenOf struct{ *Terminal }

func (s screenOf) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.Write(p)
}

// Press sends keys.
func (t *Terminal) Press(keys ...string) error {
	_, err := t.pty.WriteString(strings.Join(keys, ""))
	return err
}

// Text returns what the screen shows.
func (t *Terminal) Text() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

// Cells returns the screen row by row.
func (t *Terminal) Cells() [][]uv.Cell {
	t.mu.Lock()
	defer t.mu.Unlock()
	rows := make([][]uv.Cell, t.emulator.Height())
	for y := range rows {
		for x := range t.emulator.Width() {
			rows[y] = append(rows[y], *t.emulator.CellAt(x, y))
		}
	}
	return rows
}

// Await waits until the screen matches a regular expression, in which ^ and $ are the ends of a row.
func (t *Terminal) Await(pattern string) error {
	wanted := regexp.MustCompile("(?m)" + pattern)
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		over := time.Now().After(deadline)
		select {
		case <-t.ended:
			over = true
		default:
		}
		if text := t.Text(); wanted.MatchString(text) {
			return nil
		} else if over {
			return fmt.Errorf("the screen never showed %q:\n%s", pattern, text)
		}
	}
}

// HangUp closes the terminal, as closing its window does.
func (t *Terminal) HangUp() error { return t.pty.Close() }

// Wait returns the program's exit code.
func (t *Terminal) Wait() (int, error) {
	select {
	case <-t.ended:
		return t.cmd.ProcessState.ExitCode(), nil
	case <-time.After(patience):
		return 0, errors.New("the program did not end:\n" + t.Text())
	}
}

// Close kills the program, if it still runs.
func (t *Terminal) Close() {
	_ = t.cmd.Process.Kill()
	<-t.ended
	_ = t.pty.Close()
}
