package line

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Fixture is a checked configuration whose cameras wait for serial numbers.
type Fixture struct {
	source *config.Source
	opts   config.Options
	// cameras are in the order of scanning, and have no real unit.
	cameras []config.Camera
	// checked is the configuration that those come from.
	checked *config.Config
	// warnings are for the engineer, at the start.
	warnings []string
}

// Inputs returns the files that the configuration is made from.
func (f *Fixture) Inputs() []string { return f.checked.Inputs }

// slot is one camera of a fixture with the unit that was scanned for it.
type slot struct {
	camera config.Camera
	// cfg is the configuration that the camera comes from.
	cfg     *config.Config
	refusal *refusal
}

// NewFixture reads the configuration at path, once for all units.
func NewFixture(path string, opts config.Options) (*Fixture, error) {
	source, err := config.Parse(path)
	if err != nil {
		return nil, err
	}
	check := opts
	check.NoUnits = true
	cfg, err := source.Eval(check)
	if err != nil {
		return nil, err
	}
	if len(cfg.Cameras) == 0 {
		return nil, errors.New("the configuration declares no camera: add a camera block for each place in the fixture")
	}
	f := &Fixture{source: source, opts: opts, checked: cfg}
	var warning string
	if f.cameras, warning = inScanOrder(cfg); warning != "" {
		f.warnings = append(f.warnings, warning)
	}
	for _, camera := range f.cameras {
		if len(camera.Settings)+len(camera.Steps) == 0 && !camera.AwaitsUnit {
			return nil, fmt.Errorf("camera %q declares no setting, so every unit would pass unchecked: does its block lack a profile?", camera.Name)
		}
		if cfg.Line.FailSameCamera && !slices.ContainsFunc(camera.Model.Zones, func(z *schema.Zone) bool { return len(z.Fingerprint) > 0 }) {
			f.warnings = append(f.warnings, fmt.Sprintf("same_camera cannot guard %s, since the %s has no fingerprint.", camera.Name, camera.Model.Name))
		}
	}
	return f, nil
}

// load evaluates the configuration for the scans. A serial number that it
// cannot take refuses only its own slot.
func (f *Fixture) load(scans []scan) []slot {
	slots := make([]slot, len(scans))
	for i, s := range scans {
		slots[i] = slot{camera: f.cameras[i], cfg: f.checked, refusal: f.refusal(scans, i)}
		slots[i].camera.Unit = s.serial
	}
	if f.fill(slots) == nil {
		return slots
	}
	for i := range slots {
		if err := f.fill(slots[i : i+1]); err != nil {
			slots[i].refusal = refusedByConfiguration(err)
		}
	}
	// The rest may still clash with one another, as by leading to one port.
	if err := f.fill(slots); err != nil {
		for i := range slots {
			if slots[i].refusal == nil {
				slots[i].refusal = refusedByConfiguration(err)
			}
		}
	}
	return slots
}

func (f *Fixture) refusal(scans []scan, i int) *refusal {
	if len(scans) < len(f.cameras) {
		return &refusal{cause: "incomplete load", reason: fmt.Errorf(
			"the load is incomplete: the line ended before the scan for %s, and nothing was written", f.cameras[len(scans)].Name)}
	}
	for j, other := range scans {
		// Nothing tells which of the two cameras carries the number.
		if j != i && other.serial == scans[i].serial {
			return &refusal{cause: "scanned twice", reason: fmt.Errorf(
				"the same number was scanned for %s, so neither was programmed: scan both again", f.cameras[j].Name)}
		}
	}
	if scans[i].flaw != nil {
		return &refusal{cause: "bad scan", reason: scans[i].flaw}
	}
	return nil
}

// fill evaluates the cameras of the slots that are not refused.
func (f *Fixture) fill(slots []slot) error {
	opts := f.opts
	opts.Units = map[string]string{}
	for _, s := range slots {
		if s.refusal == nil {
			opts.Units[s.camera.Name] = s.camera.Unit
		}
	}
	if opts.Cameras = slices.Collect(maps.Keys(opts.Units)); len(opts.Cameras) == 0 {
		return nil
	}
	cfg, err := f.source.Eval(opts)
	if err != nil {
		return err
	}
	for _, camera := range cfg.Cameras {
		i := slices.IndexFunc(slots, func(s slot) bool { return s.camera.Name == camera.Name })
		awaitsUnit := slices.ContainsFunc(f.cameras, func(c config.Camera) bool { return c.Name == camera.Name && c.AwaitsUnit })
		slots[i] = slot{camera: camera, cfg: cfg}
		if len(camera.Settings) == 0 && (len(camera.Steps) == 0 || awaitsUnit) {
			slots[i].refusal = refusedByConfiguration(errors.New("the configuration declares no setting for this serial number"))
		}
	}
	return nil
}
