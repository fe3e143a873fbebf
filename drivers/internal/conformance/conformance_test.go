package conformance

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

func TestEachSettingAtEachEndRoundTrips(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		random := newRandom(1)
		r := newRig(t, m, e, 1)
		for _, s := range m.Settings {
			for _, end := range ends(s) {
				if m.Store == schema.StoreCommit {
					r = newRig(t, m, e, 1) // a pin or a mode would outlive its own case
				}
				var c *choice
				for try := 0; try < 400 && (c == nil || c.patterns[s] == nil || !isWhole(c)); try++ {
					c = &choice{}
					c.put(s, end)
					c.complete(random)
				}
				if c.patterns[s] == nil || !isWhole(c) {
					// A window has a least size, so its near edge never reaches the far end.
					if !strings.Contains(s.Path, "_window.") {
						t.Errorf("no valid configuration has %s = %s", s.Path, s.Decode(end, nil))
					}
					continue
				}
				settings := withSelector(m, c.declare(""), 0)
				r.apply(settings)
				r.wantClean(settings, false)
				r.sim.PowerCycle()
				r.wantClean(settings, true)
				// No plan can vouch for what cannot be read.
				if s.WriteOnly && !s.Transient() {
					if missing := r.missing(settings, r.memory(), true); len(missing) > 0 {
						t.Fatalf("applying %v: %q", describe(settings), missing)
					}
				}
			}
		}
	})
}

// isWhole reports whether no rule of a choice rests on the camera's own state.
func isWhole(c *choice) bool {
	for _, s := range c.settings {
		for _, other := range s.Related() {
			if c.patterns[other] == nil && other.Exists(c.state) && !other.IsPin() && other.Path != "control.ignore_pins" {
				return false
			}
		}
	}
	return true
}

// scramble gives a camera's settings random values, legal or not, that differ
// between live and each bank. The link and the selector stay usable.
func (r *rig) scramble(seed uint64) {
	random := newRandom(seed)
	memory := schema.Memory{}
	start := r.memory()
	for _, s := range r.model.Settings {
		if s.Access == schema.Link || s.WriteOnly {
			continue
		}
		for bank := -1; bank < len(s.Zone.Stored); bank++ {
			area := r.area(s, bank >= 0, bank)
			p := randomPattern(random, s)
			if s != r.model.Selector && random.IntN(20) == 0 {
				p = patternOf(s, random.IntN(1<<16))
			}
			for i, f := range s.Fields {
				cell := schema.Cell{Area: area, Address: f.Address}
				if _, begun := memory[cell]; !begun {
					memory[cell] = start[cell]
				}
				memory[cell] = f.Put(memory[cell], p[i])
			}
		}
	}
	for cell, value := range memory {
		r.set(cell, value)
	}
}

func TestAnyConfigurationOnAnyMemory(t *testing.T) {
	cases := 40 * *seeds
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		applied := 0
		for seed := range uint64(cases) {
			random := newRandom(seed)
			r := newRig(t, m, e, seed)
			if m.Store == schema.StoreSeparate {
				r.scramble(seed)
			} else {
				r.tryApply(randomConfig(random, m, 20))
				r.sim.PowerCycle()
			}
			settings := randomConfig(random, m, []int{3, 12, 150}[seed%3])
			before, wearBefore, writesBefore := r.memory(), r.sim.Wear(), r.sim.Writes()

			result := r.tryApply(settings)
			r.wantNoViolations(settings)
			r.wantLedgerCovers()
			if _, refused := errors.AsType[*schema.Problem](result.Err); refused && r.sim.Writes() == writesBefore || r.refusedInThisMode(result.Err) {
				continue // valid by itself, but not with what the camera holds
			} else if result.Err != nil {
				t.Fatalf("seed %d, %v: %v", seed, describe(settings), result.Err)
			}
			applied++
			after := r.memory()
			if wrong := append(r.missing(settings, after, false), r.strays(settings, before, after)...); len(wrong) > 0 {
				t.Fatalf("seed %d, %v: %q", seed, describe(settings), wrong)
			}
			r.wantNoWaste(before, after, wearBefore)

			writes, wear := r.sim.Writes(), r.totalWear()
			lasting := slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool { return m.Setting(d.Path).Transient() })
			if again := r.apply(lasting); r.sim.Writes() != writes || r.totalWear() != wear || again.Frames != 0 {
				t.Fatalf("seed %d: a second apply wrote again: %+v", seed, again.Changes)
			}
			r.sim.PowerCycle()
			if missing := r.missing(afterPowerCycle(r, settings, after), r.memory(), true); len(missing) > 0 {
				t.Fatalf("seed %d, after a power cycle: %q", seed, missing)
			}
		}
		if applied < cases/2 {
			t.Errorf("only %d of %d cases got as far as a write", applied, cases)
		}
	})
}

