// Package drivers opens cameras. Every write to one passes the gate in
// Camera.Write, which checks it against the model whatever planned it.
package drivers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/protocol"
	"github.com/camform/camform/schema"
)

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
	// ErrRights is an ErrPort for a device that the user may not open.
	ErrRights = link.ErrRights
	// ErrLocked is an ErrPort for a port that another program has.
	ErrLocked = link.ErrLocked
	// ErrTelnet is an ErrPort for a Telnet port that is named tcp://, or a raw one named rfc2217://.
	ErrTelnet = link.ErrTelnet
	// ErrEcho means that the line returns what is sent on it, and no answer besides.
	ErrEcho = link.ErrEcho
	// ErrSilent means that nothing answers.
	ErrSilent = driver.ErrSilent
	// ErrGarbled means that what arrives is not this protocol, or stays damaged.
	ErrGarbled = driver.ErrGarbled
	// ErrWrongModel means that another kind of camera answers.
	ErrWrongModel = driver.ErrWrongModel
	// ErrRefused means that the camera said no, or stayed busy.
	ErrRefused = driver.ErrRefused
	// ErrRestarted means that the camera has lost live values, as it does when its power fails.
	ErrRestarted = driver.ErrRestarted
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
	// Timeout is how long the camera may take to answer, besides the delay that is
	// measured on the link; 0 is the driver's choice.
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
	_, err := protocol.Of(m)
	return err
}

// CheckPort reports whether port is spelled right and suits a model. It opens nothing.
func CheckPort(m *schema.Model, port string) error {
	address, err := link.Parse(port)
	p, _ := protocol.Of(m) // CheckModel reports a model that does not fit
	switch onBus := p.Bus != nil; {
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
	p, err := protocol.Of(opts.Model)
	if err := errors.Join(err, CheckPort(opts.Model, opts.Port)); err != nil {
		return nil, err
	}
	if len(opts.Bauds) == 0 {
		opts.Bauds = opts.Model.Bauds
	}
	address, err := link.Parse(opts.Port)
	if err != nil {
		return nil, err
	}
	memory := make(schema.Memory, min(3*len(opts.Model.Settings), 440)) // growing it takes longer than a short read
	reader := &Reader{model: opts.Model, costs: p.Costs, memory: memory, address: address, meter: new(link.Meter)}
	if reader.FixedRate() {
		opts.Bauds = opts.Bauds[:1] // it only sets the drivers' pace
	}
	began := time.Now()
	d, clock, err := openDriver(ctx, p, address, opts, reader.meter)
	if err != nil {
		return nil, err
	}
	if reader.driver = d; address.Scheme != link.SchemeSim {
		reader.opening = time.Since(began)
		reader.meter.Expect(reader.opening)
	}
	return &Camera{Reader: reader, driver: d, clock: clock, allowCalibration: opts.AllowCalibration}, nil
}

func openDriver(ctx context.Context, p protocol.Protocol, address link.Address, opts Options, meter *link.Meter) (driver.Driver, link.Clock, error) {
	driverOptions := driver.Options{Model: opts.Model, Bauds: opts.Bauds, Timeout: opts.Timeout, Meter: meter}
	if p.Bus != nil {
		bus, err := openBus(ctx, address, opts)
		if err != nil {
			return nil, nil, err
		}
		if opts.Trace != nil {
			bus = link.TraceBus(bus, opts.Trace, opts.Label)
		}
		return p.Bus(bus, driverOptions), bus, nil
	}
	stream, err := openStream(ctx, address, opts)
	if err != nil {
		return nil, nil, err
	}
	if opts.Trace != nil {
		stream = link.TraceStream(stream, opts.Trace, opts.Label)
	}
	return p.Serial(stream, driverOptions), stream, nil
}

func openStream(ctx context.Context, address link.Address, opts Options) (link.Stream, error) {
	var stream link.Stream
	var err error
	switch prepared := link.StreamFrom(ctx); {
	case prepared != nil:
		stream, err = prepared()
	case address.Scheme == link.SchemeSim:
		var port *simulatorPort
		if port, err = openSimulator(address, opts); err == nil {
			stream = port.line()
		}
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
		return link.OpenBus(ctx, address, opts.Timeout)
	}
	port, err := openSimulator(address, opts)
	if err != nil {
		return nil, err
	}
	return port.bus(opts.Timeout)
}
