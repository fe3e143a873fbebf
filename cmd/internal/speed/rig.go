//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/camform/camform/engine"
)

// link is how camform reaches a paced simulator.
type link struct {
	kind      string
	roundTrip time.Duration
}

// The kinds of link. The last is inside camform's process, and stands for a spidev.
const (
	terminal  = "pty"
	busPirate = "Bus Pirate"
	inProcess = "sim://"
)

// applied is one apply, and the replay of its bytes.
type applied struct {
	camform, replay sample
	estimate        time.Duration
}

// applyOnce applies a profile to a new camera, and has the bare client do the same to another.
func (b *bench) applyOnce(p *profile, over link) (a applied, err error) {
	run := func(port string, start time.Time) (err error) {
		if a.camform, err = b.measure(p.configuration([]string{port}), start, "apply", "--auto-approve", "--json"); err == nil {
			a.estimate, err = estimateOf(a.camform)
		}
		return err
	}
	if over.kind == inProcess {
		return a, run("sim://c?pace=true", time.Now())
	}
	first, err := p.serve(over, func(device string, start time.Time) error {
		if over.kind == busPirate {
			device = "buspirate://" + device
		}
		return run(device, start)
	})
	if err != nil {
		return a, err
	}
	script := filepath.Join(b.dir, "script.json")
	text, err := json.Marshal(first.script(p.family))
	if err = errors.Join(err, os.WriteFile(script, text, 0o600)); err != nil {
		return a, err
	}
	second, err := p.serve(over, func(device string, start time.Time) (err error) {
		a.replay, err = timed(start, nil, b.bare, device, script)
		return err
	})
	if err == nil && !maps.Equal(first.camera.Wear(), second.camera.Wear()) {
		err = fmt.Errorf("the replay did not store on the %s what camform did", p.model.Name)
	}
	return a, err
}

// serve runs a client on a new camera behind a link.
func (p *profile) serve(over link, client func(device string, start time.Time) error) (*relay, error) {
	r, err := newRelay(p.model.Name, over.roundTrip)
	if err != nil {
		return nil, err
	}
	return r, errors.Join(client(r.device, time.Now().Add(p.family.lead)), r.stop())
}

// estimateOf checks that an apply made changes, all of them good, and returns what its plan expected.
func estimateOf(s sample) (time.Duration, error) {
	var document struct {
		Cameras []engine.CameraPlan `json:"cameras"`
	}
	if err := json.Unmarshal(s.Output, &document); err != nil {
		return 0, err
	}
	missed := func(c engine.Change) bool { return c.Outcome != engine.OutcomeApplied }
	if all := document.Cameras; len(all) != 1 || len(all[0].Changes) == 0 || slices.ContainsFunc(all[0].Changes, missed) {
		return 0, fmt.Errorf("not all changes were applied:\n%.2000s", s.Output)
	}
	return time.Duration(document.Cameras[0].Seconds * float64(time.Second)), nil
}
