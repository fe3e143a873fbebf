// Package sim has simulated cameras that speak the wire protocols.
//
// They are strict: each records a violation when the host changes a forbidden
// bit or breaks a rule of the protocol. Their tables come from the manuals and
// share nothing with the model files or the drivers, which they thereby check.
package sim

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/camform/camform/drivers/internal/firmware/board"
	firmware "github.com/camform/camform/drivers/internal/firmware/sentech"
	"github.com/camform/camform/drivers/internal/protocol"
	"github.com/camform/camform/drivers/sim/internal/sentech"
)

var machines = protocol.Simulators{}

func init() {
	for _, p := range protocol.All {
		maps.Copy(machines, p.Simulators)
	}
}

// Models lists the models that can be simulated, sorted.
func Models() []string { return slices.Sorted(maps.Keys(machines)) }

// Cell addresses one value of a camera's memory. Bank is 0 where there are none.
type Cell struct {
	Zone    string
	Stored  bool
	Bank    int
	Address int
}

// Display is a Sentech camera's on-screen text: On, BlinkRate, the HD133's
// colors, and 12 Rows, each with Text, Blink (per column), Width and Height.
type Display = sentech.Display

// Camera is one simulated unit. It is safe for concurrent use, but like a real
// one it has a single line: connect one host at a time.
type Camera struct {
	model string

	mu    sync.Mutex
	board *board.Board
	line  line
	// factory is the memory as shipped, once Memory has needed it.
	factory map[Cell]uint16
	// savedPath is known to hold saved.
	savedPath string
	saved     []byte
}

// New returns a camera with the manual's defaults. The seed decides its per-unit
// data and the noise in every bit that is not a setting.
func New(model string, seed uint64) (*Camera, error) {
	machine, ok := machines[model]
	if !ok {
		return nil, fmt.Errorf("there is no simulator for model %q; choose one of %s", model, strings.Join(Models(), ", "))
	}
	b := &board.Board{Seed: seed, Changed: board.Table{}, Wear: board.Table{}}
	b.Machine = machine(b)
	return &Camera{model: model, board: b, line: line{board: b, epoch: time.Now()}}, nil
}

// lock takes the camera's mutex and returns the function that releases it.
func (c *Camera) lock() func() {
	c.mu.Lock()
	return c.mu.Unlock
}

// Model returns the name that the camera was made with.
func (c *Camera) Model() string { return c.model }

// PowerCycle loses everything live and starts again from stored memory.
func (c *Camera) PowerCycle() {
	defer c.lock()()
	c.board.PowerCycle()
}

// Violations describes, oldest first, each rule that a host has broken.
func (c *Camera) Violations() []string {
	defer c.lock()()
	return slices.Clone(c.board.Violations)
}

// Memory returns a copy of every cell, live and stored.
func (c *Camera) Memory() map[Cell]uint16 {
	defer c.lock()()
	if c.factory == nil {
		cells := slices.Collect(c.board.Machine.Cells())
		c.factory = make(map[Cell]uint16, len(cells))
		for _, cell := range cells {
			c.factory[Cell(cell)] = c.board.Machine.Factory(cell)
		}
	}
	memory := maps.Clone(c.factory)
	for cell, value := range c.board.Changed {
		if _, exists := memory[Cell(cell)]; exists {
			memory[Cell(cell)] = uint16(value)
		}
	}
	return memory
}

// Changed returns a copy of the cells that differ from those of a new camera
// with the same seed. It costs far less than Memory, and may also hold cells
// of the firmware's own, which no protocol reaches.
func (c *Camera) Changed() map[Cell]uint16 {
	defer c.lock()()
	changed := make(map[Cell]uint16, len(c.board.Changed))
	for cell, value := range c.board.Changed {
		changed[Cell(cell)] = uint16(value)
	}
	return changed
}

// Set changes a cell behind the protocol's back: no check, no wear, no side effect.
func (c *Camera) Set(cell Cell, value uint16) {
	defer c.lock()()
	c.board.Set(board.Cell(cell), value)
}

// Wear counts the writes to each stored cell. A write of a whole EEPROM counts
// under Cell{Zone: "eeprom", Stored: true}, with a DXC-990's file as its Bank.
func (c *Camera) Wear() map[Cell]int {
	defer c.lock()()
	wear := make(map[Cell]int, len(c.board.Wear))
	for cell, n := range c.board.Wear {
		wear[Cell(cell)] = n
	}
	return wear
}

// Writes counts the frames received that write a setting or the EEPROM.
func (c *Camera) Writes() int {
	defer c.lock()()
	return c.board.Writes
}

// IgnoreWrite makes the camera acknowledge, but not take, the n-th write frame
// from now (0 is the next). Writes whose loss no host could detect are not
// counted. Several may be pending.
func (c *Camera) IgnoreWrite(n int) {
	defer c.lock()()
	c.board.Ignore = append(c.board.Ignore, n)
}

// Busy gives the n-th exchange from now (0 is the next) the protocol's busy
// answer, if it has one. Several may be pending.
func (c *Camera) Busy(n int) {
	defer c.lock()()
	c.board.Busy = append(c.board.Busy, n)
}

// Display returns the on-screen text, or the zero Display on a model without it.
func (c *Camera) Display() Display {
	defer c.lock()()
	m, ok := c.board.Machine.(*firmware.Camera)
	if !ok {
		return Display{}
	}
	d := m.Display()
	shown := Display{
		On: d.On, BlinkRate: d.BlinkRate, BackgroundColor: d.BackgroundColor, WhiteOutline: d.WhiteOutline,
		RGB: sentech.Layer(d.RGB), Vc1: sentech.Layer(d.Vc1), Reverse: d.Reverse, BlueBack: d.BlueBack,
		WhiteBack: d.WhiteBack, Mirror: d.Mirror, ReverseWhite: d.ReverseWhite, LowStart: d.LowStart,
	}
	for i, row := range d.Rows {
		shown.Rows[i] = sentech.Row(row)
	}
	return shown
}

// Configure chooses a variant of the hardware or its surroundings, such as
// baud=19200. The options are listed in docs/simulators.md.
func (c *Camera) Configure(option, value string) error {
	defer c.lock()()
	switch err := c.board.Machine.Configure(option, value); {
	case errors.Is(err, board.ErrOption):
		return fmt.Errorf("the simulated %s has no option %q; docs/simulators.md lists them", c.model, option)
	case err != nil:
		return fmt.Errorf("option %s of the simulated %s: %w", option, c.model, err)
	}
	return nil
}
