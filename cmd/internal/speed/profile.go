//go:build linux

package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/camform/camform/drivers/sim"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// profile is what is declared for a camera that comes from the factory.
type profile struct {
	family   family
	model    *schema.Model
	factory  schema.Memory
	settings []config.Setting
}

func newProfile(name string) (*profile, error) {
	model, err := schema.Builtin(name)
	if err != nil {
		return nil, err
	}
	camera, err := sim.New(name, 1)
	if err != nil {
		return nil, err
	}
	p := &profile{family: families[name], model: model, factory: schema.Memory{}}
	for c, value := range camera.Memory() {
		p.factory[schema.Cell{Area: schema.Area{Zone: c.Zone, Stored: c.Stored, Bank: c.Bank}, Address: c.Address}] = value
	}
	if s := model.Selector; s != nil && s.WriteOnly { // storing needs it declared
		p.settings = []config.Setting{{Path: s.Path, Value: s.Exact(model.SelectorFor(0))}}
	}
	return p, nil
}

// fiveSettings is an everyday change of exposure and picture.
func fiveSettings(name string) (*profile, error) {
	p, err := newProfile(name)
	if err != nil {
		return nil, err
	}
	for _, path := range slices.Sorted(maps.Keys(p.family.five)) {
		p.settings = append(p.settings, config.Setting{Path: path, Value: p.family.five[path]})
	}
	return p, nil
}

// fullProfile declares every plain setting that is stored, one step from its
// factory value. Where the model's rules refuse both neighbors, it declares the
// factory value; it leaves out a setting that does not exist in the resulting mode.
func (b *bench) fullProfile(name string) (*profile, error) {
	p, err := newProfile(name)
	if err != nil {
		return nil, err
	}
	ctx := context.Background()
	judge, err := engine.Open(ctx, engine.Options{StateDir: b.dir, Fingerprint: engine.FingerprintNever})
	if err != nil {
		return nil, err
	}
	for _, s := range p.model.Settings {
		if s.Access != schema.Plain || s.LiveOnly || s == p.model.Selector || p.declares(s) {
			continue
		}
		for _, attempt := range p.attempts(s) {
			camera := config.Camera{Name: name, Model: p.model, Port: "sim://judge", Settings: slices.Concat(p.settings, attempt)}
			if judge.Plan(ctx, &config.Config{Cameras: []config.Camera{camera}}).Cameras[0].Err == nil {
				p.settings = camera.Settings
				break
			}
		}
	}
	return p, judge.Close()
}

// attempts returns ways to declare s: alone, then with the settings that share its command.
func (p *profile) attempts(s *schema.Setting) (all [][]config.Setting) {
	var mates []config.Setting
	for _, mate := range s.Mates() {
		if !p.declares(mate) {
			mates = append(mates, config.Setting{Path: mate.Path, Value: p.candidates(mate)[0]})
		}
	}
	for _, value := range p.candidates(s) {
		alone := []config.Setting{{Path: s.Path, Value: value}}
		all = append(all, alone)
		if len(mates) > 0 {
			all = append(all, slices.Concat(alone, mates))
		}
	}
	return all
}

// candidates returns the legal values after and before the factory's, and then that one.
func (p *profile) candidates(s *schema.Setting) []schema.Value {
	if s.IsText() {
		return []schema.Value{schema.Text("LINE3")}
	}
	factory, _ := s.Read(p.factory, s.Zone.LiveArea())
	var legal []schema.Pattern
	for _, run := range s.RawRanges() {
		for raw := run[0]; raw <= run[1]; raw++ {
			if pattern, err := s.Encode(schema.Raw(raw), nil); err == nil {
				legal = append(legal, pattern)
			}
		}
	}
	at := max(0, slices.IndexFunc(legal, func(pattern schema.Pattern) bool { return slices.Equal(pattern, factory) }))
	var values []schema.Value
	for _, i := range []int{at + 1, at - 1, at} {
		if 0 <= i && i < len(legal) {
			values = append(values, s.Exact(legal[i]))
		}
	}
	return values
}

func (p *profile) declares(s *schema.Setting) bool {
	return slices.ContainsFunc(p.settings, func(d config.Setting) bool { return d.Path == s.Path })
}

// configuration returns the HCL of a camera block for each port.
func (p *profile) configuration(ports []string) string {
	groups := map[string]string{}
	for _, d := range p.settings {
		group, name, _ := strings.Cut(d.Path, ".")
		groups[strings.NewReplacer("[", ` "`, "]", `"`).Replace(group)] += fmt.Sprintf("    %s = %s\n", name, d.Value.HCL())
	}
	var text strings.Builder
	fmt.Fprintf(&text, "profile \"p\" {\n  model = %q\n", p.model.Name)
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		fmt.Fprintf(&text, "  %s {\n%s  }\n", group, groups[group])
	}
	text.WriteString("}\n")
	for i, port := range ports {
		fmt.Fprintf(&text, "camera \"c%d\" {\n  profile = profile.p\n  port = %q\n}\n", i, port)
	}
	return text.String()
}
