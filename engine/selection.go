package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/names"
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
	// Policy is the policy of today. Its limits hold besides those of the backup or the run.
	Policy config.Policy
}

// within returns the limits that keep to both a past policy and today's.
func (s Selection) within(past config.Policy) config.Policy {
	return config.Policy{MaxWear: lower(past.MaxWear, s.Policy.MaxWear), MaxStoresPerDay: lower(past.MaxStoresPerDay, s.Policy.MaxStoresPerDay)}
}

// lower returns the lower of two limits, of which 0 is none.
func lower[N int64 | float64](a, b N) N { return min(cmp.Or(a, b), cmp.Or(b, a)) }

// pick returns the selected ones among backups or runs, and their cameras as they are reached now.
func pick[T any](s Selection, all []T, cameraOf func(T) config.Camera) (picked []T, cameras []config.Camera, err error) {
	known := make([]string, len(all))
	for i, item := range all {
		known[i] = cameraOf(item).Name
	}
	selected := map[int]bool{}
	for _, pattern := range s.Cameras {
		matches := names.Select(pattern, known)
		if len(matches) == 0 {
			return nil, nil, fmt.Errorf("no camera matches %q; there are: %s", pattern, strings.Join(known, ", "))
		}
		for _, i := range matches {
			selected[i] = true
		}
	}
	for i, item := range all {
		if len(s.Cameras) == 0 || selected[i] {
			picked, cameras = append(picked, item), append(cameras, s.relocate(cameraOf(item)))
		}
	}
	if i := slices.IndexFunc(cameras, func(c config.Camera) bool { return c.Unit == s.Unit }); s.Unit != "" && i >= 0 {
		return picked[i : i+1], cameras[i : i+1], nil
	}
	if len(picked) > 1 && s.Port+s.Unit != "" {
		return nil, nil, errors.New("a port or a unit is for one camera, so select one of: " + strings.Join(known, ", "))
	}
	return picked, cameras, nil
}

// relocate returns a camera as it is reached now. An HD133's baud rate is a
// setting, which may have changed since, so all its rates are tried.
func (s Selection) relocate(camera config.Camera) config.Camera {
	camera.Port = cmp.Or(s.Port, camera.Port)
	if camera.Model != nil && slices.ContainsFunc(camera.Model.Settings, func(s *schema.Setting) bool { return s.Baud }) {
		camera.Baud = 0
	}
	return camera
}
