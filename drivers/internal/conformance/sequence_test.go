package conformance

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

var sequences = flag.Int("sequences", 6, "how many random sequences of operations each model goes through")

// life is one unit that goes through a random sequence of operations.
type life struct {
	*rig
	random *rand.Rand
	// forgetful leaves the serial number out now and then.
	forgetful bool
	// pool holds a few configurations, so that earlier values keep coming back.
	pool    [][]config.Setting
	backup  *engine.Backup
	saved   schema.Memory
	history []string
	wrong   []string
}

// TestSequencesOfOperations checks what the ledger remembers across applies,
// failures, power cycles, actions, undos and restores.
func TestSequencesOfOperations(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		for seed := range uint64(*sequences) {
			l := &life{rig: newRig(t, m, e, seed), random: newRandom(seed), forgetful: seed%2 == 0}
			l.fillPool()
			for range 16 {
				l.step()
				if l.wrong = slices.Concat(l.wrong, l.sim.Violations()); len(l.wrong) > 0 {
					t.Fatalf("seed %d: %q after\n%s", seed, l.wrong, strings.Join(l.history, "\n"))
				}
			}
			if !l.forgetful {
				l.wantLedgerCovers()
			}
		}
	})
}

func (l *life) fail(format string, args ...any) {
	l.wrong = append(l.wrong, fmt.Sprintf(format, args...))
}
func (l *life) note(format string, args ...any) {
	l.history = append(l.history, fmt.Sprintf(format, args...))
}

func (l *life) fillPool() {
	m := l.model
	var few []*schema.Setting
	for len(few) < 4 {
		s := m.Settings[l.random.IntN(len(m.Settings))]
		if s.Transient() || s == m.Selector || len(few) == 0 && m.Selector != nil && !s.Zone.Banked || len(few) == 0 && m.Hold != nil && !s.Overwritten {
			continue
		}
		few = append(few, s)
	}
	if s := m.Setting("white_balance.mode"); s != nil {
		few = append(few, s)
	}
	pick := func(bank string) []config.Setting {
		c := &choice{}
		for range 1 + l.random.IntN(2) {
			s := few[l.random.IntN(len(few))]
			c.put(s, randomPattern(l.random, s))
		}
		c.complete(l.random)
		return c.declare(bank)
	}
	for len(l.pool) < 4 {
		settings, banks := pick(""), min(len(m.Banks), 3)
		if banks > 0 && l.random.IntN(2) == 0 {
			settings = append(settings, pick(m.Banks[l.random.IntN(banks)])...)
		}
		if banks > 0 && (m.Selector.WriteOnly || l.random.IntN(2) == 0) {
			settings = append(settings, config.Setting{Path: m.Selector.Path, Value: m.Selector.Exact(m.SelectorFor(l.random.IntN(banks)))})
		}
		if len(settings) > 0 && l.config(settings).Cameras[0].Validate() == nil {
			l.pool = append(l.pool, settings)
		}
	}
}

func (l *life) step() {
	camera := l.camera
	defer func() { l.camera, l.stream, l.bus = camera, nil, nil }()
	if l.forgetful && l.random.IntN(3) == 0 {
		l.camera.Unit = ""
	}
	settings := l.pool[l.random.IntN(len(l.pool))]
	switch n := l.random.IntN(16); {
	case n < 5:
		l.converge(settings)
	case n < 7:
		l.camera.LiveOnly = true
		l.converge(slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool { return d.Bank != "" }))
	case n < 10:
		l.breakOff(settings)
	case n < 12:
		l.note("power cycle")
		l.sim.PowerCycle()
	case n < 13:
		l.act()
	case n < 15:
		l.applyAndUndo(settings)
	default:
		l.backupOrRestore()
	}
}

// converge applies settings over a good line, and then again.
func (l *life) converge(settings []config.Setting) engine.CameraPlan {
	before, wear, writes := l.memory(), l.totalWear(), l.sim.Writes()
	var planned engine.CameraPlan
	result := l.engine.Converge(l.context(l.t.Context()), l.config(settings), func(p engine.CameraPlan) { planned = p }).Cameras[0]
	l.note("apply %v, unit %q, live only %t: %s %s", describe(settings), l.camera.Unit, l.camera.LiveOnly, result.Status, result.Error)
	after := l.memory()
	if l.releasedAPush(before) && l.totalWear() > wear {
		wear++ // the apply that was broken off has counted it
	}
	if l.camera.LiveOnly && l.totalWear() != wear {
		l.fail("a live-only apply wrote EEPROM")
	}
	if result.Err != nil {
		if l.sim.Writes() != writes && !l.refusedInThisMode(result.Err) {
			l.fail("it failed half way: %v", result.Err)
		}
		return result
	}
	l.wrong = append(l.wrong, l.falsePass(result, settings, false)...)
	settings = l.reachable(settings)
	l.wrong = slices.Concat(l.wrong, l.falseClaims(result, after), l.missing(settings, after, false))
	if l.model.Store != schema.StoreCommit {
		l.wrong = append(l.wrong, l.strays(settings, before, after)...)
	}
	for _, s := range l.model.Settings {
		declared := slices.ContainsFunc(settings, func(d config.Setting) bool { return d.Path == s.Path })
		if s.Overwritten && !declared && !same(s, s.Zone.StoredArea(0), before, after) {
			l.fail("the stored %s changed", s.Path)
		}
	}
	if planned.Stores != result.Stores || l.totalWear()-wear > result.Stores {
		l.fail("%d stores planned, %d counted, %d made", planned.Stores, result.Stores, l.totalWear()-wear)
	}
	remembers := l.camera.Unit != "" && !l.camera.LiveOnly
	if again := l.plan(settings); len(again.Changes) > 0 && (remembers || len(again.Unverified) == 0) {
		l.fail("a second apply would write %+v", again.Changes)
	}
	return result
}

