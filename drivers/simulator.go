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

	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/schema"
)

// paceOption makes a sim:// camera take real time. Its other options go to sim.Camera.Configure.
const paceOption = "pace"

// simulatorPort is a connection to a sim:// camera, which Close saves.
type simulatorPort struct {
	*sim.Port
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
	return configure(camera, address)
}

func configure(camera *sim.Camera, address link.Address) error {
	for _, option := range slices.Sorted(maps.Keys(address.Options)) {
		value := address.Options.Get(option)
		if option != paceOption {
			if err := camera.Configure(option, value); err != nil {
				return err
			}
		} else if value != "true" && value != "false" {
			return fmt.Errorf("the option %s is true or false", paceOption)
		}
	}
	return nil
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
		err = configure(p.camera, address)
	}
	if err != nil {
		return nil, errors.Join(link.Unavailable("%s: %v", opts.Port, err), p.lock.Close())
	}
	p.worthSaving = func() bool { return !fresh || p.camera.Writes() > 0 }
	p.Port = p.camera.Connect(address.Options.Get(paceOption) == "true")
	return p, nil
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
