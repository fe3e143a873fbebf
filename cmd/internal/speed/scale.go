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
	t := newTable("Model", "Settings", "One, ms", "1,000, ms", "1,000 / one", "CPU a camera, ms", "Peak, MB", "Target")
	t.add(p.model.Name, strconv.Itoa(len(p.settings)), one.wall(), all.wall(), fmt.Sprintf("%.2f", slowdown),
		fmt.Sprintf("%.2f", cpu.Seconds()*1000), megabytes(all.peak()),
		verdict(slowdown <= fleetSlowdown && cpu <= fleetCameraCPU && all.peak() <= fleetMemory))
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

// validate prints the check of one camera of each model, and of many of the first.
func (b *bench) validate() error {
	t := newTable("Model", "Cameras", "Wall, ms", "CPU, ms", "Peak, MB", "Target")
	type size struct {
		model         string
		cameras, runs int
		limit         time.Duration
	}
	var sizes []size
	for _, name := range b.models {
		sizes = append(sizes, size{name, 1, 7 * b.runs, 30 * time.Millisecond})
	}
	sizes = append(sizes, size{b.models[0], 1000, b.runs, 200 * time.Millisecond}, size{b.models[0], 10_000, b.runs, 2 * time.Second})
	for _, s := range sizes {
		p, err := fiveSettings(s.model)
		if err != nil {
			return err
		}
		ports := make([]string, s.cameras)
		for i := range ports {
			ports[i] = fmt.Sprint("sim://c", i)
		}
		all, err := repeat(s.runs, func() (sample, error) { return b.measure(p.configuration(ports), time.Now(), "validate") })
		if err != nil {
			return err
		}
		t.add(s.model, strconv.Itoa(s.cameras), all.wall(), ms(all.median().CPU), megabytes(all.peak()), verdict(all.median().Wall < s.limit))
	}
	t.print()
	return nil
}
