package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// patience is long enough for a loaded machine. No passing test waits for it.
const patience = time.Minute

// bench is a folder with a configuration and a state folder of its own.
type bench struct {
	t   *testing.T
	dir string
}

func newBench(t *testing.T) bench {
	t.Parallel()
	return bench{t, t.TempDir()}
}

func (b bench) declare(model, port, settings string) {
	b.t.Helper()
	text := "camera \"c\" {\nmodel = \"" + model + "\"\nport = \"" + port + "\"\n" + settings + "\n}\n"
	if err := os.WriteFile(filepath.Join(b.dir, "main.hcl"), []byte(text), 0o644); err != nil {
		b.t.Fatal(err)
	}
}

// process is a running camform, with all its output in one text.
type process struct {
	t     *testing.T
	cmd   *exec.Cmd
	input io.WriteCloser
	ended chan struct{}

	mu     sync.Mutex
	output bytes.Buffer
}

func (b bench) command(args ...string) *process {
	p := &process{t: b.t, cmd: exec.Command(filepath.Join(binDir, "camform"), args...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Env = b.dir, []string{"TERM=xterm", "CAMFORM_STATE_DIR=" + filepath.Join(b.dir, "state")}
	return p
}

// start runs the process on pipes, except where it already has a stream.
func (p *process) start() *process {
	p.t.Helper()
	if p.cmd.Stderr = p; p.cmd.Stdout == nil {
		p.cmd.Stdout = p
	}
	var err error
	if p.input, err = p.cmd.StdinPipe(); err == nil {
		err = p.cmd.Start()
	}
	return p.follow(err, func() {})
}

// startOnTerminal runs the process as a person would.
func (p *process) startOnTerminal() *process {
	p.t.Helper()
	terminal, err := pty.Start(p.cmd)
	p.input = terminal
	return p.follow(err, func() { _, _ = io.Copy(p, terminal) }) // ends with an error once the process has
}

func (p *process) follow(startErr error, drain func()) *process {
	p.t.Helper()
	if startErr != nil {
		p.t.Fatal(startErr)
	}
	go func() {
		drain()
		_ = p.cmd.Wait() // wait checks the exit code
		close(p.ended)
	}()
	p.t.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		<-p.ended
		_ = p.input.Close()
	})
	return p
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(data)
}

func (p *process) text() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

func (p *process) until(what string, holds func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if p.hasEnded() && !holds() || time.Now().After(deadline) {
			p.t.Fatalf("%v never showed %q:\n%s", p.cmd.Args[1:], what, p.text())
		}
	}
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) expect(texts ...string) *process {
	p.t.Helper()
	for _, text := range texts {
		p.until(text, func() bool { return strings.Contains(p.text(), text) })
	}
	return p
}

func (p *process) enter(text string) *process {
	p.t.Helper()
	if _, err := io.WriteString(p.input, text); err != nil {
		p.t.Fatal(err)
	}
	return p
}

func (p *process) signal(s syscall.Signal) *process {
	p.t.Helper()
	if err := p.cmd.Process.Signal(s); err != nil {
		p.t.Fatalf("%v:\n%s", err, p.text())
	}
	return p
}

// wait checks the exit code, which is -1 after a kill.
func (p *process) wait(code int) *process {
	p.t.Helper()
	p.until("its end", p.hasEnded)
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("%v: exit code %d, want %d:\n%s", p.cmd.Args[1:], got, code, p.text())
	}
	return p
}

func (b bench) run(code int, args ...string) *process {
	b.t.Helper()
	return b.command(args...).start().wait(code)
}

// simulate starts "camform sim", and returns it with its port.
func (b bench) simulate(args ...string) (*process, string) {
	b.t.Helper()
	p := b.command(append([]string{"sim"}, args...)...).start().expect("Serving")
	port, _, _ := strings.Cut(p.text(), "\n")
	return p, port
}

// stop ends a simulator, which must have seen no violation.
func (p *process) stop() *process {
	p.t.Helper()
	return p.signal(syscall.SIGINT).wait(0).expect("Stopped: 0 violations")
}
