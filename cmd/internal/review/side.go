package review

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

type kind int

const (
	aPath kind = iota
	aRevision
	aBackup
	aCamera
	aProfile
)

// Side is one of the two things that are compared.
type Side struct {
	// name is as it was typed.
	name    string
	kind    kind
	cameras []Camera
	rules   []Attribute
	// missing names the cameras that a partial backup could not read.
	missing []string
	// absent says that a revision does not have the configuration at all.
	absent bool
}

// single reports whether the side is one block, which can be held against any camera.
func (s *Side) single() bool { return s.kind == aCamera || s.kind == aProfile }

// kindOf tells what an argument names, and returns it without its prefix. A
// file comes first, since one may well be called profile.hcl.
func kindOf(arg string) (kind, string) {
	if _, err := os.Stat(arg); err != nil {
		for prefix, k := range map[string]kind{"git:": aRevision, "camera.": aCamera, "profile.": aProfile} {
			if rest, ok := strings.CutPrefix(arg, prefix); ok {
				return k, rest
			}
		}
	}
	if engine.IsPlanFile(arg) {
		return aBackup, arg
	}
	return aPath, arg
}

// Request is a comparison as the command line asks for it.
type Request struct {
	Old, New string
	// Config is the configuration that a revision, a camera or a profile belongs
	// to. If it is "", that is the other side's path, or else the current folder.
	Config  string
	Options config.Options
}

// Compare loads both sides and compares them.
func (r Request) Compare() (*Diff, error) {
	for _, arg := range []string{r.Old, r.New} {
		if k, _ := kindOf(arg); k == aPath {
			r.Config = cmp.Or(r.Config, arg)
		}
	}
	r.Config, r.Options.NoUnits = cmp.Or(r.Config, "."), true
	before, err := r.load(r.Old)
	if err != nil {
		return nil, err
	}
	after, err := r.load(r.New)
	if err != nil {
		return nil, err
	}
	if len(before.cameras)+len(after.cameras) == 0 {
		return nil, fmt.Errorf("neither %s nor %s declares a camera; to compare two profiles, name them as profile.NAME", r.Old, r.New)
	}
	if err := selectCameras(r.Options.Cameras, before, after); err != nil {
		return nil, err
	}
	return compareSides(before, after)
}

func (r Request) load(arg string) (*Side, error) {
	k, name := kindOf(arg)
	side, opts := &Side{name: arg, kind: k}, r.Options
	if opts.Unit == "" {
		opts.Cameras = nil // a camera that one side lacks is a difference, and no error
	}
	var cfg *config.Config
	var err error
	switch k {
	case aBackup:
		return side, side.loadBackup(name)
	case aProfile:
		cameras, err := config.LoadProfile(r.Config, name, opts)
		side.cameras = Declared(cameras)
		return side, err
	case aCamera:
		opts.Cameras = []string{name}
		if cfg, err = config.Load(r.Config, opts); err == nil && len(cfg.Cameras) > 1 {
			err = fmt.Errorf("%s stands for %d cameras: name one of them, such as camera.%s", arg, len(cfg.Cameras), strings.ReplaceAll(cfg.Cameras[0].Name, `"`, ""))
		}
	case aRevision:
		if cfg, err = config.LoadRevision(name, r.Config, opts); errors.Is(err, fs.ErrNotExist) {
			side.absent = true
			return side, nil
		} else if _, invalid := errors.AsType[*config.Error](err); invalid {
			err = fmt.Errorf("the configuration is not valid in %s\n\n%w", arg, err)
		}
	case aPath:
		cfg, err = config.Load(name, opts)
	}
	if err != nil {
		return nil, err
	}
	side.cameras, side.rules = Declared(cfg.Cameras), Rules(cfg)
	return side, nil
}

func (s *Side) loadBackup(path string) error {
	backup, err := engine.ReadBackup(path)
	if err != nil {
		return err
	}
	s.cameras = Saved(backup)
	for _, c := range backup.Missing {
		s.missing = append(s.missing, c.Name)
	}
	return nil
}

// selectCameras narrows the sides to the cameras that any pattern matches. Each must match on some side.
func selectCameras(patterns []string, sides ...*Side) error {
	if len(patterns) == 0 {
		return nil
	}
	sides = slices.DeleteFunc(sides, (*Side).single)
	var names []string
	for _, side := range sides {
		for _, c := range side.cameras {
			names = append(names, c.Name)
		}
		names = append(names, side.missing...)
	}
	names, err := Selected(patterns, names, func(name string) string { return name })
	selected := map[string]bool{}
	for _, name := range names {
		selected[name] = true
	}
	for _, side := range sides {
		side.cameras = slices.DeleteFunc(side.cameras, func(c Camera) bool { return !selected[c.Name] })
		side.missing = slices.DeleteFunc(side.missing, func(name string) bool { return !selected[name] })
	}
	return err
}

// Selected returns the cameras whose names any pattern matches, or all of them if there is no pattern.
func Selected[T any](patterns []string, cameras []T, nameOf func(T) string) ([]T, error) {
	if len(patterns) == 0 {
		return cameras, nil
	}
	names := make([]string, len(cameras))
	for i, c := range cameras {
		names[i] = nameOf(c)
	}
	var indexes []int
	for _, pattern := range patterns {
		matches := config.Select(pattern, names)
		if len(matches) == 0 {
			return nil, fmt.Errorf("no camera matches %q", pattern)
		}
		indexes = append(indexes, matches...)
	}
	slices.Sort(indexes)
	var selected []T
	for _, i := range slices.Compact(indexes) {
		selected = append(selected, cameras[i])
	}
	return selected, nil
}
