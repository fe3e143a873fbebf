package conformance

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// plant is two units that take turns on one port, and two stations that know nothing of each other.
type plant struct {
	*life
	units    [2]*rig
	stations [2]*station
	// unsaved says who has left live values in a unit that may not be stored, since its last power cycle.
	unsaved map[*rig][]string
	// tuned is set once calibration was written live, after which no fingerprint proves anything.
	tuned bool
}

// station has a ledger of its own.
type station struct {
	name         string
	engine, line *engine.Engine
	// left has, by serial number, the fingerprint cells as this station last left them.
	left map[string]string
	// runs has the unit that each of its runs wrote to.
	runs []pastRun
}

type pastRun struct {
	id   int64
	unit *rig
}

// TestSequencesWithStrangers checks what camform says, and whom it writes to, while
// units are swapped, menus are used, DIP switches are moved and another station works too.
func TestSequencesWithStrangers(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, _ *engine.Engine) {
		var stations [2]*station
		for i := range stations {
			dir := t.TempDir()
			stations[i] = &station{
				name: fmt.Sprint("station ", i), engine: openEngine(t, engine.Options{StateDir: dir}),
				line: openEngine(t, engine.Options{StateDir: dir, Fingerprint: engine.FingerprintAlways}),
			}
		}
		for seed := range uint64(*sequences) {
			p := &plant{stations: stations, unsaved: map[*rig][]string{}}
			for i := range p.units {
				p.units[i] = newRig(t, m, nil, 1000+2*seed+uint64(i))
				p.units[i].camera.Port = p.units[0].camera.Port
				stations[i].left, stations[i].runs = map[string]string{}, nil
			}
			p.life = &life{rig: p.units[0], random: newRandom(seed)}
			p.fillPool()
			for range 24 {
				p.step()
				if p.wrong = slices.Concat(p.wrong, p.sim.Violations()); len(p.wrong) > 0 {
					t.Fatalf("seed %d: %q after\n%s", seed, p.wrong, strings.Join(p.history, "\n"))
				}
			}
		}
	})
}

func (p *plant) step() {
	camera := p.camera
	defer func(r *rig) { r.camera = camera }(p.rig)
	s := p.stations[p.random.IntN(4)/3]
	// One time in four, the configuration names the unit that is not connected.
	if p.engine = s.engine; p.random.IntN(4) == 0 {
		p.camera.Unit = p.absent().camera.Unit
	}
	settings := p.pool[p.random.IntN(len(p.pool))]
	switch n := p.random.IntN(20); {
	case n < 5:
		p.write(s, settings)
	case n < 7:
		p.camera.LiveOnly = true
		p.write(s, slices.DeleteFunc(slices.Clone(settings), func(d config.Setting) bool { return d.Bank != "" }))
	case n < 9:
		p.engine = s.line
		p.write(s, settings)
	case n < 11:
		p.calibrate(s)
	case n < 13:
		p.audit(s, settings)
	case n < 15:
		p.undo(s)
	case n < 18:
		p.note("swap")
		for unit, writers := range p.unsaved {
			p.unsaved[unit] = append(writers, "a swap")
		}
		p.rig = p.absent()
	default:
		p.meddle(settings[p.random.IntN(len(settings))])
	}
}

func (p *plant) absent() *rig { return p.units[1-slices.Index(p.units[:], p.rig)] }

// cells returns the values of some settings where they can be read, as text.
func (p *plant) cells(of func(*schema.Zone) []int) string {
	memory := p.memory()
	var values []uint16
	for _, z := range p.model.Zones {
		for _, address := range of(z) {
			values = append(values, memory[schema.Cell{Area: z.StoredArea(0), Address: address}])
		}
	}
	return fmt.Sprint(values)
}

func (p *plant) fingerprint() string {
	return p.cells(func(z *schema.Zone) []int { return z.Fingerprint })
}

func (p *plant) calibration() string {
	return p.cells(func(z *schema.Zone) (addresses []int) {
		for _, s := range p.model.Settings {
			if s.Zone == z && isCalibration(s) {
				addresses = append(addresses, s.Addresses()...)
			}
		}
		return addresses
	})
}

// stranger reports whether a station's records refute the serial number, and whether they name another.
func (p *plant) stranger(s *station) (refuted, known bool) {
	left, seen := s.left[p.camera.Unit]
	refuted = seen && !p.tuned && left != p.fingerprint()
	for _, other := range s.left {
		known = known || refuted && other == p.fingerprint()
	}
	return refuted, known
}

