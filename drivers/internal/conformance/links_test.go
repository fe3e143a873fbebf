package conformance

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// steadyPaths are links on which a healthy camera must never fail.
func steadyPaths(m *schema.Model) []fault.Path {
	paths := []fault.Path{{}, {Burst: 16 * time.Millisecond}}
	for _, roundTrip := range []time.Duration{30, 100, 300, 500, 1000, 2000} {
		paths = append(paths, fault.Path{RoundTrip: roundTrip * time.Millisecond})
	}
	if len(m.Bauds) > 0 { // a Bus Pirate on a line that echoes is refused, as TestEchoAloneIsNoCamera shows
		for _, path := range paths {
			path.Echo = true
			paths = append(paths, path)
		}
	}
	return paths
}

// roughPath draws a link with latency, jitter, bursts and echo.
func roughPath(m *schema.Model, seed uint64) fault.Path {
	random := newRandom(seed)
	upTo := func(limit time.Duration) time.Duration { return time.Duration(random.Int64N(int64(limit))) }
	path := fault.Path{Seed: seed, RoundTrip: upTo(500*time.Millisecond) >> random.IntN(4), Echo: len(m.Bauds) > 0 && random.IntN(3) == 0}
	path.Jitter, path.Burst = upTo(100*time.Millisecond)>>random.IntN(6), time.Duration(16*random.IntN(3))*time.Millisecond
	return path
}

// stalledPath adds two stalls of up to 6 s to a rough link, for a run of so many Sends.
// The second mostly strikes while the driver is getting over the first.
func stalledPath(m *schema.Model, seed uint64, sends int) fault.Path {
	path, random := roughPath(m, seed), newRandom(^seed)
	first := random.IntN(sends)
	for _, at := range []int{first, first + random.IntN([]int{4, 8, 16, sends}[random.IntN(4)])} {
		length := time.Duration(random.Int64N(int64(6*time.Second))) >> (2 * random.IntN(2))
		path.Stalls = append(path.Stalls, fault.Stall{Send: at, ToCamera: random.IntN(2) == 0, Length: length})
	}
	return path
}

// over puts the trial's camera behind a path. Every other KP-FD30 ignores an ENQ in mid-session.
//
// The usual timeouts outlast many stalls. So most runs with stalls get a short one, which
// leaves it to the drivers to tell a late answer from the one that they wait for.
func (t *trial) over(path fault.Path) {
	t.path, t.uneven = &path, path.Jitter > 0 || len(path.Stalls) > 0
	if t.camera.Timeout = 0; len(path.Stalls) > 0 && path.Seed%3 > 0 {
		t.camera.Timeout = 100 * time.Millisecond
	}
	t.name += fmt.Sprintf(" over %+v", path)
	_ = t.sim.Configure("enq", []string{"always", "when_idle"}[path.Seed%2])
}

// countSends returns how often the host sends during some work on a perfect path.
func (r *rig) countSends(work func(*rig)) (sends int) {
	r.path, r.stream = &fault.Path{}, func(s link.Stream) link.Stream { return watchedStream{s, func() { sends++ }} }
	work(r)
	r.path, r.stream = nil, nil
	return sends
}

func TestAHealthyCameraOnASteadyLinkNeverFails(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		typical := scenarios(m)[0]
		clean := typical.newTrial(t, m, e, 0)
		clean.apply(typical.settings)
		for _, path := range steadyPaths(m) {
			for path.Seed = range uint64(map[string]int{"hitachi": 1}[m.Driver] + 1) {
				trial := typical.newTrial(t, m, e, 0)
				trial.over(path)
				trial.survivable = true
				if !trial.run(clean.totalWear()) || trial.totalWear() != clean.totalWear() {
					t.Errorf("%s: it failed, or took %d EEPROM writes for %d", trial.name, trial.totalWear(), clean.totalWear())
				}
			}
		}
	})
}

// savedRun is adjacent cells of a backup, in hex.
type savedRun struct {
	schema.Area
	First int
	Cells string
}

// savedFile is what the file of a backup or a plan says of its one camera, apart from times.
type savedFile struct {
	Memory         []savedRun
	Changes, Basis json.RawMessage
	Warnings       []string
}

