package drivers

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// wiring is what the options of a sim:// port put between host and camera.
// The other options are the camera's own, and go to sim.Camera.Configure.
type wiring struct {
	paced bool
	path  fault.Path
}

func (w *wiring) configure(option, value string) (known bool, err error) {
	switches := map[string]*bool{"pace": &w.paced, "echo": &w.path.Echo}
	switch {
	case switches[option] != nil:
		if *switches[option] = value == "true"; value != "true" && value != "false" {
			err = fmt.Errorf("the option %s is true or false", option)
		}
	case option == "latency":
		if w.path.RoundTrip, err = time.ParseDuration(value); err != nil || w.path.RoundTrip < 0 || w.path.RoundTrip > time.Minute {
			err = errors.New("the option latency is a round trip of up to a minute, such as latency=100ms")
		}
	default:
		return false, nil
	}
	return true, err
}

func (w *wiring) direct() bool { return w.path.RoundTrip == 0 && !w.path.Echo }

// simulatorPort is a connection to a sim:// camera, which Close saves.
type simulatorPort struct {
	*sim.Port
	wiring wiring
	camera *sim.Camera
	path   string
	lock   io.Closer
	// A camera that was never written is the same when made again from its name.
	worthSaving func() bool
}

func simulatorPath(stateDir, name, model string) string {
	return filepath.Join(stateDir, "simulators", name+"."+model+".json")
}

func checkSimulator(m *schema.Model, address link.Address) error {
	if !slices.Contains(sim.Models(), m.Base) {
		return fmt.Errorf("there is no simulator of the %s: only built-in models, and those that extend one, have one", m.Name)
	}
	if len(address.Options) == 0 {
		return nil
	}
	camera, err := sim.New(m.Base, 0)
	if err != nil {
		return err
	}
	_, err = configure(camera, address)
	return err
}

func configure(camera *sim.Camera, address link.Address) (w wiring, err error) {
	for _, option := range slices.Sorted(maps.Keys(address.Options)) {
		value := address.Options.Get(option)
		known, err := w.configure(option, value)
		if !known {
			err = camera.Configure(option, value)
		}
		if err != nil {
			return w, err
		}
	}
	return w, nil
}

func openSimulator(address link.Address, opts Options) (*simulatorPort, error) {
	if opts.StateDir == "" {
		return nil, link.Unavailable("%s needs a state folder to keep its memory in", opts.Port)
	}
	p := &simulatorPort{path: simulatorPath(opts.StateDir, address.Target, opts.Model.Base)}
	if err := os.MkdirAll(filepath.Dir(p.path), 0o755); err != nil {
		return nil, link.Unavailable("%s cannot keep its memory in the state folder: %v", opts.Port, err)
	}
	var err error
	if p.lock, err = link.Lock(filepath.Join(filepath.Dir(p.path), address.Target+".lock")); err != nil {
		return nil, err
	}
	p.camera, err = sim.Load(p.path)
	fresh := errors.Is(err, fs.ErrNotExist)
	if fresh {
		seed := fnv.New64a()
		_, _ = io.WriteString(seed, address.Target)
		p.camera, err = sim.New(opts.Model.Base, seed.Sum64())
	}
	if err == nil {
		p.wiring, err = configure(p.camera, address)
	}
	if err != nil {
		return nil, errors.Join(link.Unavailable("%s: %v", opts.Port, err), p.lock.Close())
	}
	p.worthSaving = func() bool { return !fresh || p.camera.Writes() > 0 }
	p.Port = p.camera.Connect(p.wiring.paced)
	return p, nil
}

func (p *simulatorPort) line() link.Stream {
	if p.wiring.direct() {
		return p
	}
	return p.wiring.path.Stream(p)
}

// bus reaches the chip directly, as a spidev does. Only a Bus Pirate can be far away.
func (p *simulatorPort) bus(timeout time.Duration) (link.Bus, error) {
	if p.wiring.direct() {
		return link.Framed(p, link.Address{})
	}
	return link.OverPirate(p.line(), link.Address{Target: "the simulated line"}, timeout)
}

func (p *simulatorPort) Close() error {
	err := p.Port.Close()
	if p.worthSaving() {
		err = errors.Join(err, p.camera.Save(p.path))
	}
	return errors.Join(err, p.lock.Close())
}

// Simulator returns the camera behind a sim:// port, and holds that port until
// the Closer saves the camera.
func Simulator(m *schema.Model, port, stateDir string) (*sim.Camera, io.Closer, error) {
	address, err := link.Parse(port)
	if err != nil {
		return nil, nil, err
	}
	if address.Scheme != link.SchemeSim {
		return nil, nil, fmt.Errorf("%s is not a sim:// port", port)
	}
	p, err := openSimulator(address, Options{Model: m, Port: port, StateDir: stateDir})
	if err != nil {
		return nil, nil, err
	}
	p.worthSaving = func() bool { return true }
	return p.camera, p, nil
}