// afterPowerCycle drops the declarations that the start bank's own block overrides.
func afterPowerCycle(r *rig, settings []config.Setting, memory schema.Memory) []config.Setting {
	if len(r.model.Banks) == 0 {
		return settings
	}
	start := r.model.Banks[r.bank(memory, true)]
	return slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool {
		return d.Bank == "" && slices.ContainsFunc(settings, func(b config.Setting) bool { return b.Path == d.Path && b.Bank == start })
	})
}

// wantNoWaste fails if an EEPROM cell was written twice, or with its own value.
func (r *rig) wantNoWaste(before, after schema.Memory, wearBefore map[sim.Cell]int) {
	r.t.Helper()
	for cell, total := range r.sim.Wear() {
		at := schema.Cell{Area: schema.Area{Zone: cell.Zone, Stored: true, Bank: cell.Bank}, Address: cell.Address}
		switch writes := total - wearBefore[cell]; {
		case cell.Zone == "eeprom":
			if writes > 2 { // a commit, and a file select or a white balance push
				r.t.Fatalf("%d writes of the whole EEPROM", writes)
			}
		case writes > 1, writes == 1 && before[at] == after[at] && r.model.Zone(cell.Zone).Readable(cell.Address):
			r.t.Fatalf("%+v was written %d times, from %02X to %02X", cell, writes, before[at], after[at])
		}
	}
}

func TestPlanAndAuditChangeNothing(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		r := newRig(t, m, e, 2)
		settings := typical(m)
		before := r.memory()
		ctx, cfg := r.context(t.Context()), r.config(settings)
		plan, audit := e.Plan(ctx, cfg), e.Audit(ctx, cfg)
		_, err := e.Capture(ctx, r.camera, engine.CaptureOptions{All: true, Calibration: true})
		if err := errors.Join(plan.Err(), audit.Err(), err); err != nil || plan.Cameras[0].Status != engine.Changes {
			t.Fatalf("status %s, error %v", plan.Cameras[0].Status, err)
		}
		if strays := r.strays(nil, before, r.memory()); r.sim.Writes() != 0 || r.totalWear() != 0 || len(strays) > 0 {
			t.Errorf("%d writes, %d stores, changed cells %q", r.sim.Writes(), r.totalWear(), strays)
		}
		r.wantNoViolations(settings)
	})
}

func TestAnImportOfAnyMemoryPlansClean(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		path := filepath.Join(t.TempDir(), "imported.hcl")
		for seed := range uint64(4 * *seeds) {
			r := newRig(t, m, e, seed)
			if r.scramble(seed); seed%4 < 2 {
				r.sim.PowerCycle() // so that live and stored agree, and little is commented out
			}
			ctx := r.context(t.Context())
			text := must(e.Capture(ctx, r.camera, engine.CaptureOptions{All: seed%2 == 0, Calibration: true}))
			if err := os.WriteFile(path, text, 0o644); err != nil {
				t.Fatal(err)
			}
			cfg, err := config.Load(path, config.Options{})
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if plan := e.Plan(ctx, cfg).Cameras[0]; plan.Err != nil || len(plan.Changes) > 0 {
				t.Fatalf("seed %d: changes %v, error %v", seed, plan.Changes, plan.Err)
			}
		}
	})
}

func TestLiveOnlyValueIsStoredByALaterApply(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		for _, named := range [][2]bool{{true, true}, {false, false}, {false, true}, {true, false}} {
			r := newRig(t, m, e, 3)
			units := map[bool]string{true: r.camera.Unit}
			settings := slices.DeleteFunc(typical(m), func(d config.Setting) bool { return d.Bank != "" })
			r.camera.LiveOnly, r.camera.Unit = true, units[named[0]]
			if r.apply(settings); r.totalWear() != 0 {
				t.Fatalf("persist = false wrote EEPROM: %v", r.sim.Wear())
			}
			r.camera.LiveOnly, r.camera.Unit = false, units[named[1]]
			r.apply(settings)
			if r.camera.Unit != "" {
				r.wantClean(settings, false)
			}
			r.sim.PowerCycle()
			if missing := r.missing(settings, r.memory(), true); len(missing) > 0 {
				t.Errorf("with a unit %v: %q", named, missing)
			}
		}
	})
}

