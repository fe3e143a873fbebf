package conformance

import (
	"cmp"
	"errors"
	"slices"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

func (r *rig) connect() *engine.Session {
	r.t.Helper()
	s, err := r.engine.Connect(r.context(r.t.Context()), r.camera, config.Policy{})
	if err != nil {
		r.t.Fatal(err)
	}
	return s
}

func (r *rig) try(s *engine.Session, opts engine.SetOptions, path, value string) engine.CameraPlan {
	return s.Set(r.context(r.t.Context()), opts, config.Setting{Path: path, Value: schema.Text(value)})
}

func (r *rig) ok(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) runs() (runs []ledger.Run) {
	for run, err := range r.engine.Ledger().History(r.t.Context(), ledger.Filter{Unit: r.camera.Unit}) {
		r.ok(err)
		runs = append(runs, run)
	}
	return runs
}

func (r *rig) live(zone string, address int) uint16 {
	return r.sim.Memory()[sim.Cell{Zone: zone, Address: address}]
}

// aNumber returns the path of a setting that takes small numbers.
func aNumber(m *schema.Model) string {
	return cmp.Or(m.Setting("image.pedestal"), m.Setting("image.contrast")).Path
}

func rigOf(t *testing.T, model string) *rig {
	t.Parallel()
	r := newRig(t, must(schema.Builtin(model)), openEngine(t, engine.Options{}), 1)
	r.sim.PowerCycle()
	return r
}

func TestRandomSetsHoldAndNeverStore(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		random, r := newRandom(7), newRig(t, m, e, 7)
		r.camera.Settings = typical(m)
		ctx, session, taken := r.context(t.Context()), r.connect(), 0
		for range 150 * *seeds {
			s := m.Settings[random.IntN(len(m.Settings))]
			p := randomPattern(random, s)
			result := session.Set(ctx, engine.SetOptions{Hold: s.Overwritten}, config.Setting{Path: s.Path, Value: s.Exact(p)})
			if result.Err != nil || len(result.Changes)+len(result.Sends) == 0 || s.Zone.Name == "display" {
				continue
			}
			taken++
			if now, _ := s.Read(r.memory(), s.Zone.LiveArea()); !slices.Equal(now, p) && !s.Moves(r.state(r.memory(), false, 0)) {
				t.Fatalf("%s was set to %v, and is %v", s.Path, p, now)
			}
			if state := must(session.Live(ctx, s.Path))[0]; !s.WriteOnly && !state.Moves && !slices.Equal(must(s.Encode(state.Live, r.state(r.memory(), true, 0))), p) && len(s.Modes()) == 0 {
				t.Fatalf("%s was set to %v, and reads as %s", s.Path, p, state.Live)
			}
		}
		r.ok(session.Close())
		if r.wantNoViolations(nil); r.totalWear() != 0 || taken < 20 {
			t.Errorf("%d values were taken, with the wear %v", taken, r.sim.Wear())
		}
		if m.Hold != nil && r.live("cat2", 4)&1 != 0 {
			t.Error("the controller is still held")
		}
	})
}

func TestWhatWasSetIsStoredByALaterApply(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		r, path := newRig(t, m, e, 8), aNumber(m)
		declare := func(value string) []config.Setting {
			return withSelector(m, []config.Setting{{Path: path, Value: schema.Text(value)}}, 0)
		}
		r.apply(declare("3"))
		session := r.connect()
		for _, value := range []string{"4", "5"} {
			r.ok(r.try(session, engine.SetOptions{}, path, value).Err)
		}
		cfg, ctx := r.config(declare("5")), r.context(t.Context())
		r.ok(errors.Join(session.Apply(ctx, session.Plan(ctx, cfg)).Err(), session.Close()))
		r.sim.PowerCycle()
		if missing := r.missing(declare("5"), r.memory(), true); len(missing) > 0 {
			t.Error(missing)
		}
		if runs := r.runs(); len(runs) != 3 || len(runs[1].Changes) != 1 || string(runs[1].Changes[0].To) != "5" || runs[1].Changes[0].Target != "live" {
			t.Errorf("the two tries must be one live change of one run: %+v", runs)
		}
	})
}

func TestAValueThatIsPutBackCostsNoStore(t *testing.T) {
	r := rigOf(t, "kp-fd30")
	session := r.connect()
	r.ok(errors.Join(r.try(session, engine.SetOptions{}, "image.pedestal", "90").Err, r.try(session, engine.SetOptions{}, "image.pedestal", "128").Err, session.Close()))
	if r.apply([]config.Setting{{Path: "image.pedestal", Value: schema.Number(128)}}); r.totalWear() != 0 {
		t.Errorf("wear %v", r.sim.Wear())
	}
}

// Section 8.4.2: RYGAIN is CAT3 byte 10, and holds only under CPUEXT.
func TestOverwrittenValueHoldsOnlyWhileHeld(t *testing.T) {
	r := rigOf(t, "ss-11rm")
	session := r.connect()
	if r.try(session, engine.SetOptions{}, "color.red_gain", "60").Err == nil || r.sim.Writes() != 0 {
		t.Error("it was not refused without the hold")
	}
	r.ok(r.try(session, engine.SetOptions{Hold: true}, "color.red_gain", "60").Err)
	if r.live("cat3", 10) != 60 || r.live("cat2", 4)&1 != 1 {
		t.Errorf("RYGAIN is %d and the switches are %02X", r.live("cat3", 10), r.live("cat2", 4))
	}
	r.ok(session.Release(t.Context()))
	if r.live("cat2", 4)&1 != 0 || r.live("cat3", 10) == 60 {
		t.Error("the controller does not run again")
	}
	r.ok(r.try(session, engine.SetOptions{Hold: true}, "color.blue_gain", "30").Err)
	if r.live("cat3", 10) == 60 || r.live("cat3", 11) != 30 {
		t.Error("a new hold must have only the values that it is given")
	}
	if r.ok(session.Close()); r.live("cat2", 4)&1 != 0 {
		t.Error("Close has left the controller held")
	}
}

