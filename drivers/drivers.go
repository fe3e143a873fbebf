// Package drivers opens cameras. Every write to one passes the gate in
// Camera.Write, which checks it against the model whatever planned it.
package drivers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/dxc"
	"github.com/camform/camform/drivers/internal/hitachi"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/sentech"
	"github.com/camform/camform/drivers/internal/ss11"
	"github.com/camform/camform/schema"
)

// protocol is one row of the driver table. It has either serial or bus.
type protocol struct {
	serial func(link.Stream, driver.Options) driver.Driver
	bus    func(link.Bus, driver.Options) driver.Driver
	costs  func(baud int) Costs
	store  schema.Store
	// width and size are the largest cell and zone that its frames can name.
	width, size int
}

var protocols = map[string]protocol{
	"sentech-49": {serial: sentech.Open49, costs: sentech.Costs49, store: schema.StoreSeparate, width: 8, size: 0x100},
	"sentech-4a": {serial: sentech.Open4A, costs: sentech.Costs4A, store: schema.StoreSeparate, width: 8, size: 0x800},
	"hitachi":    {serial: hitachi.Open, costs: hitachi.Costs, store: schema.StoreFlag, width: 16, size: 0x100},
	"dxc":        {serial: dxc.Open, costs: dxc.Costs, store: schema.StoreCommit, width: 8, size: 0x10000},
	"ss11":       {bus: ss11.Open, costs: ss11.Costs, store: schema.StoreCommit, width: 8, size: 0x20},
}

type (
	// Span is a run of cells to read.
	Span = driver.Span
	// Frame is a run of cells to write.
	Frame = driver.Frame
	// Costs are a protocol's limits and times.
	Costs = driver.Costs
)

// The kinds of failure, for errors.Is.
var (
	// ErrPort means that the port is missing, busy, forbidden or unplugged.
	ErrPort = link.ErrPort
	// ErrSilent means that nothing answers.
	ErrSilent = driver.ErrSilent
	// ErrGarbled means that what arrives is not this protocol, or stays damaged.
	ErrGarbled = driver.ErrGarbled
	// ErrWrongModel means that another kind of camera answers.
	ErrWrongModel = driver.ErrWrongModel
	// ErrRefused means that the camera said no, or stayed busy.
	ErrRefused = driver.ErrRefused
	// ErrUnconfirmed means that a write was sent and may or may not have been taken.
	ErrUnconfirmed = driver.ErrUnconfirmed
	// ErrForbidden means that the gate stopped a write. Nothing of it was sent.
	ErrForbidden = errors.New("the gate refused a write")
)

// Options says which camera to open, and how.
type Options struct {
	Model *schema.Model
	Port  string
	// Bauds are the rates to try, in order; by default the model's.
	Bauds []int
	// Timeout is how long the camera may take to answer; 0 is the driver's choice.
	Timeout time.Duration
	// AllowCalibration lets the gate pass changes of calibration.
	AllowCalibration bool
	// StateDir is where a sim:// camera keeps its memory.
	StateDir string
	// Trace, if set, gets the wire bytes, one Write a line, marked with Label.
	Trace io.Writer
	Label string
}

// CheckModel reports whether a driver can serve a model.
func CheckModel(m *schema.Model) error {
	p, ok := protocols[m.Driver]
	switch {
	case !ok:
		return fmt.Errorf("there is no driver %q; the drivers are %s", m.Driver, strings.Join(slices.Sorted(maps.Keys(protocols)), ", "))
	case m.Store != p.store:
		return fmt.Errorf("the driver %q needs store = %q", m.Driver, p.store)
	case p.serial != nil && len(m.Bauds) == 0:
		return fmt.Errorf("the driver %q needs the model's baud rates, such as baud = [9600]", m.Driver)
	}
	for _, z := range m.Zones {
		// A zone that is one sequence is the driver's own rendering, not memory.
		if whole := z.Sequence(0); whole != nil && whole.Count == z.Size {
			continue
		}
		if z.Width > p.width || z.Size > p.size || z.Live > 0xFF || slices.ContainsFunc(z.Stored, func(n int) bool { return n > 0xFF }) {
			return fmt.Errorf("the zone %q does not fit the driver %q, which takes cells of %d bits up to the address %X", z.Name, m.Driver, p.width, p.size-1)
		}
	}
	return nil
}