// releasedAPush reports whether a held controller was left with a state in which it stores by itself.
func (l *life) releasedAPush(before schema.Memory) bool {
	hold := l.model.Hold
	if hold == nil {
		return false
	}
	is := func(path, want string) bool {
		s := l.model.Setting(path)
		p, _ := s.Read(before, s.Zone.LiveArea())
		return s.Decode(p, nil).String() == want
	}
	held, _ := hold.Read(before, hold.Zone.LiveArea())
	return held[0] != 0 && (is("white_balance.mode", "hold") || is("white_balance.mode", "push") && is("white_balance.push_trigger", "true"))
}

func same(s *schema.Setting, area schema.Area, a, b schema.Memory) bool {
	was, _ := s.Read(a, area)
	is, _ := s.Read(b, area)
	return slices.Equal(was, is)
}

// breakOff kills or unplugs an apply part of the way.
func (l *life) breakOff(settings []config.Setting) {
	t, killed := &trial{rig: l.rig}, l.random.IntN(2) == 0
	exchanges := 14 + map[string]int{"ss11": 120, "hitachi": 20}[l.model.Driver]
	n := l.random.IntN(exchanges)
	if killed {
		at(t, n, runtime.Goexit)
	} else {
		inject(t, fault.Plan{At: map[int]fault.Kind{n: fault.Unplugged}})
	}
	result := l.tryApply(settings)
	l.note("apply %v, unit %q, broken off at %d, killed %t: %s", describe(settings), l.camera.Unit, n, killed, result.Status)
	l.wrong = append(l.wrong, l.falseClaims(result, l.memory())...)
}

func (l *life) act() {
	if len(l.model.Actions) == 0 {
		return
	}
	action := l.model.Actions[l.random.IntN(len(l.model.Actions))]
	_, err := l.engine.Run(l.context(l.t.Context()), l.camera, config.Policy{}, action.Path)
	l.note("run %s, unit %q: %v", action.Path, l.camera.Unit, err)
}

func (l *life) applyAndUndo(settings []config.Setting) {
	before, ctx := l.memory(), l.context(l.t.Context())
	run := l.converge(settings)
	if run.Err != nil || len(run.Changes) == 0 || len(l.wrong) > 0 {
		return
	}
	result := l.engine.Apply(ctx, must(l.engine.PlanUndo(ctx, run.Run, engine.Selection{}))).Cameras[0]
	l.note("undo: %s %s", result.Status, result.Error)
	after := l.memory()
	if result.Err != nil {
		if !strings.Contains(result.Error, "cannot be undone") && !l.refusedInThisMode(result.Err) {
			l.fail("the undo failed: %v", result.Err)
		}
		return
	}
	l.wrong = append(l.wrong, l.falseClaims(result, after)...)
	for _, c := range run.Changes {
		s := l.model.Setting(c.Setting)
		bank, _ := l.model.Bank(c.Bank)
		known := !c.From.IsZero() || !c.Assumed.IsZero()
		if c.Target == config.Stored && known && s.Pin(l.state(before, false, 0)) == nil && !same(s, l.area(s, true, bank), before, after) {
			l.fail("the undo did not put back the stored %s", c.Setting)
		}
	}
}

func (l *life) backupOrRestore() {
	ctx := l.context(l.t.Context())
	if l.backup == nil {
		l.backup, _ = l.engine.Backup(ctx, l.config(nil))
		l.saved = l.memory()
		l.note("backup, unit %q", l.camera.Unit)
		return
	}
	result := l.engine.Apply(ctx, must(l.engine.PlanRestore(ctx, l.backup, engine.Selection{Unit: l.backup.Cameras[0].Unit}))).Cameras[0]
	l.note("restore: %s %s", result.Status, result.Error)
	if result.Err != nil {
		l.fail("the restore failed: %v", result.Err)
		return
	}
	after := l.memory()
	live := l.state(l.saved, false, 0)
	for _, s := range l.model.Settings {
		if s.WriteOnly || s.Access == schema.Calibration || s.Moves(live) || s.Pin(live) != nil || !s.Exists(live) {
			continue
		}
		if !same(s, s.Zone.LiveArea(), l.saved, after) {
			l.fail("the live %s is not restored", s.Path)
		}
		for bank := range s.Zone.Stored {
			if l.model.Store == schema.StoreSeparate && !same(s, l.area(s, true, bank), l.saved, after) {
				l.fail("the stored %s is not restored", s.Path)
			}
		}
	}
}