func TestChangesThatStoreNeedConsent(t *testing.T) {
	for model, steps := range map[string][][2]string{
		"ss-11rm": {{"white_balance.mode", "push"}, {"white_balance.mode", "hold"}},
		"dxc-990": {{"preset.active", "b"}},
	} {
		t.Run(model, func(t *testing.T) {
			r := rigOf(t, model)
			session, last := r.connect(), steps[len(steps)-1]
			for _, step := range steps[:len(steps)-1] {
				r.ok(r.try(session, engine.SetOptions{}, step[0], step[1]).Err)
			}
			if err := r.try(session, engine.SetOptions{}, last[0], last[1]).Err; !errors.Is(err, engine.ErrWouldStore) || r.totalWear() != 0 {
				t.Errorf("error %v, wear %v", err, r.sim.Wear())
			}
			r.ok(errors.Join(r.try(session, engine.SetOptions{MayStore: true}, last[0], last[1]).Err, session.Close()))
			if r.wantLedgerCovers(); r.totalWear() != 1 {
				t.Errorf("wear %v", r.sim.Wear())
			}
		})
	}
}

// EB3 carries the white balance area in bit 3 and its speed below that.
func TestHalfACommandIsCompletedAndNeverGuessed(t *testing.T) {
	r := rigOf(t, "dxc-990")
	session := r.connect()
	if err := r.try(session, engine.SetOptions{}, "white_balance.area", "manual").Err; err == nil || r.sim.Writes() != 0 {
		t.Errorf("with the speed unknown: %v after %d writes", err, r.sim.Writes())
	}
	r.ok(session.Close())
	r.camera.LiveOnly = true
	r.camera.Settings = []config.Setting{{Path: "white_balance.area", Value: schema.Text("normal")}, {Path: "white_balance.speed", Value: schema.Text("mid")}}
	session = r.connect()
	r.ok(r.try(session, engine.SetOptions{}, "white_balance.area", "manual").Err)
	first := r.live("command", 0xEB3)
	r.ok(errors.Join(r.try(session, engine.SetOptions{}, "white_balance.speed", "fast").Err, session.Close()))
	if second := r.live("command", 0xEB3); first != 0x9 || second != 0xA {
		t.Errorf("EB3%X, then EB3%X", first, second)
	}
}

func TestSessionOutlivesAnUnpluggedCable(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		trial := &trial{rig: newRig(t, m, e, 9)}
		counter := inject(trial, fault.Plan{})
		r := trial.rig
		session := r.connect()
		connecting := counter.Exchanges()
		r.ok(session.Close())
		inject(trial, fault.Plan{At: map[int]fault.Kind{connecting: fault.Unplugged}})
		session = r.connect()
		if err := r.try(session, engine.SetOptions{}, aNumber(m), "4").Err; !errors.Is(err, drivers.ErrPort) {
			t.Fatal(err)
		}
		r.stream, r.bus = nil, nil
		r.ok(errors.Join(r.try(session, engine.SetOptions{}, aNumber(m), "4").Err, session.Close()))
		r.camera.LiveOnly = true
		if missing := r.missing([]config.Setting{{Path: aNumber(m), Value: schema.Number(4)}}, r.memory(), false); len(missing) > 0 {
			t.Error(missing)
		}
	})
}

func TestAStepKeepsWhatElseHasChangedInItsCell(t *testing.T) {
	r := rigOf(t, "ss-11rm")
	session := r.connect()
	r.ok(r.try(session, engine.SetOptions{}, "image.pedestal", "3").Err)
	r.sim.Set(sim.Cell{Zone: "cat3", Address: 8}, 0x23) // WCLIP is bits 6 to 4
	if r.ok(r.try(session, engine.SetOptions{}, "image.pedestal", "4").Err); r.live("cat3", 8) != 0x24 {
		t.Errorf("the byte is %02X", r.live("cat3", 8))
	}
	// The same value again is no step, and must not be believed from memory.
	for range 2 {
		if r.ok(r.try(session, engine.SetOptions{}, "white_balance.red", "9").Err); r.live("cat5", 11) != 9 {
			t.Errorf("WBUSRR is %d", r.live("cat5", 11))
		}
		r.sim.Set(sim.Cell{Zone: "cat5", Address: 11}, 1)
	}
	r.ok(session.Close())
}

// With P6 and P7 high the DIP switches ask for hold, and the chip stores on going there from push.
func TestPinsThatMayCauseAStoreNeedConsent(t *testing.T) {
	r := rigOf(t, "ss-11rm")
	r.ok(r.sim.Configure("pins", "0xC0"))
	for _, sameSession := range []bool{true, false} {
		session, wear := r.connect(), r.totalWear()
		if r.ok(r.try(session, engine.SetOptions{}, "white_balance.mode", "push").Err); !sameSession {
			r.ok(session.Close())
			session = r.connect()
		}
		if err := r.try(session, engine.SetOptions{}, "control.ignore_pins", "false").Err; !errors.Is(err, engine.ErrWouldStore) || r.totalWear() != wear {
			t.Errorf("error %v, wear %v", err, r.sim.Wear())
		}
		r.ok(errors.Join(r.try(session, engine.SetOptions{MayStore: true}, "control.ignore_pins", "false").Err, session.Close()))
		if r.wantLedgerCovers(); r.totalWear() != wear+1 {
			t.Errorf("wear %v", r.sim.Wear())
		}
	}
}