func saved(t *testing.T, save func(path string) error) savedFile {
	path := filepath.Join(scratch(t), "saved")
	var file struct{ Cameras []savedFile }
	if err := save(path); err != nil {
		return savedFile{Warnings: []string{err.Error()}}
	}
	if err := json.Unmarshal(must(os.ReadFile(path)), &file); err != nil {
		t.Fatal(err)
	}
	return file.Cameras[0]
}

func (f savedFile) cells(m *schema.Model) schema.Memory {
	memory := schema.Memory{}
	for _, run := range f.Memory {
		for i, digits := range slices.Collect(slices.Chunk([]byte(run.Cells), m.Zone(run.Zone).Width/4)) {
			memory[schema.Cell{Area: run.Area, Address: run.First + i}] = uint16(must(strconv.ParseUint(string(digits), 16, 16)))
		}
	}
	return memory
}

// TestABackupIsRightOrMissing holds each cell of a backup against the simulator's own memory.
func TestABackupIsRightOrMissing(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		if !slices.ContainsFunc(m.Settings, func(s *schema.Setting) bool { return !s.WriteOnly }) {
			t.Skip("nothing can be read")
		}
		r := newRig(t, m, e, 6)
		_ = r.sim.Configure("scene", "still")
		r.scramble(6)
		r.sim.PowerCycle()
		backup := func(r *rig) (*engine.Backup, error) { return e.Backup(r.context(t.Context()), r.config(nil)) }
		cells := 0
		sends := r.countSends(func(r *rig) { cells = must(backup(r)).Cameras[0].Cells })
		paths, steady := steadyPaths(m), len(steadyPaths(m))
		stalled := 24
		if cells > 1000 {
			stalled = 6 // the backup of a Sentech camera is large, and has few exchanges to disturb
		}
		for seed := range uint64(stalled * *seeds) {
			paths = append(paths, stalledPath(m, seed, sends))
		}
		made, truth := 0, r.memory()
		for i, path := range paths {
			trial := &trial{rig: r}
			trial.over(path)
			result, err := backup(r)
			if err != nil && i < steady {
				t.Errorf("%s: %v", trial.name, err)
			}
			if err != nil {
				continue
			}
			made++
			memory := saved(t, result.Save).cells(m)
			for cell, value := range memory {
				if want, exists := r.cell(truth, cell); exists && value != want {
					t.Fatalf("%s: the backup has %X for %+v, and the camera %X", trial.name, value, cell, want)
				}
			}
			if len(memory) != cells {
				t.Fatalf("%s: the backup has %d of %d cells", trial.name, len(memory), cells)
			}
		}
		if r.wantNoViolations(nil); made-steady < (len(paths)-steady)/6 {
			t.Errorf("only %d of %d backups were made", made, len(paths))
		}
	})
}

// TestTwoStallsGiveTheRightValueOrAnError goes straight to the drivers, with a few reads and
// writes. That is cheap enough to meet the narrow moments at which two stalls can mislead one.
func TestTwoStallsGiveTheRightValueOrAnError(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, _ *engine.Engine) {
		probes := probeSettings(m)
		runs := 200 * *seeds
		if m.Driver == "hitachi" {
			runs *= 15 // its replies say the least
		}
		sends, failed := newRig(t, m, nil, 1).countSends(func(r *rig) { _ = r.poke(probes) }), 0
		for seed := range uint64(runs) {
			trial := &trial{rig: newRig(t, m, nil, 1)}
			trial.over(stalledPath(m, seed, sends))
			if err := trial.poke(probes); errors.Is(err, errUntrue) {
				t.Fatalf("%s: %v", trial.name, err)
			} else if err != nil {
				failed++
			}
			if v := slices.DeleteFunc(trial.sim.Violations(), func(v string) bool { return trial.unavoidable(v, false) }); len(v) > 0 {
				t.Fatalf("%s: %q", trial.name, v)
			}
		}
		if t.Logf("%d of %d runs ended in an error", failed, runs); failed > runs*3/4 {
			t.Error("too few runs got through to prove anything")
		}
	})
}

