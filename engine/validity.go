package engine

import (
	"sync"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
)

// validity checks the cameras of one round of work. A list of settings that many of
// them share, as those of one profile do, is checked once.
type validity struct{ good sync.Map }

// check returns what the camera's Validate would.
func (v *validity) check(camera config.Camera) error {
	declarations := planner.DeclarationsOf(&camera)
	if _, good := v.good.Load(declarations); good {
		camera.Settings = nil
	}
	err := camera.Validate()
	if err == nil {
		v.good.Store(declarations, true)
	}
	return err
}
