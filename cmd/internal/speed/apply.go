//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// The targets of an apply.
const (
	fullOverReplay = 1.05
	fullOverFloor  = 1.10
	fiveOverReplay = 30 * time.Millisecond
	estimateError  = 0.15
)

// apply prints each apply beside the replay of its bytes, its floor and its own estimate.
func (b *bench) apply() error {
	five := newTable("Model", "Link", "Round trip, ms", "Wall, ms", "Replay, ms", "Over replay, ms", "Floor, ms", "Baseline / wall", "Estimate")
	full := newTable("Model", "Link", "Round trip, ms", "Settings", "Wall, ms", "Replay, ms", "Wall / replay", "Floor, ms", "Wall / floor", "Estimate")
	for _, name := range b.models {
		few, err := fiveSettings(name)
		if err != nil {
			return err
		}
		all, err := b.fullProfile(name)
		if err != nil {
			return err
		}
		for _, over := range b.links(few.family) {
			place := []string{name, over.kind, ms(over.roundTrip)}
			a, floor, err := b.applyRepeatedly(few, over)
			if err != nil {
				return err
			}
			wall, baseline := a.camform.Wall, few.family.floor(few.everything(), over.roundTrip)
			five.add(slices.Concat(place, []string{ms(wall)}, a.beside(ms(wall-a.replay.Wall), wall-a.replay.Wall <= fiveOverReplay),
				[]string{ms(floor), fmt.Sprintf("%.1f", ratio(baseline, wall)), a.estimated()})...)
			if a, floor, err = b.applyRepeatedly(all, over); err != nil {
				return err
			}
			wall = a.camform.Wall
			overReplay, overFloor := ratio(wall, a.replay.Wall), ratio(wall, floor)
			full.add(slices.Concat(place, []string{strconv.Itoa(len(all.settings)), ms(wall)}, a.beside(fmt.Sprintf("%.2f", overReplay), overReplay <= fullOverReplay),
				[]string{ms(floor), judged(fmt.Sprintf("%.2f", overFloor), overFloor <= fullOverFloor), a.estimated()})...)
		}
	}
	five.print()
	full.print()
	return nil
}

// links returns the links over which a family is measured.
func (b *bench) links(f family) (all []link) {
	if f.link == busPirate {
		all = append(all, link{kind: inProcess})
	}
	for _, roundTrip := range b.roundTrips {
		all = append(all, link{f.link, roundTrip})
	}
	return all
}

// applyRepeatedly returns the run with the median lead over its replay, and the floor.
func (b *bench) applyRepeatedly(p *profile, over link) (applied, time.Duration, error) {
	w, err := p.work()
	if err != nil {
		return applied{}, 0, err
	}
	floor, runs := p.family.floor(w, over.roundTrip), b.runs
	if floor < time.Second {
		runs *= 3
	} else if floor > 5*time.Second {
		runs = max(1, runs/3)
	}
	all := make([]applied, runs)
	for i := range all {
		if all[i], err = b.applyOnce(p, over); err != nil {
			return applied{}, 0, fmt.Errorf("%s over %v: %w", p.model.Name, over, err)
		}
	}
	slices.SortFunc(all, func(x, y applied) int { return cmp.Compare(x.camform.Wall-x.replay.Wall, y.camform.Wall-y.replay.Wall) })
	return all[runs/2], floor, nil
}

// beside returns the columns of the replay, which a link inside the process has none of.
func (a applied) beside(comparison string, met bool) []string {
	if a.replay.Wall == 0 {
		return []string{"", ""}
	}
	return []string{ms(a.replay.Wall), judged(comparison, met)}
}

func (a applied) estimated() string {
	miss := ratio(a.estimate, a.camform.Wall) - 1
	return judged(fmt.Sprintf("%+.0f%%", 100*miss), math.Abs(miss) <= estimateError)
}
