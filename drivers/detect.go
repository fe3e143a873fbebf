package drivers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/protocol"
	"github.com/camform/camform/schema"
)

// PortInfo describes a serial port. Only Device is always known.
type PortInfo = link.PortInfo

// Ports lists the serial ports of this computer. It opens none.
func Ports() ([]PortInfo, error) { return link.List() }

// Detection is what answers on a port.
type Detection struct {
	// Models are the built-in models of the family, which the wire cannot tell apart.
	Models []string
	// Baud is 0 on SPI, and where the rate is set on a server.
	Baud int
}

// Detect finds the family and the baud rate of the camera on opts.Port, by
// reads alone. opts.Model is ignored.
func Detect(ctx context.Context, opts Options) (Detection, error) {
	address, err := link.Parse(opts.Port)
	if err != nil {
		return Detection{}, err
	}
	families, err := families(address, opts.StateDir)
	if err != nil {
		return Detection{}, err
	}
	var heard []string
	var echo error
	for _, p := range protocol.All {
		models := families[p.Name]
		if len(models) == 0 || CheckPort(models[0], opts.Port) != nil {
			continue
		}
		opts.Model = models[0]
		baud, err := probe(ctx, opts)
		switch {
		case err == nil:
			found := Detection{Baud: baud}
			for _, m := range models {
				found.Models = append(found.Models, m.Name)
			}
			return found, nil
		case errors.Is(err, ErrPort), ctx.Err() != nil:
			return Detection{}, err
		case errors.Is(err, ErrEcho):
			echo = err
		case !errors.Is(err, ErrSilent):
			heard = append(heard, fmt.Sprintf("\n  as a %s: %v", opts.Model.Name, err))
		}
	}
	if echo != nil {
		return Detection{}, fmt.Errorf("%s: %w", opts.Port, echo)
	}
	if len(heard) > 0 {
		return Detection{}, driver.Errorf(ErrGarbled, "something answers on %s, but no camera that camform knows:%s", opts.Port, strings.Join(heard, ""))
	}
	advice := "check its power and the cable"
	switch address.Scheme {
	case link.SchemeTCP:
		advice += ". " + fixedRateAdvice
	case link.SchemeRFC2217:
		advice += ". " + slowNetworkAdvice
	case link.SchemeSerial, link.SchemeUSB:
		advice += ". If the port is a Bus Pirate, write buspirate://" + opts.Port
	}
	return Detection{}, driver.Errorf(ErrSilent, "no camera answers on %s: %s", opts.Port, advice)
}

// families returns the built-in models by driver. A sim:// port has only those
// that it has been used as.
func families(address link.Address, stateDir string) (map[string][]*schema.Model, error) {
	byDriver := map[string][]*schema.Model{}
	for _, name := range schema.Names() {
		if address.Scheme == link.SchemeSim {
			if _, err := os.Stat(simulatorPath(stateDir, address.Target, name)); err != nil {
				continue
			}
		}
		m, err := schema.Builtin(name)
		if err != nil {
			return nil, err
		}
		byDriver[m.Driver] = append(byDriver[m.Driver], m)
	}
	if len(byDriver) == 0 {
		return nil, link.Unavailable("nothing has been applied to %s, so it has no model yet", address)
	}
	return byDriver, nil
}

func probe(ctx context.Context, opts Options) (int, error) {
	reader, err := OpenReader(ctx, opts)
	if err != nil {
		return 0, err
	}
	err = reader.Probe(ctx)
	baud := reader.Baud()
	if reader.FixedRate() {
		baud = 0
	}
	if closeErr := reader.Close(); err == nil {
		err = closeErr
	}
	return baud, err
}
