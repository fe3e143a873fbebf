//go:build linux

package main

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/camform/camform/engine"
)

// apply prints each apply against its floor, then against the baseline and its own estimate.
func (b *bench) apply() error {
	floors := newTable("Model", "Link", "Settings", "Wall, ms", "CPU, ms", "Floor, ms", "Over, ms", "Wall / floor", "Target")
	estimates := newTable("Model", "Link", "Settings", "Baseline, ms", "Baseline / wall", "Estimate, ms", "Error", "Target")
	for _, name := range b.models {
		for _, build := range []func(string) (*profile, error){fiveSettings, b.fullProfile} {
			p, err := build(name)
			if err != nil {
				return err
			}
			for _, over := range p.family.links {
				if err := b.applyOne(p, over, &floors, &estimates); err != nil {
					return err
				}
			}
		}
	}
	floors.print()
	estimates.print()
	return nil
}

func (b *bench) applyOne(p *profile, over link, floors, estimates *table) error {
	w, err := p.work()
	if err != nil {
		return err
	}
	floor, baseline, runs := p.family.floor(w), p.family.floor(p.everything()), b.runs
	if floor < time.Second {
		runs *= 3
	} else if floor > 5*time.Second {
		runs = max(1, runs/3)
	}
	all, err := repeat(runs, func() (sample, error) {
		return b.exercise(p, over, 1, engine.OutcomeApplied, "apply", "--auto-approve")
	})
	if err != nil {
		return err
	}
	cameras, err := camerasOf(all.median())
	if err != nil {
		return err
	}
	wall, settings := all.median().Wall, strconv.Itoa(len(p.settings))
	floors.add(p.model.Name, string(over), settings, all.wall(), ms(all.median().CPU), ms(floor), ms(wall-floor),
		fmt.Sprintf("%.2f", ratio(wall, floor)), verdict(wall-floor <= max(floor/10, 40*time.Millisecond)))
	estimate := time.Duration(cameras[0].Seconds * float64(time.Second))
	miss := ratio(estimate, wall) - 1
	gain := fmt.Sprintf("%.1f", ratio(baseline, wall))
	if p.model.Name == "stc-af56" && len(p.settings) == 5 {
		gain += ", " + verdict(baseline >= 7*wall)
	}
	estimates.add(p.model.Name, string(over), settings, ms(baseline), gain, ms(estimate), fmt.Sprintf("%+.0f%%", 100*miss), verdict(math.Abs(miss) <= 0.15))
	return nil
}