func TestEstimateAndCountsMatchTheWire(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		for _, path := range []*fault.Path{nil, {RoundTrip: 16 * time.Millisecond}, {RoundTrip: 100 * time.Millisecond}, {RoundTrip: 500 * time.Millisecond}} {
			r := newRig(t, m, e, 4)
			r.path = path
			settings := slices.DeleteFunc(typical(m), func(d config.Setting) bool { return m.Setting(d.Path).Baud })
			shown := r.plan(settings)
			var planned engine.CameraPlan
			result := e.Converge(r.context(t.Context()), r.config(settings), func(c engine.CameraPlan) { planned = c }).Cameras[0]
			if result.Err != nil || planned.Stores != result.Stores || result.Stores < r.totalWear() {
				t.Fatalf("%+v: planned %d stores, counted %d, made %d; error %v", path, planned.Stores, result.Stores, r.totalWear(), result.Err)
			}
			// The clock is the simulator's, so this does not depend on the machine.
			took := r.port.Elapsed().Seconds() + 0.030 // the allowance for start-up and the ledger
			if m.Driver == "dxc" {
				took += 0.5 // the mean wait for its greeting, which a simulator in this process skips
			}
			for _, estimate := range []float64{shown.Seconds, planned.Seconds} {
				if estimate < 0.85*took || estimate > 1.15*took {
					t.Errorf("%+v: estimated %.3f s, took %.3f s", path, estimate, took)
				}
			}
		}
	})
}

// deadWire is a line with nothing on it but, perhaps, noise.
type deadWire struct {
	now   time.Time
	noise func() byte
}

func (w *deadWire) Now() time.Time        { return w.now }
func (w *deadWire) Sleep(d time.Duration) { w.now = w.now.Add(d) }
func (w *deadWire) Send([]byte) error     { return nil }
func (w *deadWire) SetBaud(int) error     { return nil }
func (w *deadWire) Close() error          { return nil }

func (w *deadWire) Receive(p []byte, deadline time.Time) (int, error) {
	if w.noise == nil || !deadline.After(w.now) {
		w.Sleep(max(deadline.Sub(w.now), 0))
		return 0, os.ErrDeadlineExceeded
	}
	w.Sleep(time.Millisecond)
	p[0] = w.noise()
	return 1, nil
}

func (w *deadWire) Transfer(tx []byte) ([]byte, error) {
	rx := make([]byte, len(tx))
	for i := range rx {
		if w.noise != nil {
			rx[i] = w.noise()
		}
	}
	return rx, nil
}

func TestWrongPortFailsInBoundedTimeWithoutAWrite(t *testing.T) {
	const bound = 30 * time.Second
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		r := newRig(t, m, e, 5)
		try := func(name string, line wire, kinds ...error) {
			start := line.Now()
			result := e.Converge(dial(t.Context(), func() wire { return line }, nil, nil), r.config(typical(m)), nil).Cameras[0]
			if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(result.Err, kind) }) || result.Stores != 0 {
				t.Errorf("%s: error %v, %d stores", name, result.Err, result.Stores)
			}
			if took := line.Now().Sub(start); took > bound {
				t.Errorf("%s: it took %s on the link's clock", name, took)
			}
		}
		try("silence", &deadWire{}, drivers.ErrSilent)
		for seed := range uint64(5) {
			random := newRandom(seed)
			try("garbage", &deadWire{noise: func() byte { return byte(random.Uint32()) }}, drivers.ErrGarbled, drivers.ErrWrongModel)
		}
		for _, name := range schema.Names() {
			if must(schema.Builtin(name)).Driver == m.Driver {
				continue
			}
			other := must(sim.New(name, 5))
			try("a "+name, other.Connect(false), drivers.ErrSilent, drivers.ErrGarbled, drivers.ErrWrongModel)
			if other.Writes() != 0 || len(other.Wear()) != 0 || len(other.Violations()) != 0 {
				t.Errorf("a %s had %d writes, wear %v, violations %q", name, other.Writes(), other.Wear(), other.Violations())
			}
		}
	})
}
