package conformance

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

var seeds = flag.Int("seeds", 1, "how many times the seeded tests are repeated, each with other seeds")

// trial is one apply with one mishap.
type trial struct {
	*rig
	name     string
	settings []config.Setting
	ctx      context.Context
	// survivable marks a mishap that the apply itself must get over.
	survivable bool
	// orderly marks one after which the camera must be in its normal mode.
	orderly bool
	// powerLost has the camera restart before the rerun.
	powerLost bool
}

// mishap sets a trial up to go wrong at the n-th exchange or write.
type mishap struct {
	name  string
	count int
	setUp func(t *trial, n int, seed uint64)
}

func inject(t *trial, plan fault.Plan) *fault.Injector {
	injector := fault.New(plan)
	t.stream, t.bus = injector.Stream, injector.Bus
	return injector
}

// at calls event as the n-th exchange begins.
func at(t *trial, n int, event func()) {
	injector := fault.New(fault.Plan{})
	check := func() {
		if injector.Exchanges() > n {
			event()
		}
	}
	t.stream = func(s link.Stream) link.Stream { return injector.Stream(watchedStream{s, check}) }
	t.bus = func(b link.Bus) link.Bus { return injector.Bus(watchedBus{b, check}) }
}

type watchedStream struct {
	link.Stream
	check func()
}

func (w watchedStream) Send(p []byte) error { w.check(); return w.Stream.Send(p) }

type watchedBus struct {
	link.Bus
	check func()
}

func (w watchedBus) Transfer(tx []byte) ([]byte, error) { w.check(); return w.Bus.Transfer(tx) }

func mishaps(m *schema.Model, exchanges, writes int) []mishap {
	kinds := fault.Kinds()
	if len(m.Bauds) == 0 {
		kinds = fault.BusKinds()
	}
	var all []mishap
	for _, kind := range kinds {
		all = append(all, mishap{string(kind), exchanges, func(t *trial, n int, seed uint64) {
			inject(t, fault.Plan{Seed: seed, At: map[int]fault.Kind{n: kind}})
			t.survivable = kind != fault.Unplugged
		}})
	}
	return append(all,
		mishap{"busy", exchanges, func(t *trial, n int, _ uint64) { t.sim.Busy(n); t.survivable = true }},
		mishap{"write not taken", writes, func(t *trial, n int, _ uint64) { t.sim.IgnoreWrite(n); t.survivable = true }},
		mishap{"power lost", exchanges, func(t *trial, n int, seed uint64) {
			inject(t, fault.Plan{Seed: seed, At: map[int]fault.Kind{n: fault.Unplugged}})
			t.powerLost = true
			t.sim.PowerCycle() // so that the restart changes nothing by itself
		}},
		// Goexit skips all that the engine would still do, as kill -9 does.
		mishap{"killed", exchanges, func(t *trial, n int, _ uint64) { at(t, n, runtime.Goexit) }},
		mishap{"interrupted", exchanges, func(t *trial, n int, _ uint64) {
			var cancel context.CancelFunc
			t.ctx, cancel = context.WithCancel(t.ctx)
			at(t, n, cancel)
			t.orderly = true
		}},
		mishap{"noisy line", 20, func(t *trial, n int, seed uint64) { inject(t, fault.Plan{Seed: seed<<8 + uint64(n), Rate: 0.1}) }},
	)
}

// TestFaultCampaign injects each mishap at every exchange of a typical apply.
// docs/safety.md has the figures of a long run.
func TestFaultCampaign(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		clean := &trial{rig: newRig(t, m, e, 0)}
		counter := inject(clean, fault.Plan{})
		clean.apply(typical(m))
		runs, failed := 0, 0
		for seed := range uint64(*seeds) {
			for _, mishap := range mishaps(m, counter.Exchanges(), clean.sim.Writes()) {
				for n := range mishap.count {
					trial := &trial{rig: newRig(t, m, e, seed), settings: typical(m), ctx: t.Context()}
					trial.name = fmt.Sprintf("%s at %d, seed %d", mishap.name, n, seed)
					mishap.setUp(trial, n, seed)
					if runs++; !trial.run(clean.totalWear()) {
						failed++
					}
				}
			}
		}
		t.Logf("%d runs over %d exchanges: %d got over the fault, %d stopped and converged on the rerun", runs, counter.Exchanges(), runs-failed, failed)
	})
}

// run reports whether the first apply succeeded.
func (t *trial) run(cleanWear int) bool {
	t.t.Helper()
	before := t.memory()
	result := t.engine.Converge(t.context(t.ctx), t.config(t.settings), nil).Cameras[0]
	succeeded := result.Status == engine.Applied || result.Status == engine.Unverified
	after := t.memory()
	wrong := t.falseClaims(result, after)
	if succeeded {
		wrong = append(wrong, t.missing(t.settings, after, false)...)
	} else if t.survivable && !t.undetectable(result.Err) {
		wrong = append(wrong, fmt.Sprint("it gave up: ", result.Err))
	}
	if hold := t.model.Hold; hold != nil && (succeeded || t.orderly) {
		if p, _ := hold.Read(after, hold.Zone.LiveArea()); p[0] != 0 {
			wrong = append(wrong, "the controller is still held")
		}
	}

	if s := t.model.Selector; s != nil && s.WriteOnly && t.orderly && t.sim.Writes() > 0 {
		if p, _ := s.Read(after, s.Zone.LiveArea()); !slices.Equal(p, must(s.Encode(t.settings[0].Value, nil))) {
			wrong = append(wrong, "it is left in another bank")
		}
	}

	if t.powerLost {
		t.sim.PowerCycle()
	}
	t.stream, t.bus = nil, nil
	if rerun := t.tryApply(t.settings); rerun.Err != nil {
		wrong = append(wrong, fmt.Sprint("the rerun failed: ", rerun.Err))
	} else {
		after = t.memory()
		wrong = slices.Concat(wrong, t.missing(t.settings, after, false), t.strays(t.settings, before, after))
	}
	// A store that can be read is never made twice.
	if t.model.Store == schema.StoreSeparate && t.totalWear() != cleanWear {
		wrong = append(wrong, fmt.Sprintf("%d EEPROM writes where %d are needed", t.totalWear(), cleanWear))
	}
	if wrong = append(wrong, t.sim.Violations()...); len(wrong) > 0 {
		t.t.Errorf("%s (first apply: %v): %q", t.name, result.Err, wrong)
	}
	t.wantLedgerCovers()
	return succeeded
}

// undetectable reports an error that the protocol leaves no way around: with no
// checksum, an echo of another command may mean that the camera ran that one.
func (t *trial) undetectable(err error) bool {
	return t.model.Driver == "dxc" && errors.Is(err, drivers.ErrGarbled)
}
