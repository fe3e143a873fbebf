//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// The fleet measure, and its targets on sim://.
const (
	fleetModel     = "stc-af56"
	fleetSize      = 1000
	fleetSlowdown  = 3
	fleetCameraCPU = 2 * time.Millisecond
	fleetMemory    = 150e6
)

// fleet prints the audit of every readable setting, on one camera and on a thousand at once.
func (b *bench) fleet() error {
	p, err := factoryProfile(fleetModel)
	if err != nil {
		return err
	}
	one, err := repeat(b.runs, func() (sample, error) { return b.audit(p, 1) })
	if err != nil {
		return err
	}
	all, err := repeat(b.runs, func() (sample, error) { return b.audit(p, fleetSize) })
	if err != nil {
		return err
	}
	slowdown, cpu := ratio(all.median().Wall, one.median().Wall), all.median().CPU/fleetSize
	t := newTable("Model", "Settings", "One, ms", "1,000, ms", "1,000 / one", "CPU a camera, ms", "Peak, MB")
	t.add(p.model.Name, strconv.Itoa(len(p.settings)), one.wall(), all.wall(), judged(fmt.Sprintf("%.2f", slowdown), slowdown <= fleetSlowdown),
		judged(fmt.Sprintf("%.2f", cpu.Seconds()*1000), cpu <= fleetCameraCPU), judged(megabytes(all.peak()), all.peak() <= fleetMemory))
	t.print()
	return nil
}

// factoryProfile declares every setting that can be read, at the value that the simulator is shipped with.
func factoryProfile(name string) (*profile, error) {
	p, err := newProfile(name)
	if err != nil {
		return nil, err
	}
	for _, s := range p.model.Settings {
		if factory, known := s.Read(p.factory, s.Zone.LiveArea()); known && !s.WriteOnly {
			p.settings = append(p.settings, config.Setting{Path: s.Path, Value: s.Exact(factory)})
		}
	}
	return p, nil
}

// audit audits n paced cameras at once, and checks that each was found in sync on the whole profile.
func (b *bench) audit(p *profile, n int) (sample, error) {
	ports := make([]string, n)
	for i := range ports {
		ports[i] = fmt.Sprintf("sim://c%d?pace=true", i)
	}
	s, err := b.measure(p.configuration(ports), time.Now(), "audit", "--json", "--parallel", strconv.Itoa(n))
	if err != nil {
		return s, err
	}
	var result struct {
		Cameras []engine.CameraPlan `json:"cameras"`
	}
	if err := json.Unmarshal(s.Output, &result); err != nil {
		return s, err
	}
	missed := func(c engine.CameraPlan) bool { return c.Status != engine.InSync || len(c.Declared) != len(p.settings) }
	if len(result.Cameras) != n || slices.ContainsFunc(result.Cameras, missed) {
		return s, fmt.Errorf("not all of %d %s cameras are in sync on %d settings:\n%.2000s", n, p.model.Name, len(p.settings), s.Output)
	}
	return s, nil
}

// validateOverVersion is the target for checking one camera, against merely starting camform.
const validateOverVersion = 1.5

// validate prints the check of one camera of each model, and of many of the first.
func (b *bench) validate() error {
	one := newTable("Model", "Validate, ms", "Version, ms", "Validate / version", "Peak, MB")
	for _, name := range b.models {
		var versions samples
		all, err := b.validateMany(name, 1, 15*b.runs, func() error { // in turns, so that both meet the same noise
			s, err := timed(time.Now(), nil, b.binary, "version")
			versions = append(versions, s)
			return err
		})
		if err != nil {
			return err
		}
		versions.sort()
		slowdown := ratio(all.median().Wall, versions.median().Wall)
		one.add(name, all.wall(), versions.wall(), judged(fmt.Sprintf("%.2f", slowdown), slowdown <= validateOverVersion), megabytes(all.peak()))
	}
	one.print()

	many := newTable("Model", "Cameras", "Wall, ms", "CPU, ms", "Peak, MB")
	for _, cameras := range []int{1000, 10_000} {
		all, err := b.validateMany(b.models[0], cameras, b.runs, func() error { return nil })
		if err != nil {
			return err
		}
		met := all.median().Wall < time.Duration(cameras)*200*time.Microsecond
		many.add(b.models[0], strconv.Itoa(cameras), judged(all.wall(), met), ms(all.median().CPU), megabytes(all.peak()))
	}
	many.print()
	return nil
}

func (b *bench) validateMany(model string, cameras, runs int, before func() error) (samples, error) {
	p, err := fiveSettings(model)
	if err != nil {
		return nil, err
	}
	ports := make([]string, cameras)
	for i := range ports {
		ports[i] = fmt.Sprint("sim://c", i)
	}
	return repeat(runs, func() (sample, error) {
		if err := before(); err != nil {
			return sample{}, err
		}
		return b.measure(p.configuration(ports), time.Now(), "validate")
	})
}