func (p *plant) write(s *station, settings []config.Setting) {
	before, writes, calibration := p.memory(), p.sim.Writes(), p.calibration()
	refuted, known := p.stranger(s)
	onLine := p.engine == s.line
	var result engine.CameraPlan
	if onLine {
		result, _ = p.engine.Provision(p.context(p.t.Context()), p.config(settings), engine.Scan{})
	} else {
		result = p.tryApply(settings)
	}
	p.note("%s applies %v as %s, on the line %t, live only %t: %s %s", s.name, describe(settings), p.camera.Unit, onLine, p.camera.LiveOnly, result.Status, result.Error)
	after := p.memory()
	if !onLine && (known && p.sim.Writes() != writes || refuted && p.calibration() != calibration) {
		p.fail("it wrote to another unit")
	}
	if errors.Is(result.Err, engine.ErrOtherUnit) && (onLine || p.sim.Writes() != writes) {
		p.fail("a refusal on the line, or after a write")
	}
	for _, o := range p.model.Settings {
		declared := slices.ContainsFunc(settings, func(d config.Setting) bool { return d.Path == o.Path })
		if o.Overwritten && !declared && !same(o, o.Zone.StoredArea(0), before, after) {
			p.fail("the stored %s changed", o.Path)
		}
	}
	p.wrong = append(p.wrong, p.falseClaims(result, after)...)
	if result.Err != nil {
		return
	}
	s.left[p.camera.Unit] = p.fingerprint()
	if slices.ContainsFunc(settings, func(d config.Setting) bool { return p.model.Setting(d.Path).Access == schema.Calibration }) && p.camera.LiveOnly {
		p.tuned = true
	}
	if len(result.Changes) > 0 {
		s.runs = append(s.runs, pastRun{result.Run, p.rig})
	}
	if p.camera.LiveOnly {
		p.unsaved[p.rig] = append(p.unsaved[p.rig], s.name+p.camera.Unit)
	}
	if onLine {
		result.Unverified = slices.DeleteFunc(result.Unverified, func(path string) bool {
			o := p.model.Setting(path)
			return o.WriteOnly && !o.Overwritten // the line has sent it, so it must be there
		})
	}
	p.checkPass(s, result, settings)
}

// checkPass compares a good result with the camera, now and sometimes after a power cycle.
func (p *plant) checkPass(s *station, result engine.CameraPlan, settings []config.Setting) {
	// The one stated exception: where stored state cannot be read, and nothing that
	// this station knows speaks against it, right live values pass.
	foreign := slices.ContainsFunc(p.unsaved[p.rig], func(writer string) bool { return writer != s.name+p.camera.Unit })
	p.storedUnknown = foreign && p.model.Store != schema.StoreSeparate
	p.wrong = append(p.wrong, p.falsePass(result, settings, false)...)
	vouchesForPins := slices.ContainsFunc(settings, func(d config.Setting) bool {
		return p.model.Setting(d.Path).Pin(p.state(p.memory(), false, 0)) != nil && !slices.Contains(result.Unverified, d.Path)
	})
	if p.random.IntN(3) == 0 || vouchesForPins {
		p.note("power cycle")
		p.wrong = append(p.wrong, p.falsePass(result, settings, true)...)
		delete(p.unsaved, p.rig)
	}
}

func (p *plant) calibrate(s *station) {
	if i := slices.IndexFunc(p.model.Settings, isCalibration); i >= 0 {
		o := p.model.Settings[i]
		p.write(s, []config.Setting{{Path: o.Path, Value: o.Exact(ends(o)[p.random.IntN(2)])}})
	}
}

func (p *plant) audit(s *station, settings []config.Setting) {
	_, known := p.stranger(s)
	result := p.engine.Audit(p.context(p.t.Context()), p.config(settings)).Cameras[0]
	p.note("%s audits %v as %s: %s %s", s.name, describe(settings), p.camera.Unit, result.Status, result.Error)
	if known && result.Status == engine.InSync {
		p.fail("another unit is in sync")
	}
	if result.Succeeded() {
		p.checkPass(s, result, settings)
	}
}

// undo reverses any earlier run of a station, whichever unit is connected now.
func (p *plant) undo(s *station) {
	if len(s.runs) == 0 {
		return
	}
	past, ctx, calibration := s.runs[p.random.IntN(len(s.runs))], p.context(p.t.Context()), p.calibration()
	result := p.engine.Apply(ctx, must(p.engine.PlanUndo(ctx, past.id, engine.Selection{}))).Cameras[0]
	p.note("%s undoes run %d, of this unit %t: %s %s", s.name, past.id, past.unit == p.rig, result.Status, result.Error)
	if past.unit != p.rig && p.calibration() != calibration {
		p.fail("it got another unit's calibration")
	}
	p.wrong = append(p.wrong, p.falseClaims(result, p.memory())...)
	if result.Err == nil {
		p.unsaved[p.rig] = append(p.unsaved[p.rig], "an undo")
		delete(s.left, result.Unit)
	}
}

// meddle moves the DIP switches, or changes a setting at the camera's own menu and saves it.
func (p *plant) meddle(declared config.Setting) {
	if p.model.PinOverride != nil && p.random.IntN(2) == 0 {
		pins := fmt.Sprint(p.random.IntN(256))
		p.note("pins %s", pins)
		_ = p.sim.Configure("pins", pins)
		return
	}
	s := p.model.Setting(declared.Path)
	if s == p.model.Selector || s.Access != schema.Plain || len(s.Related())+len(s.Mates()) > 0 || s.IsPin() {
		return
	}
	memory, pattern := maps.Clone(p.memory()), randomPattern(p.random, s)
	p.note("menu: %s = %v", s.Path, pattern)
	for _, area := range []schema.Area{s.Zone.LiveArea(), p.area(s, true, p.bank(memory, false))} {
		for i, f := range s.Fields {
			cell := schema.Cell{Area: area, Address: f.Address}
			memory[cell] = f.Put(memory[cell], pattern[i])
			p.set(cell, memory[cell])
		}
	}
}
