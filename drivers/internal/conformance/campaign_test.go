package conformance

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/camform/camform/drivers"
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
	// restarts marks a camera that loses power while its link stays up.
	restarts bool
	// late marks a restart after the last read, which no host can notice.
	late bool
	// uneven marks a link with jitter or stalls, which bunches bytes that were sent apart.
	uneven   bool
	injector *fault.Injector
}

// scenario is an apply that the campaign disturbs.
type scenario struct {
	name     string
	settings []config.Setting
	liveOnly bool
	// pins are the levels of an SS-11RM's DIP switches.
	pins string
}

// scenarios returns the typical apply first.
func scenarios(m *schema.Model) []scenario {
	unbanked := slices.DeleteFunc(typical(m), func(d config.Setting) bool { return d.Bank != "" })
	all := []scenario{{name: "typical", settings: typical(m)}, {name: "live only", settings: unbanked, liveOnly: true}}
	if i := slices.IndexFunc(m.Settings, isCalibration); i >= 0 {
		s := m.Settings[i]
		all = append(all, scenario{name: "calibration", settings: []config.Setting{{Path: s.Path, Value: s.Exact(ends(s)[1])}}})
	}
	if m.PinOverride != nil {
		all = append(all, scenario{name: "other pins", settings: []config.Setting{{Path: "white_balance.mode", Value: schema.Text("manual")}}, pins: "0x5A"})
	}
	return all
}

func isCalibration(s *schema.Setting) bool {
	return s.Access == schema.Calibration && !s.LiveOnly && !s.WriteOnly
}

func (s scenario) newTrial(t *testing.T, m *schema.Model, e *engine.Engine, seed uint64) *trial {
	trial := &trial{rig: newRig(t, m, e, seed), settings: s.settings, ctx: t.Context()}
	if trial.camera.LiveOnly = s.liveOnly; s.pins != "" {
		_ = trial.sim.Configure("pins", s.pins)
	}
	trial.sim.PowerCycle() // so that a restart changes nothing by itself
	return trial
}

// mishap sets a trial up to go wrong at the n-th exchange or write.
type mishap struct {
	name  string
	count int
	setUp func(t *trial, n int, seed uint64)
}

// closingExchanges counts what a protocol sends after its last read: the
// KP-FD30's ACK, the SS-11RM's CPUCMD = 0, and the DXC-990's STOP.
var closingExchanges = map[string]int{"hitachi": 1, "ss11": 1, "dxc": 1}

func mishaps(m *schema.Model, exchanges, writes, sends int) []mishap {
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
	if len(m.Bauds) == 0 {
		all = append(all, mishap{"stray byte from a Bus Pirate", 20, func(t *trial, n int, seed uint64) { t.strayAt(seed<<8+uint64(n), exchanges) }})
	}
	return append(all,
		mishap{"busy", exchanges, func(t *trial, n int, _ uint64) { t.sim.Busy(n); t.survivable = true }},
		mishap{"write not taken", writes, func(t *trial, n int, _ uint64) { t.sim.IgnoreWrite(n); t.survivable = true }},
		mishap{"power lost", exchanges, func(t *trial, n int, seed uint64) {
			inject(t, fault.Plan{Seed: seed, At: map[int]fault.Kind{n: fault.Unplugged}})
			t.powerLost = true
		}},
		mishap{"restart", exchanges, func(t *trial, n int, _ uint64) {
			at(t, n, sync.OnceFunc(t.sim.PowerCycle))
			t.restarts, t.late = true, n >= exchanges-closingExchanges[m.Driver]
		}},
		mishap{"brown-out", exchanges, func(t *trial, n int, seed uint64) {
			brownOut(t, n, 300*time.Millisecond, 0xFF*byte(seed&1))
			t.restarts, t.late = true, n >= exchanges-closingExchanges[m.Driver]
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
		mishap{"rough link", 12, func(t *trial, n int, seed uint64) { t.over(roughPath(m, seed<<8+uint64(n))); t.survivable = true }},
		mishap{"two stalls", min(sends, 40), func(t *trial, n int, seed uint64) { t.over(stalledPath(m, seed<<8+uint64(n), sends)) }},
	)
}

// quickMishaps are those that the scenarios after the first suffer in a run with one seed.
var quickMishaps = []string{"restart", "brown-out", "killed"}

// TestFaultCampaign injects each mishap at every exchange of each scenario.
func TestFaultCampaign(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		for i, scenario := range scenarios(m) {
			for seed := range uint64(*seeds) {
				clean := scenario.newTrial(t, m, e, seed)
				counter := inject(clean, fault.Plan{})
				clean.apply(scenario.settings)
				sends := scenario.newTrial(t, m, e, seed).countSends(func(r *rig) { r.apply(scenario.settings) })
				for _, mishap := range mishaps(m, counter.Exchanges(), clean.sim.Writes(), sends) {
					if i > 0 && *seeds == 1 && !slices.Contains(quickMishaps, mishap.name) {
						continue
					}
					t.Run(fmt.Sprintf("%s/%s/seed %d", scenario.name, mishap.name, seed), func(t *testing.T) {
						t.Parallel()
						scenario.suffer(t, m, mishap, seed, clean.totalWear())
					})
				}
			}
		}
	})
}