// CheckPort reports whether port is spelled right and suits a model. It opens nothing.
func CheckPort(m *schema.Model, port string) error {
	address, err := link.Parse(port)
	switch onBus := protocols[m.Driver].bus != nil; {
	case err != nil:
		return err
	case address.Scheme == link.SchemeSim:
		return checkSimulator(m, address)
	case onBus && !address.IsBus():
		return fmt.Errorf("the %s is reached over SPI: write spidev://DEVICE or buspirate://DEVICE", m.Name)
	case !onBus && address.IsBus():
		return fmt.Errorf("the %s is reached over a serial line, not SPI", m.Name)
	}
	return nil
}

// PortIdentity is equal for two names of one port. It opens nothing.
func PortIdentity(port string) string {
	address, err := link.Parse(port)
	if err != nil {
		return port
	}
	return address.Identity()
}

// OpenReader opens a camera for reading only. Nothing is sent before the first read.
func OpenReader(ctx context.Context, opts Options) (*Reader, error) {
	camera, err := Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	return camera.Reader, nil
}

// Open opens a camera for reading and writing. Nothing is sent before the first use.
func Open(ctx context.Context, opts Options) (*Camera, error) {
	if err := errors.Join(CheckModel(opts.Model), CheckPort(opts.Model, opts.Port)); err != nil {
		return nil, err
	}
	if len(opts.Bauds) == 0 {
		opts.Bauds = opts.Model.Bauds
	}
	address, err := link.Parse(opts.Port)
	if err != nil {
		return nil, err
	}
	fixedRate := address.Scheme == link.SchemeTCP
	if fixedRate {
		opts.Bauds = opts.Bauds[:1] // it only sets the drivers' pace
	}
	p := protocols[opts.Model.Driver]
	d, clock, err := p.open(ctx, address, opts)
	if err != nil {
		return nil, err
	}
	reader := &Reader{model: opts.Model, driver: d, protocol: p, memory: schema.Memory{}, fixedRate: fixedRate}
	return &Camera{Reader: reader, driver: d, clock: clock, allowCalibration: opts.AllowCalibration}, nil
}

func (p protocol) open(ctx context.Context, address link.Address, opts Options) (driver.Driver, link.Clock, error) {
	driverOptions := driver.Options{Model: opts.Model, Bauds: opts.Bauds, Timeout: opts.Timeout}
	if p.bus != nil {
		bus, err := openBus(ctx, address, opts)
		if err != nil {
			return nil, nil, err
		}
		if opts.Trace != nil {
			bus = link.TraceBus(bus, opts.Trace, opts.Label)
		}
		return p.bus(bus, driverOptions), bus, nil
	}
	stream, err := openStream(ctx, address, opts)
	if err != nil {
		return nil, nil, err
	}
	if opts.Trace != nil {
		stream = link.TraceStream(stream, opts.Trace, opts.Label)
	}
	return p.serial(stream, driverOptions), stream, nil
}

func openStream(ctx context.Context, address link.Address, opts Options) (link.Stream, error) {
	var stream link.Stream
	var err error
	switch prepared := link.StreamFrom(ctx); {
	case prepared != nil:
		stream, err = prepared()
	case address.Scheme == link.SchemeSim:
		stream, err = openSimulator(address, opts)
	default:
		return link.OpenStream(ctx, address, opts.Bauds[0])
	}
	if err != nil {
		return nil, err
	}
	if err := stream.SetBaud(opts.Bauds[0]); err != nil {
		return nil, errors.Join(err, stream.Close())
	}
	return stream, nil
}

func openBus(ctx context.Context, address link.Address, opts Options) (link.Bus, error) {
	if prepared := link.BusFrom(ctx); prepared != nil {
		return prepared()
	}
	if address.Scheme != link.SchemeSim {
		return link.OpenBus(ctx, address)
	}
	port, err := openSimulator(address, opts)
	if err != nil {
		return nil, err
	}
	return link.Framed(port, link.Address{})
}
