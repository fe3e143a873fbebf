//go:build linux

package main

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/camform/camform/engine"
)

// fleet prints the plan of five settings on one camera, on 200 and on 2,000.
func (b *bench) fleet() error {
	many := newTable("Model", "Link", "One, ms", "200, ms", "CPU, ms", "200 / one", "Peak, MB", "Target")
	most := newTable("Model", "Link", "2,000, ms", "CPU, ms", "Peak, MB")
	for _, name := range b.models {
		p, err := fiveSettings(name)
		if err != nil {
			return err
		}
		links := p.family.links
		if !slices.Contains(links, inProcess) {
			links = append(links, inProcess)
		}
		for _, over := range links {
			if err := b.fleetOne(p, over, &many, &most); err != nil {
				return err
			}
		}
	}
	many.print()
	most.print()
	return nil
}

func (b *bench) fleetOne(p *profile, over link, many, most *table) error {
	plan := func(cameras, runs int) (samples, error) {
		return repeat(runs, func() (sample, error) { return b.exercise(p, over, cameras, engine.OutcomePlanned, "plan") })
	}
	one, err := plan(1, b.runs)
	if err != nil {
		return err
	}
	all, err := plan(200, b.runs)
	if err != nil {
		return err
	}
	slower := ratio(all.median().Wall, one.median().Wall)
	many.add(p.model.Name, string(over), one.wall(), all.wall(), ms(all.median().CPU), fmt.Sprintf("%.2f", slower),
		megabytes(all.peak()), verdict(slower <= 1.3 && all.peak() < 150e6))
	if over == busPirate {
		return nil // 2,000 simulated adapters would take a minute
	}
	if all, err = plan(2000, 1); err != nil {
		return err
	}
	most.add(p.model.Name, string(over), ms(all[0].Wall), ms(all[0].CPU), megabytes(all.peak()))
	return nil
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