// unitsPerLedger keeps the ledgers of the campaign small. All of its units have
// one fingerprint, and a run that writes calibration looks up each earlier one.
const unitsPerLedger = 12

// suffer runs the scenario once for each moment at which a mishap can strike.
func (s scenario) suffer(t *testing.T, m *schema.Model, mishap mishap, seed uint64, cleanWear int) {
	var e *engine.Engine
	succeeded := 0
	for n := range mishap.count {
		if n%unitsPerLedger == 0 {
			e = openEngine(t, engine.Options{})
		}
		trial := s.newTrial(t, m, e, seed)
		trial.name = fmt.Sprintf("at %d of %d", n, mishap.count)
		mishap.setUp(trial, n, seed)
		if trial.run(cleanWear) {
			succeeded++
		}
	}
	t.Logf("%d of %d runs got over the fault; the others stopped and converged on the rerun", succeeded, mishap.count)
}

// run reports whether the first apply succeeded.
func (t *trial) run(cleanWear int) bool {
	t.t.Helper()
	before := t.memory()
	result := t.engine.Converge(t.context(t.ctx), t.config(t.settings), nil).Cameras[0]
	succeeded := result.Succeeded()
	after := t.memory()
	// No host can notice that a restart has undone a live value which cannot be read.
	unnoticed := func(path string) bool {
		return t.late || t.restarts && t.camera.LiveOnly && succeeded && slices.Contains(result.Unverified, path)
	}
	result.Changes = slices.DeleteFunc(result.Changes, func(c engine.Change) bool { return c.Target == config.Live && unnoticed(c.Setting) })
	noticed := slices.DeleteFunc(t.reachable(t.settings), func(d config.Setting) bool { return unnoticed(d.Path) })
	wrong := t.falseClaims(result, after)
	if succeeded && !t.late {
		wrong = slices.Concat(wrong, t.missing(noticed, after, false), t.falsePass(result, t.settings, false))
	} else if !succeeded && t.survivable && !t.undetectable(result.Err) {
		wrong = append(wrong, fmt.Sprint("it gave up: ", result.Err))
	}
	if hold := t.model.Hold; hold != nil && (succeeded || t.orderly) {
		if p, _ := hold.Read(after, hold.Zone.LiveArea()); p[0] != 0 {
			wrong = append(wrong, "the controller is still held")
		}
	}

	if s := t.model.Selector; s != nil && s.WriteOnly && t.orderly && t.sim.Writes() > 0 && !t.camera.LiveOnly {
		if p, _ := s.Read(after, s.Zone.LiveArea()); !slices.Equal(p, must(s.Encode(t.settings[0].Value, nil))) {
			wrong = append(wrong, "it is left in another bank")
		}
	}

	if succeeded {
		wrong = append(wrong, t.falsePass(result, t.settings, true)...)
	} else if t.powerLost {
		t.sim.PowerCycle()
	}
	t.stream, t.bus, t.path, t.camera.Timeout = nil, nil, nil, 0
	if rerun := t.tryApply(t.settings); rerun.Err != nil {
		wrong = append(wrong, fmt.Sprint("the rerun failed: ", rerun.Err))
	} else {
		after = t.memory()
		wrong = slices.Concat(wrong, t.missing(t.reachable(t.settings), after, false), t.strays(t.settings, before, after), t.falsePass(rerun, t.settings, true))
	}
	// A store that can be read is never made twice.
	if t.model.Store == schema.StoreSeparate && t.totalWear() != cleanWear {
		wrong = append(wrong, fmt.Sprintf("%d EEPROM writes where %d are needed", t.totalWear(), cleanWear))
	}
	if wrong = append(wrong, slices.DeleteFunc(t.sim.Violations(), func(v string) bool { return t.unavoidable(v, succeeded) })...); len(wrong) > 0 {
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

// unavoidable reports a violation that comes from a restart between two frames
// which belong together. A KP-FD30 has then forgotten the ENQ. A Sentech camera is
// back in another bank, whose shared bits differ from those just read: that
// concerns live bits only, and the run must fail.
//
// And no host can keep a DXC-990's pace through a link that does not keep it.
func (t *trial) unavoidable(violation string, succeeded bool) bool {
	if t.uneven && (strings.HasSuffix(violation, "less than 2 ms between bytes") || strings.HasSuffix(violation, "sent before the last reply had ended")) {
		return true
	}
	if strings.Contains(violation, "without an acknowledged ENQ") {
		return t.restarts || t.forgedAnswer()
	}
	return t.restarts && !succeeded && t.model.Selector != nil && strings.HasPrefix(violation, "live ") && strings.Contains(violation, "forbidden bits")
}
