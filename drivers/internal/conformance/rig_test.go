package conformance

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// eachModel runs a test on every built-in model, with an engine of its own.
func eachModel(t *testing.T, test func(*testing.T, *schema.Model, *engine.Engine)) {
	t.Parallel()
	for _, name := range schema.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, must(schema.Builtin(name)), openEngine(t, engine.Options{}))
		})
	}
}

func openEngine(t testing.TB, opts engine.Options) *engine.Engine {
	if opts.StateDir == "" {
		opts.StateDir = scratch(t)
	}
	e := must(engine.Open(t.Context(), opts))
	t.Cleanup(func() { _ = e.Close() })
	return e
}

// scratch returns a new folder, in memory where the system offers that. The ledger
// waits for the disk before every write, and these tests make tens of thousands.
func scratch(t testing.TB) string {
	dir, err := os.MkdirTemp("/dev/shm", "camform-test") //nolint:usetesting // TempDir is on the disk
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the heap is small, and each run leaves much garbage
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// wire is both kinds of link at once, as a simulator's port is.
type wire interface {
	link.Stream
	link.Bus
}

// rig is one simulated unit on an engine.
type rig struct {
	t      testing.TB
	model  *schema.Model
	engine *engine.Engine
	sim    *sim.Camera
	// factory is its memory as shipped, and touched has every cell that was ever seen to differ from that.
	factory shipped
	touched map[schema.Cell]bool
	// seen is the latest result of memory, and seenChanged what it was made from.
	seen        schema.Memory
	seenChanged map[sim.Cell]uint16
	camera      config.Camera
	// storedUnknown says that stored and live values differ in a way that camform cannot know.
	storedUnknown bool
	// stream and bus, if set, wrap each new connection.
	stream func(link.Stream) link.Stream
	bus    func(link.Bus) link.Bus
	// path, if set, lies in front of the camera. An SS-11RM is then behind a Bus Pirate.
	path *fault.Path
	// port is the latest connection.
	port *sim.Port
}

var units atomic.Int64

func newRig(t testing.TB, m *schema.Model, e *engine.Engine, seed uint64) *rig {
	r := &rig{t: t, model: m, engine: e, sim: must(sim.New(m.Base, seed)), touched: map[schema.Cell]bool{}}
	r.factory = factoryMemory(m, seed)
	// Dim light makes an SS-11RM's controller differ from what is stored.
	_ = r.sim.Configure("light", "dim")
	unit := fmt.Sprintf("U%d", units.Add(1))
	r.camera = config.Camera{Name: "cam", Model: m, Port: "sim://" + unit, Unit: unit, AllowCalibration: true}
	return r
}

func (r *rig) context(ctx context.Context) context.Context {
	connect := func() wire { r.port = r.sim.Connect(false); return r.port }
	if r.path == nil {
		return dial(ctx, connect, r.stream, r.bus)
	}
	return dialLine(ctx, func() link.Stream {
		if r.stream != nil {
			return r.stream(r.path.Stream(connect()))
		}
		return r.path.Stream(connect())
	})
}

// dialLine reaches a camera over a serial line, and an SS-11RM through the Bus Pirate on it.
func dialLine(ctx context.Context, line func() link.Stream) context.Context {
	ctx = link.WithStream(ctx, func() (link.Stream, error) { return line(), nil })
	return link.WithBus(ctx, func() (link.Bus, error) { return link.OverPirate(line(), link.Address{Target: "the line"}, 0) })
}

func dial(ctx context.Context, connect func() wire, stream func(link.Stream) link.Stream, bus func(link.Bus) link.Bus) context.Context {
	ctx = link.WithStream(ctx, func() (link.Stream, error) {
		if stream != nil {
			return stream(connect()), nil
		}
		return connect(), nil
	})
	return link.WithBus(ctx, func() (link.Bus, error) {
		framed, err := link.Framed(connect(), link.Address{})
		if bus != nil {
			framed = bus(framed)
		}
		return framed, err
	})
}

func (r *rig) config(settings []config.Setting) *config.Config {
	camera := r.camera
	camera.Settings = settings
	return &config.Config{Cameras: []config.Camera{camera}}
}

func (r *rig) plan(settings []config.Setting) engine.CameraPlan {
	return r.engine.Plan(r.context(r.t.Context()), r.config(settings)).Cameras[0]
}

func (r *rig) tryApply(settings []config.Setting) engine.CameraPlan {
	return r.engine.Converge(r.context(r.t.Context()), r.config(settings), nil).Cameras[0]
}

func (r *rig) apply(settings []config.Setting) engine.CameraPlan {
	r.t.Helper()
	result := r.tryApply(settings)
	if result.Err != nil {
		r.t.Fatalf("applying %v: %v", describe(settings), result.Err)
	}
	r.wantNoViolations(settings)
	return result
}

func (r *rig) wantNoViolations(settings []config.Setting) {
	r.t.Helper()
	if violations := r.sim.Violations(); len(violations) > 0 {
		r.t.Fatalf("applying %v: violations: %q", describe(settings), violations)
	}
}

// wantClean fails if a plan finds a change that a power cycle cannot excuse.
func (r *rig) wantClean(settings []config.Setting, powerCycled bool) {
	r.t.Helper()
	plan := r.plan(settings)
	changes := slices.DeleteFunc(plan.Changes, func(c engine.Change) bool {
		s := r.model.Setting(c.Setting)
		return powerCycled && c.Target == config.Live && (s.LiveOnly || s.Pin(r.state(r.memory(), true, 0)) != nil)
	})
	if plan.Err != nil || len(changes) > 0 {
		r.t.Fatalf("after applying %v (power cycled: %t), the plan has %v, error %v", describe(settings), powerCycled, changes, plan.Err)
	}
}

// shipped is the memory of a new camera. Of all its cells, meant has those with a setting or a fingerprint in them.
type shipped struct {
	all, meant schema.Memory
	// reloaded are the live cells that a change of bank replaces.
	reloaded map[schema.Cell]bool
}

// factories holds those by model and seed, since working them out is slow.
var factories sync.Map

func factoryMemory(m *schema.Model, seed uint64) shipped {
	key := fmt.Sprint(m.Base, " ", seed)
	if memory, made := factories.Load(key); made {
		return memory.(shipped)
	}
	cells := must(sim.New(m.Base, seed)).Memory()
	memory := shipped{make(schema.Memory, len(cells)), schema.Memory{}, map[schema.Cell]bool{}}
	for cell, value := range cells {
		memory.all[cellOf(cell)] = value
		z := m.Zone(cell.Zone)
		if z != nil && z.Banked && !cell.Stored {
			memory.reloaded[cellOf(cell)] = true
		}
		if z != nil && (len(z.At(cell.Address)) > 0 || slices.Contains(z.Fingerprint, cell.Address)) {
			memory.meant[cellOf(cell)] = value
		}
	}
	if seed < 64 {
		factories.Store(key, memory)
	}
	return memory
}

// cellOf converts a simulator's cell. Both packages name them alike.
func cellOf(cell sim.Cell) schema.Cell {
	return schema.Cell{Area: schema.Area{Zone: cell.Zone, Stored: cell.Stored, Bank: cell.Bank}, Address: cell.Address}
}

// memory returns the simulator's cells, which must not be changed. It leaves out those that are as shipped and mean
// nothing to the model, since they are most of a Sentech camera. cell finds those too.
func (r *rig) memory() schema.Memory {
	changed := r.sim.Changed()
	if r.seen != nil && maps.Equal(changed, r.seenChanged) {
		return r.seen
	}
	memory := maps.Clone(r.factory.meant)
	for cell, value := range changed {
		if _, exists := r.factory.all[cellOf(cell)]; exists {
			memory[cellOf(cell)], r.touched[cellOf(cell)] = value, true
		}
	}
	r.seen, r.seenChanged = memory, changed
	return memory
}

// cell returns a cell of a result of memory, if the camera has that cell.
func (r *rig) cell(memory schema.Memory, cell schema.Cell) (value uint16, exists bool) {
	if value, exists = memory[cell]; !exists {
		value, exists = r.factory.all[cell]
	}
	return value, exists
}

func (r *rig) set(cell schema.Cell, value uint16) {
	r.sim.Set(sim.Cell{Zone: cell.Zone, Stored: cell.Stored, Bank: cell.Bank, Address: cell.Address}, value)
}

func (r *rig) state(memory schema.Memory, stored bool, bank int) schema.State {
	return func(s *schema.Setting) (schema.Pattern, bool) { return s.Read(memory, r.area(s, stored, bank)) }
}

func (r *rig) area(s *schema.Setting, stored bool, bank int) schema.Area {
	switch {
	case !stored || s.LiveOnly:
		return s.Zone.LiveArea()
	case s == r.model.Selector:
		return s.Zone.StoredArea(0)
	}
	return s.Zone.StoredArea(bank)
}

func (r *rig) bank(memory schema.Memory, stored bool) int {
	if r.model.Selector == nil {
		return 0
	}
	p, _ := r.state(memory, stored, 0)(r.model.Selector)
	return r.model.BankOf(p)
}

func (r *rig) totalWear() int {
	total := 0
	for _, n := range r.sim.Wear() {
		total += n
	}
	return total
}

// wantLedgerCovers fails if the ledger is below the simulator's count of any cell.
func (r *rig) wantLedgerCovers() {
	r.t.Helper()
	counted := map[sim.Cell]int{}
	for _, unit := range must(r.engine.Ledger().Wear(r.t.Context(), r.camera.Unit, 0)) {
		for _, cell := range unit.Cells {
			bank, _ := r.model.Bank(cell.Bank)
			counted[sim.Cell{Zone: cell.Zone, Stored: true, Bank: bank, Address: cell.Address}] = int(cell.Writes)
		}
	}
	for cell, writes := range r.sim.Wear() {
		if counted[cell] < writes {
			r.t.Fatalf("the ledger counts %d writes of %+v, and the camera had %d", counted[cell], cell, writes)
		}
	}
}

func describe(settings []config.Setting) []string {
	var words []string
	for _, s := range settings {
		words = append(words, fmt.Sprintf("%s@%s=%s", s.Path, s.Bank, s.Value))
	}
	return words
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }
