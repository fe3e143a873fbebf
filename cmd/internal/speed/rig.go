//go:build linux

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
)

// link is how camform reaches a paced simulator.
type link string

const (
	terminal  link = "pty"
	inProcess link = "sim://"
	busPirate link = "Bus Pirate"
)

// exercise runs a command on n new cameras of a profile, and checks that each
// has changes, all with the wanted outcome.
func (b *bench) exercise(p *profile, over link, n int, want engine.Outcome, args ...string) (s sample, err error) {
	ctx, stop := context.WithCancel(context.Background())
	servers, ctx := errgroup.WithContext(ctx)
	defer func() {
		stop()
		err = errors.Join(err, servers.Wait())
	}()
	ports := make([]string, n)
	for i := range ports {
		if over == inProcess {
			ports[i] = fmt.Sprintf("sim://c%d?pace=true", i)
		} else if ports[i], err = serve(ctx, servers, p.model.Name); err != nil {
			return s, err
		}
		if over == busPirate {
			ports[i] = "buspirate://" + ports[i]
		}
	}
	start := time.Now()
	if over == terminal {
		start = start.Add(p.family.lead)
	}
	if s, err = b.measure(p.configuration(ports), start, append(args, "--json")...); err != nil {
		return s, err
	}
	cameras, err := camerasOf(s)
	if err == nil && (len(cameras) != n || slices.ContainsFunc(cameras, func(c reported) bool { return !c.all(want) })) {
		err = fmt.Errorf("not all of %d %s cameras have their changes %s:\n%.2000s", n, p.model.Name, want, s.Output)
	}
	return s, err
}

// serve puts a new camera on a pseudo-terminal. Its server fails if the host broke a rule.
func serve(ctx context.Context, servers *errgroup.Group, model string) (string, error) {
	camera, err := sim.New(model, 1)
	if err != nil {
		return "", err
	}
	ready := make(chan string, 1)
	servers.Go(func() error {
		err := camera.ServePTY(ctx, true, func(device string) { ready <- device })
		if violations := camera.Violations(); len(violations) > 0 {
			return fmt.Errorf("the simulated %s saw violations: %q", model, violations)
		}
		return err
	})
	select {
	case device := <-ready:
		return device, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// reported is what the benchmark reads of a camera in camform's JSON.
type reported struct {
	Changes []engine.Change `json:"changes"`
	Seconds float64         `json:"seconds"`
}

func (r reported) all(want engine.Outcome) bool {
	return len(r.Changes) > 0 && !slices.ContainsFunc(r.Changes, func(c engine.Change) bool { return c.Outcome != want })
}

func camerasOf(s sample) ([]reported, error) {
	var document struct {
		Cameras []reported `json:"cameras"`
	}
	err := json.Unmarshal(s.Output, &document)
	return document.Cameras, err
}
