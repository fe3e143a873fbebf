package tune

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

var seed uint64

func init() { flag.Uint64Var(&seed, "seed", 1, "the seed of the random keys") }

const dxcStarter = "preset { active = \"a\" }\nimage { pedestal = 5 }\ngain {\nmode = \"fixed\"\nfixed = \"6dB\"\n}"

var starters = map[string]string{"dxc-990": dxcStarter, "ss-11rm": "color { red_gain = 50 }"}

// rig is the screen without a terminal, on a simulated camera in virtual time. The
// test decides when the end of a job reaches the screen.
type rig struct {
	*Bench
	t       *testing.T
	dir     string
	engine  *engine.Engine
	session *engine.Session
	posted  chan tea.Msg
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newRig(t *testing.T, model, settings string) *rig {
	t.Parallel()
	r := &rig{Bench: &Bench{}, t: t, dir: t.TempDir(), posted: make(chan tea.Msg, 4)}
	r.Source = keep.Source{Path: filepath.Join(r.dir, "main.hcl")}
	text := "camera \"c\" {\n  model = \"" + model + "\"\n  port  = \"sim://c\"\n" + settings + "\n}\n"
	if err := os.WriteFile(r.Source.Path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	r.Camera = must(config.Load(r.Source.Path, config.Options{})).Cameras[0]
	r.Search = func(words []string) []*schema.Setting {
		m := r.Camera.Model
		return slices.DeleteFunc(slices.Concat(m.Settings, m.Actions), func(s *schema.Setting) bool {
			return s == m.Hold || !strings.Contains(s.Path, strings.Join(words, ""))
		})
	}
	r.engine = must(engine.Open(t.Context(), engine.Options{StateDir: r.dir, Ask: r.Ask}))
	r.session = must(r.engine.Connect(t.Context(), r.Camera, config.Policy{}))
	t.Cleanup(func() { _, _ = r.session.Close(), r.engine.Close() })
	d := Terminal{}.desk(t.Context())
	d.post = func(msg tea.Msg) { r.posted <- msg }
	r.open(d, r.session)
	r.screen.Update(nil)
	r.settle()
	return r
}

var namedKeys = map[string]rune{
	"left": tea.KeyLeft, "right": tea.KeyRight, "up": tea.KeyUp, "down": tea.KeyDown, "tab": tea.KeyTab, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
	"home": tea.KeyHome, "end": tea.KeyEnd, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "backspace": tea.KeyBackspace, "space": tea.KeySpace,
}

// typeAhead presses a named key, or types a text, and waits for nothing.
func (r *rig) typeAhead(key string) {
	name, shifted := strings.CutPrefix(key, "shift+")
	if code, named := namedKeys[name]; named {
		msg := tea.KeyPressMsg{Code: code}
		if shifted {
			msg.Mod = tea.ModShift
		}
		r.screen.Update(msg)
		return
	}
	for _, letter := range key {
		r.screen.Update(tea.KeyPressMsg{Code: letter, Text: string(letter)})
	}
}

// settle lets every job end, but for an adjustment that waits at a stage.
func (r *rig) settle() {
	for m := r.screen; m.stage == nil && m.job != nil || m.stage != nil && m.stage.job != nil; {
		m.Update(<-r.posted)
	}
}

func (r *rig) press(keys ...string) *rig {
	for _, key := range keys {
		r.typeAhead(key)
		r.settle()
	}
	return r
}

// on selects a setting.
func (r *rig) on(path string) *rig { return r.press("/"+path, "enter") }

// rest lets half a second pass without a key.
func (r *rig) rest() *rig {
	for range 2 {
		r.screen.Update(tick{})
		r.settle()
	}
	return r
}

func (r *rig) text() string { return r.screen.View().Content }

// shows wants texts on the screen, however they are spaced or wrapped.
func (r *rig) shows(texts ...string) *rig {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(strings.Join(strings.Fields(r.text()), " "), text) {
			r.t.Fatalf("the screen lacks %q:\n%s", text, r.text())
		}
	}
	return r
}

// has reads the camera, and wants pairs of a setting and its live value, or what was last sent of it.
func (r *rig) has(pairs ...string) *rig {
	r.t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		state := must(r.session.Live(r.t.Context(), pair[0]))[0]
		if r.Camera.Model.Setting(pair[0]).WriteOnly && r.Camera.Model.Hold == nil {
			state.Live = state.Sent
		}
		if state.Live.String() != pair[1] {
			r.t.Fatalf("the camera has %s = %q, want %q:\n%s", pair[0], state.Live, pair[1], r.text())
		}
	}
	return r
}

// readAll returns the live values that the camera does not move.
func (r *rig) readAll() map[string]string {
	values := map[string]string{}
	for _, state := range must(r.session.Live(r.t.Context())) {
		if !state.Moves {
			values[state.Setting] = state.Live.String()
		}
	}
	return values
}

func (r *rig) file() string { return string(must(os.ReadFile(r.Source.Path))) }

// counted returns the EEPROM writes in the ledger.
func (r *rig) counted() (writes int64) {
	for _, unit := range must(r.engine.Ledger().Wear(r.t.Context(), "", 0)) {
		writes += unit.Total
	}
	return writes
}

// leave ends as a signal does.
func (r *rig) leave() Outcome {
	r.t.Helper()
	for r.screen.stage != nil {
		r.press("esc", "fail", "enter")
	}
	r.screen.tuner.returnMayStore = r.screen.returnMayStore
	outcome, err := r.screen.tuner.finish(r.t.Context(), r.screen.leave)
	if err != nil {
		r.t.Error(err)
	}
	return outcome
}

// close wants no violation, and returns the EEPROM writes that the camera itself has counted.
func (r *rig) close() (writes int64) {
	r.t.Helper()
	if err := r.session.Close(); err != nil {
		r.t.Error(err)
	}
	camera, closer, err := drivers.Simulator(r.Camera.Model, r.Camera.Port, r.dir)
	if err != nil {
		r.t.Fatal(err)
	}
	defer closer.Close()
	for _, violation := range camera.Violations() {
		r.t.Error(violation)
	}
	for _, count := range camera.Wear() {
		writes += int64(count)
	}
	return writes
}
