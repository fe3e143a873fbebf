package engine

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// bench is an engine with one sim:// camera.
type bench struct {
	*Engine
	t     testing.TB
	model string
	port  string
	trace *bytes.Buffer
}

func newBench(t testing.TB, model string) *bench {
	b := &bench{t: t, model: model, port: "sim://bench", trace: &bytes.Buffer{}}
	b.Engine = must(Open(t.Context(), Options{StateDir: t.TempDir(), Trace: b.trace}))
	t.Cleanup(func() { _ = b.Close() })
	return b
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (b *bench) loadFile(text string) *config.Config {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "main.hcl")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		b.t.Fatal(err)
	}
	cfg, err := config.Load(path, config.Options{})
	if err != nil {
		b.t.Fatalf("%v\n%s", err, text)
	}
	return cfg
}

// load takes the body of the camera block, with ";" for a line break.
func (b *bench) load(body string) *config.Config {
	b.t.Helper()
	body = strings.NewReplacer(";", "\n", "{", "{\n", "}", "\n}").Replace(body)
	return b.loadFile(fmt.Sprintf("camera \"cam\" {\nmodel = %q\nport = %q\n%s\n}\n", b.model, b.port, body))
}

func (b *bench) plan(body string) CameraPlan {
	b.t.Helper()
	return b.Plan(b.t.Context(), b.load(body)).Cameras[0]
}

func (b *bench) tryApply(body string) CameraPlan {
	b.t.Helper()
	b.trace.Reset()
	return b.Converge(b.t.Context(), b.load(body), nil).Cameras[0]
}

func (b *bench) apply(body string) CameraPlan {
	b.t.Helper()
	return b.succeeded(b.tryApply(body))
}

func (b *bench) carryOut(plan *Plan, err error) CameraPlan {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
	return b.succeeded(b.Apply(b.t.Context(), plan).Cameras[0])
}

func (b *bench) succeeded(result CameraPlan) CameraPlan {
	b.t.Helper()
	if result.Err != nil {
		b.t.Fatal(result.Err)
	}
	b.with(func(unit *sim.Camera) {
		if violations := unit.Violations(); len(violations) > 0 {
			b.t.Fatalf("violations: %q", violations)
		}
	})
	return result
}

// with hands over the simulated camera itself.
func (b *bench) with(use func(*sim.Camera)) {
	b.t.Helper()
	unit, closer, err := drivers.Simulator(must(schema.Builtin(b.model)), b.port, b.opts.StateDir)
	if err != nil {
		b.t.Fatal(err)
	}
	use(unit)
	if err := closer.Close(); err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) memory() (memory map[sim.Cell]uint16) {
	b.with(func(unit *sim.Camera) { memory = unit.Memory() })
	return memory
}

func (b *bench) set(cell sim.Cell, value uint16) {
	b.with(func(unit *sim.Camera) { unit.Set(cell, value) })
}

func (b *bench) powerCycle() { b.with((*sim.Camera).PowerCycle) }

func (b *bench) writes() (n int) {
	b.with(func(unit *sim.Camera) { n = unit.Writes() })
	return n
}

func (b *bench) wear() (total int) {
	b.with(func(unit *sim.Camera) {
		for _, n := range unit.Wear() {
			total += n
		}
	})
	return total
}

// sent returns what the last apply sent, one frame or byte each, in hex.
func (b *bench) sent() []string {
	var frames []string
	for line := range strings.Lines(b.trace.String()) {
		if _, hex, ok := strings.Cut(line, " > "); ok {
			frames = append(frames, strings.TrimSpace(hex))
		}
	}
	return frames
}

// commands returns the lines that the last apply sent to a DXC-990.
func (b *bench) commands() string {
	var text []byte
	for _, frame := range b.sent() {
		for hex := range strings.FieldsSeq(frame) {
			var c byte
			_, _ = fmt.Sscanf(hex, "%X", &c)
			text = append(text, c)
		}
	}
	return strings.Join(strings.Fields(string(text)), " ")
}

func (b *bench) wantCell(cell sim.Cell, mask, want uint16) {
	b.t.Helper()
	if got := b.memory()[cell] & mask; got != want {
		b.t.Errorf("%+v is %02X, want %02X", cell, got, want)
	}
}

func wantChanges(t testing.TB, plan CameraPlan, want ...string) {
	t.Helper()
	var got []string
	for _, c := range plan.Changes {
		got = append(got, fmt.Sprintf("%s %s%s %s>%s", c.Setting, c.Target, c.Bank, c.From, c.To))
	}
	if plan.Err != nil || !slices.Equal(got, want) {
		t.Errorf("changes %q, want %q; error %v", got, want, plan.Err)
	}
}

func wantWarning(t testing.TB, plan CameraPlan, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(plan.Warnings, "\n"), part) {
		t.Errorf("warnings %q, want one with %q", plan.Warnings, part)
	}
}

func wantError(t testing.TB, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("error %v, want one with %q", err, part)
	}
}