// probeSettings returns three settings that each have a cell of their own, and take many values in any mode.
func probeSettings(m *schema.Model) []*schema.Setting {
	return slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
		alone := len(s.Fields) == 1 && len(s.Zone.At(s.Fields[0].Address)) == 1 && s.Zone.Sequence(s.Fields[0].Address) == nil
		return !alone || s.Access != schema.Plain || s.IsText() || s.IsPin() || s.Moves(nil) || len(s.Modes()) > 0 || s.RawRanges()[0][1]-s.RawRanges()[0][0] < 8
	})[:3]
}

var errUntrue = errors.New("the driver said what is not so")

// poke writes another value to each setting, and reads them all before and after.
func (r *rig) poke(settings []*schema.Setting) error {
	ctx := r.context(r.t.Context())
	camera, err := drivers.Open(ctx, drivers.Options{Model: r.model, Port: r.camera.Port, Timeout: r.camera.Timeout})
	if err != nil {
		return err
	}
	defer func() { _ = camera.Close() }()
	check := func(cell schema.Cell, said uint16) error {
		value, changed := r.sim.Changed()[sim.Cell{Zone: cell.Zone, Address: cell.Address}]
		if !changed {
			value = r.factory.all[cell]
		}
		if value != said {
			return fmt.Errorf("%w: %+v is %X, not %X", errUntrue, cell, value, said)
		}
		return nil
	}
	for round := range 3 {
		for i, s := range settings {
			cell := schema.Cell{Area: s.Zone.LiveArea(), Address: s.Fields[0].Address}
			value := s.Fields[0].Put(camera.Memory()[cell], uint16(s.RawRanges()[0][0]+1+i))
			switch {
			case round == 1:
				err = camera.Write(ctx, drivers.Frame{Area: cell.Area, First: cell.Address, Values: []uint16{value}})
			case !s.WriteOnly:
				err = camera.Read(ctx, []drivers.Span{{Area: cell.Area, First: cell.Address, Count: 1}})
				value = camera.Memory()[cell]
			default:
				continue
			}
			if err == nil {
				err = check(cell, value)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// TestAPlanDoesNotDependOnTheLink makes a plan on one link and applies it on another.
// The slow one reads more cells, since it saves exchanges by long reads.
func TestAPlanDoesNotDependOnTheLink(t *testing.T) {
	paths := []*fault.Path{{}, {RoundTrip: 500 * time.Millisecond}}
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		if m.Store != schema.StoreSeparate {
			t.Skip("it reads the same cells on every link")
		}
		for seed := range uint64(12 * *seeds) {
			r := newRig(t, m, e, seed)
			_ = r.sim.Configure("scene", "still")
			r.scramble(seed)
			cfg := r.config(randomConfig(newRandom(seed), m, 12))
			var plans [2]*engine.Plan
			for i, path := range paths {
				r.path = path
				plans[i] = e.Plan(r.context(t.Context()), cfg)
			}
			if diff := cmp.Diff(saved(t, plans[0].Save), saved(t, plans[1].Save)); diff != "" {
				t.Fatalf("seed %d: the plans differ (-fast +slow):\n%s", seed, diff)
			}
			if plans[0].Err() != nil {
				continue
			}
			r.path = paths[1-seed%2]
			if err := e.Apply(r.context(t.Context()), plans[seed%2]).Err(); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
			r.wantNoViolations(cfg.Cameras[0].Settings)
		}
	})
}

func TestASlowLinkTakesFewerExchanges(t *testing.T) {
	m := must(schema.Builtin("stc-hd133dv"))
	r := newRig(t, m, openEngine(t, engine.Options{}), 1)
	var settings []config.Setting
	for _, s := range m.Settings {
		if factory, known := s.Read(r.factory.all, s.Zone.LiveArea()); known && s.Zone.Banked && !s.WriteOnly {
			settings = append(settings, config.Setting{Path: s.Path, Value: s.Exact(factory)})
		}
	}
	exchanges := func(roundTrip time.Duration) int {
		counter := fault.New(fault.Plan{})
		r.path, r.stream = &fault.Path{RoundTrip: roundTrip}, counter.Stream
		r.engine.Audit(r.context(t.Context()), r.config(settings))
		return counter.Exchanges()
	}
	if fast, slow := exchanges(0), exchanges(100*time.Millisecond); slow == 0 || slow > fast*2/3 {
		t.Errorf("%d reads at 100 ms, and %d with no latency", slow, fast)
	}
}

func TestEchoAloneIsNoCamera(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		for _, roundTrip := range []time.Duration{0, 100 * time.Millisecond} {
			ctx := dialLine(t.Context(), func() link.Stream { return fault.Path{RoundTrip: roundTrip, Echo: true}.Stream(&deadWire{}) })
			result := e.Converge(ctx, newRig(t, m, e, 1).config(typical(m)), nil).Cameras[0]
			if result.Stores != 0 || !strings.Contains(result.Error, "returns what is sent") {
				t.Errorf("at %v: %d stores, error %v", roundTrip, result.Stores, result.Err)
			}
		}
	})
}

