package engine

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Selection picks among the cameras of a backup or of an apply, and says where
// they are now. The zero Selection takes all, where they were.
type Selection struct {
	// Cameras are names or globs.
	Cameras []string
	// Port is where the one selected camera is now.
	Port string
	// Unit is the serial number of the one selected camera. Of several, it
	// selects the one that had this unit.
	Unit string
}

// pick returns the indexes of the selected cameras.
func (s Selection) pick(cameras []config.Camera) ([]int, error) {
	var picked []int
	var names []string
	for i, c := range cameras {
		names = append(names, c.Name)
		if len(s.Cameras) == 0 || slices.ContainsFunc(s.Cameras, func(pattern string) bool { return matches(pattern, c.Name) }) {
			picked = append(picked, i)
		}
	}
	for _, pattern := range s.Cameras {
		if !slices.ContainsFunc(names, func(name string) bool { return matches(pattern, name) }) {
			return nil, fmt.Errorf("no camera matches %q; there are: %s", pattern, strings.Join(names, ", "))
		}
	}
	if i := slices.IndexFunc(picked, func(i int) bool { return cameras[i].Unit == s.Unit }); s.Unit != "" && i >= 0 {
		picked = picked[i : i+1]
	}
	if len(picked) > 1 && s.Port+s.Unit != "" {
		return nil, errors.New("a port or a unit is for one camera, so select one of: " + strings.Join(names, ", "))
	}
	return picked, nil
}

// relocate returns a camera as it is reached now. Where its rate is a setting,
// that may have changed since, so all rates are tried.
func (s Selection) relocate(camera config.Camera) config.Camera {
	camera.Port = cmp.Or(s.Port, camera.Port)
	if camera.Model != nil && slices.ContainsFunc(camera.Model.Settings, func(s *schema.Setting) bool { return s.Baud }) {
		camera.Baud = 0
	}
	return camera
}

// matches also lets an instance such as site["a"] answer to site and to a.
func matches(pattern, name string) bool {
	block, key, _ := strings.Cut(strings.TrimSuffix(name, `"]`), `["`)
	return pattern == name || slices.ContainsFunc([]string{name, block, key}, func(word string) bool {
		ok, _ := path.Match(pattern, word)
		return ok && word != ""
	})
}
