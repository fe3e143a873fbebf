package line

import (
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/engine/config"
)

// inScanOrder returns the cameras in the order of their scans, and a warning if
// nobody has chosen that order and it is not the one that an operator would expect.
func inScanOrder(cfg *config.Config) (cameras []config.Camera, warning string) {
	cameras = slices.Clone(cfg.Cameras)
	switch line := cfg.Line; {
	case len(line.Order) > 0:
		slices.SortFunc(cameras, func(a, b config.Camera) int {
			return slices.Index(line.Order, a.Name) - slices.Index(line.Order, b.Name)
		})
	case line.NaturalOrder:
		slices.SortFunc(cameras, func(a, b config.Camera) int { return natural.Compare(a.Name, b.Name) })
	case !keysAreNatural(namesOf(cameras)):
		warning = `The scans are not asked for in natural order, since keys are sorted as text. If 2 should come before 10, put order = "natural" in a line block.`
	case !slices.Equal(namesOf(cameras), line.Listed):
		warning = "The scans are not asked for in the order in which the cameras are listed, since keys are sorted. To choose the order, put order = [...] in a line block."
	}
	return cameras, warning
}

// keysAreNatural reports whether the cameras of each for_each are in natural order.
func keysAreNatural(names []string) bool {
	for i := 1; i < len(names); i++ {
		block, _, keyed := strings.Cut(names[i], "[")
		if keyed && strings.HasPrefix(names[i-1], block+"[") && natural.Compare(names[i-1], names[i]) > 0 {
			return false
		}
	}
	return true
}

func namesOf(cameras []config.Camera) []string {
	names := make([]string, len(cameras))
	for i, camera := range cameras {
		names[i] = camera.Name
	}
	return names
}
