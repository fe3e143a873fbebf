package view

import (
	"regexp"
	"slices"
	"testing"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

func TestPlansComeInTheOrderOfTheCameras(t *testing.T) {
	text := printed(t, func(c *Console) {
		var progress Progress
		planned := c.Out.PlanPrinter(4, 0).InOrder([]config.Camera{{Name: "a"}, {Name: "dead"}, {Name: "b"}, {Name: "c"}}, &progress)
		planned(engine.CameraPlan{Name: "c"})
		progress.Report(engine.Progress{Camera: "c", Phase: engine.Done})
		planned(engine.CameraPlan{Name: "a"})
		c.Out.Printf(`"waiting"`)
		planned(engine.CameraPlan{Name: "b"})
		progress.Report(engine.Progress{Camera: "dead", Phase: engine.Done})
	})
	got := regexp.MustCompile(`"\w+"`).FindAllString(text, -1)
	if want := []string{`"a"`, `"waiting"`, `"b"`, `"c"`}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