// strayStream puts one byte into what it receives, ahead of the byte at a position.
type strayStream struct {
	link.Stream
	position int
	stray    byte
	held     []byte
}

func (s *strayStream) Receive(p []byte, deadline time.Time) (int, error) {
	if len(s.held) == 0 {
		n, err := s.Stream.Receive(p, deadline)
		if err != nil {
			return 0, err
		}
		if s.held = slices.Clone(p[:n]); s.position >= 0 && s.position < n {
			s.held = slices.Insert(s.held, s.position, s.stray)
		}
		s.position -= n
	}
	n := copy(p, s.held)
	s.held = s.held[n:]
	return n, nil
}

// strayAt has a Bus Pirate send one stray byte somewhere in a run of so many frames.
func (t *trial) strayAt(seed uint64, frames int) {
	const answersPerFrame = 64
	random := newRandom(seed)
	position, stray := random.IntN(frames*answersPerFrame), byte(random.IntN(256)>>(8*random.IntN(2))|1)
	t.path, t.survivable = &fault.Path{}, true
	t.stream = func(s link.Stream) link.Stream { return &strayStream{Stream: s, position: position, stray: stray} }
}

// TestStrayByteFromABusPirate puts one at each position of the greeting, a read, a write and its read-back.
func TestStrayByteFromABusPirate(t *testing.T) {
	t.Parallel()
	m := must(schema.Builtin("ss-11rm"))
	s := m.Setting("image.pedestal")
	cell := schema.Cell{Area: s.Zone.LiveArea(), Address: s.Fields[0].Address}
	for position, struck := 0, true; struck; position++ {
		r, line := newRig(t, m, nil, 1), &strayStream{position: position, stray: []byte{0x01, 0x00, 0x20, 0xFF, 0x60}[position%5]}
		r.path, r.stream = &fault.Path{RoundTrip: 16 * time.Millisecond}, func(s link.Stream) link.Stream { line.Stream = s; return line }
		camera, err := drivers.Open(r.context(t.Context()), drivers.Options{Model: m, Port: r.camera.Port})
		if err != nil {
			t.Fatalf("at %d: %v", position, err)
		}
		read := func() uint16 {
			err := camera.Read(t.Context(), []drivers.Span{{Area: cell.Area, First: cell.Address, Count: 1}})
			if got, want := camera.Memory()[cell], r.memory()[cell]; err != nil || got != want {
				t.Fatalf("at %d: read %X for %X, error %v", position, got, want, err)
			}
			return camera.Memory()[cell]
		}
		value := s.Fields[0].Put(read(), 10)
		err = camera.Write(t.Context(), drivers.Frame{Area: cell.Area, First: cell.Address, Values: []uint16{value}})
		if err != nil && !errors.Is(err, drivers.ErrUnconfirmed) || read() != value {
			t.Fatalf("at %d: the write gave %v", position, err)
		}
		if err := camera.Close(); err != nil || len(r.sim.Violations()) > 0 {
			t.Fatalf("at %d: closing gave %v, with the violations %q", position, err, r.sim.Violations())
		}
		struck = line.position < 0
	}
}
