package conformance

import (
	"context"
	"errors"
	"maps"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// operator plays the stages of an adjustment on a simulated SS-11RM.
type operator struct {
	*rig
	play func(engine.Stage, func(path string, n int)) error
}

func newOperator(t *testing.T) *operator {
	t.Parallel()
	return operatorOf(t)
}

func operatorOf(t *testing.T) *operator {
	o := &operator{}
	e := openEngine(t, engine.Options{Ask: func(ctx context.Context, stage engine.Stage) error {
		return o.play(stage, func(path string, n int) { o.ok(stage.Set(ctx, path, schema.Number(float64(n)))) })
	}})
	o.rig = newRig(t, must(schema.Builtin("ss-11rm")), e, 1)
	o.sim.PowerCycle()
	return o
}

func (o *operator) adjust(name string) error {
	_, err := o.engine.RunAction(o.context(o.t.Context()), o.camera, config.Policy{}, name)
	return err
}

// wantOnly fails unless the camera is as before, but for some bytes of one category, live and stored.
func (o *operator) wantOnly(before map[sim.Cell]uint16, commits int, zone string, bytes map[int]uint16) {
	o.t.Helper()
	want := maps.Clone(before)
	for address, value := range bytes {
		want[sim.Cell{Zone: zone, Address: address}], want[sim.Cell{Zone: zone, Stored: true, Address: address}] = value, value
	}
	for cell, got := range o.sim.Memory() {
		if working := cell.Zone == "cat9" && cell.Address >= 5 && cell.Address <= 9; got != want[cell] && !working {
			o.t.Errorf("%+v is %02X, want %02X", cell, got, want[cell])
		}
	}
	if o.wantNoViolations(nil); o.totalWear() != commits {
		o.t.Errorf("wear %v, want %d commits", o.sim.Wear(), commits)
	}
	o.wantLedgerCovers()
}

// Section 8.6.6: 250 mV must become 400 mV, which is 4.1 dB. From 2 dB at 11h, that is 26h.
func TestAGCMinimum(t *testing.T) {
	o := newOperator(t)
	before := o.sim.Memory()
	o.play = func(_ engine.Stage, set func(string, int)) error {
		for n := 0x20; o.sim.Instruments().AGCMillivolts < 400; n++ {
			set("gain.min", n)
		}
		return nil
	}
	o.ok(o.adjust("adjust.agc_minimum"))
	o.wantOnly(before, 1, "cat6", map[int]uint16{3: 0x26})
	if plan := o.plan([]config.Setting{{Path: "gain.min", Value: schema.Number(0x26)}}); plan.Status != engine.InSync || plan.OtherUnit != "" {
		t.Errorf("afterward: %+v", plan)
	}
}

// lights gives each stage of the pre-white balance its light, and finds the gains on the vectorscope.
func (o *operator) lights(stage engine.Stage, set func(string, int)) error {
	o.ok(o.sim.Configure("kelvin", []string{"3200", "2500", "9500", "9500"}[stage.Number-1]))
	if len(stage.Settings) > 0 {
		set("white_balance.red", 100)
		set("white_balance.blue", 100)
		scope := o.sim.Instruments()
		set("white_balance.red", int(math.Round(100/scope.Red)))
		set("white_balance.blue", int(math.Round(100/scope.Blue)))
	}
	return nil
}

// The simulator's whites are 37h 39h at 3200 K, 2Ch 46h at 2500 K, and 60h 20h at 9500 K. Its 1 is 1000h.
func TestPreWhiteBalance(t *testing.T) {
	o := newOperator(t)
	before := o.sim.Memory()
	o.play = o.lights
	o.ok(o.adjust("adjust.pre_white_balance"))
	red, blue := 0x37/float64(0x60), 0x39/float64(0x20)
	rb, rbg := uint16(int16(math.Round(0x1000*(red-blue)))), uint16(int16(math.Round(0x1000*(red+blue-2))))
	o.wantOnly(before, 1, "cat6", map[int]uint16{
		8: 0x37, 9: 0x39, 10: rb & 0xFF, 11: rb >> 8, 12: rbg & 0xFF, 13: rbg >> 8, 14: 0x60, 15: 0x20,
		16: 0x60 + 0x20 - 0x37 - 0x39, 17: 0x1C, 20: 0x46,
	})
}

// Table 10.1-1: 300 is 12Ch and 257 is 101h, whose high bits share byte 13.
func TestBlemishes(t *testing.T) {
	o := newOperator(t)
	before := o.sim.Memory()
	o.play = func(stage engine.Stage, set func(string, int)) error {
		if o.live("cat7", 1)&8 == 0 {
			t.Error("the marker is not shown")
		}
		if stage.Number == 1 {
			set("blemish[1].x", 300)
			set("blemish[1].y", 257)
		}
		return nil
	}
	o.ok(o.adjust("adjust.blemishes"))
	o.wantOnly(before, 1, "cat7", map[int]uint16{11: 0x2C, 12: 0x01, 13: before[sim.Cell{Zone: "cat7", Address: 13}]&^0x1F | 0x05})
}

var adjustments = map[string]int{"adjust.agc_minimum": 1, "adjust.pre_white_balance": 4, "adjust.blemishes": 2}

// breakOff tries a value in each stage, and ends the last of some stages in a given way.
func breakOff(t *testing.T, end func(*operator) error, check func(o *operator, before map[sim.Cell]uint16, name string)) {
	t.Parallel()
	for name, stages := range adjustments {
		for last := 1; last <= stages; last++ {
			t.Run(name, func(t *testing.T) {
				o := newOperator(t)
				o.play = func(stage engine.Stage, set func(string, int)) error {
					if len(stage.Settings) > 0 {
						set(stage.Settings[0].Path, 120)
					}
					if stage.Number == last {
						return end(o)
					}
					return nil
				}
				check(o, o.sim.Memory(), name)
			})
		}
	}
}

func TestGivingUpPutsEverythingBack(t *testing.T) {
	breakOff(t, func(*operator) error { return engine.ErrGaveUp }, func(o *operator, before map[sim.Cell]uint16, name string) {
		if err := o.adjust(name); !errors.Is(err, engine.ErrGaveUp) {
			o.t.Error(err)
		}
		o.wantOnly(before, 0, "", nil)
		if plan := o.plan([]config.Setting{{Path: "blemish.marker", Value: schema.Bool(false)}}); plan.Status != engine.InSync {
			o.t.Errorf("afterward: %+v", plan)
		}
	})
}

func TestARestartFailsAnAdjustment(t *testing.T) {
	breakOff(t, func(o *operator) error { o.sim.PowerCycle(); return nil }, func(o *operator, before map[sim.Cell]uint16, name string) {
		if err := o.adjust(name); !errors.Is(err, drivers.ErrRestarted) {
			o.t.Error(err)
		}
		o.wantOnly(before, 0, "", nil)
	})
}

func TestTheNextApplyClearsWhatAKilledAdjustmentLeft(t *testing.T) {
	breakOff(t, func(*operator) error { runtime.Goexit(); return nil }, func(o *operator, before map[sim.Cell]uint16, name string) {
		_ = o.adjust(name)
		settings := []config.Setting{{Path: "image.mirror", Value: schema.Bool(false)}}
		if plan := o.plan(settings); !plan.HasWork() || !strings.Contains(strings.Join(plan.Warnings, " "), "broken off") {
			o.t.Errorf("the plan does not say so: %+v", plan)
		}
		ctx, cfg := o.context(o.t.Context()), o.config(settings)
		if _, err := o.engine.Backup(ctx, cfg); err == nil || o.engine.Audit(ctx, cfg).Cameras[0].Status != engine.Unverified {
			o.t.Error("a backup or an audit takes the camera to be in order")
		}
		o.apply(settings)
		o.wantOnly(before, 0, "", nil)
		if plan := o.plan(settings); plan.Status != engine.InSync || len(plan.Warnings) > 0 {
			o.t.Errorf("afterward: %+v", plan)
		}
	})
}

func TestAdjustmentsThatAreRefusedWriteNothing(t *testing.T) {
	for phrase, prepare := range map[string]func(*operator){
		`allow = ["calibration"]`: func(o *operator) { o.camera.AllowCalibration = false },
		"persist = false":         func(o *operator) { o.camera.LiveOnly = true },
		"choose another mode first": func(o *operator) {
			o.apply([]config.Setting{{Path: "white_balance.mode", Value: schema.Text("push")}, {Path: "white_balance.push_trigger", Value: schema.Bool(true)}})
		},
	} {
		t.Run(phrase, func(t *testing.T) {
			o := newOperator(t)
			prepare(o)
			writes := o.sim.Writes()
			if err := o.adjust("adjust.pre_white_balance"); err == nil || !strings.Contains(err.Error(), phrase) || o.sim.Writes() != writes {
				t.Errorf("%v, after %d writes", err, o.sim.Writes()-writes)
			}
		})
	}
}

// Section 8.7.5 leaves no room for a light whose gains add up to more at 3200 K than at both ends.
func TestAGainLimitOutOfRangeFailsTheAdjustment(t *testing.T) {
	o := newOperator(t)
	before := o.sim.Memory()
	o.play = func(stage engine.Stage, set func(string, int)) error {
		if len(stage.Settings) > 0 {
			set("white_balance.red", 100-stage.Number)
		}
		return nil
	}
	if err := o.adjust("adjust.pre_white_balance"); err == nil || !strings.Contains(err.Error(), "green_limit of -1") {
		t.Error(err)
	}
	o.wantOnly(before, 0, "", nil)
}

// Whatever strikes an adjustment, the EEPROM ends with the old values or with the new
// ones, never with a borrowed one. The next apply leaves nothing behind.
func TestAdjustmentsUnderEachMishap(t *testing.T) {
	t.Parallel()
	stored := func(o *operator) map[sim.Cell]uint16 {
		memory := o.sim.Memory()
		maps.DeleteFunc(memory, func(cell sim.Cell, _ uint16) bool { return !cell.Stored })
		return memory
	}
	start := func(t *testing.T, name string) (*operator, *trial) {
		o := operatorOf(t)
		o.play = func(stage engine.Stage, _ func(string, int)) error {
			if len(stage.Settings) == 0 {
				return nil
			}
			return stage.Set(t.Context(), stage.Settings[0].Path, schema.Number(float64(120+stage.Number)))
		}
		return o, &trial{rig: o.rig, name: name, ctx: t.Context()}
	}
	for name := range adjustments {
		clean, counted := start(t, name)
		old, counter := stored(clean), inject(counted, fault.Plan{})
		clean.ok(clean.adjust(name))
		adjusted := stored(clean)
		for _, mishap := range mishaps(clean.model, counter.Exchanges(), 0, 0) {
			t.Run(name+"/"+mishap.name, func(t *testing.T) {
				t.Parallel()
				stride := max(1, mishap.count/(6**seeds**seeds))
				for n := len(mishap.name) % stride; n < mishap.count; n += stride {
					o, trial := start(t, name)
					mishap.setUp(trial, n, uint64(n))
					result, err := o.engine.RunAction(o.context(trial.ctx), o.camera, config.Policy{}, name)
					succeeded := err == nil && result.Text != "" // a killed run has no result
					o.stream, o.bus = nil, nil
					now := stored(o)
					if !maps.Equal(now, adjusted) && (succeeded || !maps.Equal(now, old)) {
						t.Fatalf("at %d (%v): the EEPROM has other values", n, err)
					}
					o.ok(o.tryApply([]config.Setting{{Path: "image.mirror", Value: schema.Bool(false)}}).Err)
					for _, violation := range o.sim.Violations() {
						// A restart can end mode 32 just before a working value is written. The controller overwrites that at once.
						if succeeded || !trial.restarts || !strings.Contains(violation, "outside mode 32") {
							t.Fatalf("at %d (%v): %s", n, err, violation)
						}
					}
					if marker, shift, mode := o.live("cat7", 1)&8, o.live("cat5", 13), o.live("cat2", 1); marker != 0 || shift != 3 || mode != 0 || !maps.Equal(stored(o), now) {
						t.Fatalf("at %d (%v): DEFMK %d, WBRSFT %d and CPUCMD %02X are left", n, err, marker, shift, mode)
					}
					o.wantLedgerCovers()
				}
			})
		}
	}
}
