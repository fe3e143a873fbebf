package view

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

const (
	// manyCameras is where a plan starts to refer to an earlier camera with the same changes.
	manyCameras = 8
	// fewNames is how many names a line lists before it counts the rest.
	fewNames = 6
)

// PlanPrinter shows a plan camera by camera, as they come.
type PlanPrinter struct {
	out               *Stream
	cameras, parallel int
	shown             []engine.CameraPlan
	// firstWith names the first camera that had some lines.
	firstWith map[string]string
}

// PlanPrinter returns a printer for a number of cameras, of which parallel
// are worked on at a time; 0 is all.
func (s *Stream) PlanPrinter(cameras, parallel int) *PlanPrinter {
	return &PlanPrinter{out: s, cameras: cameras, parallel: cmp.Or(parallel, cameras), firstWith: map[string]string{}}
}

// Plan shows a whole plan as text.
func (s *Stream) Plan(plan *engine.Plan, parallel int) {
	printer := s.PlanPrinter(len(plan.Cameras), parallel)
	for _, c := range plan.Cameras {
		printer.Camera(c)
	}
}

// Camera shows one camera's plan, and after the last one the summary.
func (p *PlanPrinter) Camera(c engine.CameraPlan) {
	body := p.out.changeLines(&c) + p.out.notes(&c)
	if first, seen := p.firstWith[body]; !seen {
		p.firstWith[body] = c.Name
	} else if p.cameras > manyCameras && strings.Count(body, "\n") > 1 {
		body = "  the same as " + cameraName(first) + "\n"
	}
	heading := p.out.Heading(&c)
	switch {
	case c.Status == engine.Failed:
		heading += ": " + p.out.Paint(Red, "failed")
	case c.NothingDeclared:
		heading += ": " + p.out.Paint(Yellow, "answers")
	case c.Status == engine.InSync:
		heading += ": " + p.out.Paint(Green, "in sync")
	case c.Status == engine.Unverified:
		heading += ": no known changes"
	case c.Reverses != 0:
		heading += fmt.Sprintf(": reversing run %d", c.Reverses)
	}
	p.shown = append(p.shown, c)
	last := len(p.shown) == p.cameras
	if body != "" || last {
		body += "\n"
	}
	if last {
		body += p.summary() + "\n"
	}
	p.out.print(heading + "\n" + body)
}

// cameraName does not quote a name such as site["a"] again.
func cameraName(name string) string {
	if strings.Contains(name, `"`) {
		return "camera " + Printable(name)
	}
	return `camera "` + Printable(name) + `"`
}

// Heading names a camera, its model and its place.
func (s *Stream) Heading(c *engine.CameraPlan) string {
	place := c.Model + " on " + c.Port
	if c.Unit != "" {
		place += ", unit " + c.Unit
	}
	return s.Paint(Bold, cameraName(c.Name)) + "  " + Printable(place)
}

func (s *Stream) notes(c *engine.CameraPlan) string {
	var out strings.Builder
	if len(c.Unverified) > 0 {
		fmt.Fprintf(&out, "  %s %s\n", s.Paint(Yellow, "Unverified:"), Printable(some(c.Unverified, fewNames)))
	}
	for _, warning := range c.Warnings {
		out.WriteString(s.warning(warning))
	}
	return out.String()
}

func (s *Stream) warning(text string) string {
	return "  " + s.Paint(Yellow, "Warning:") + " " + indented(text, "    ") + "\n"
}

// Warnings shows sentences that belong to no plan.
func (s *Stream) Warnings(warnings ...string) {
	for _, text := range warnings {
		s.print(strings.TrimPrefix(s.warning(text), "  "))
	}
}

func (p *PlanPrinter) summary() string {
	t := totalOf(p.shown)
	if t.cameras == 0 {
		return p.out.noWork(t, "Plan incomplete:")
	}
	seconds := max(t.longest, t.seconds/float64(p.parallel), 0.1)
	return fmt.Sprintf("%s %s. %s, about %.1f s. %s.%s", p.out.Paint(Bold, "Plan:"),
		t.work(), Count(t.frames, "frame"), seconds, t.eepromCost(), t.failures())
}

func (s *Stream) noWork(t total, failed string) string {
	switch {
	case t.failed > 0:
		return s.Paint(Red, failed) + t.failures()
	case t.unverified > 0:
		return s.Paint(Yellow, "No changes.") + fmt.Sprintf(" %s could not be verified in full.", Count(t.unverified, "camera"))
	case t.undeclared > 0:
		return s.Paint(Yellow, "No changes.") + fmt.Sprintf(" Nothing is declared for %s.", Count(t.undeclared, "camera"))
	}
	return s.Paint(Green, "No changes.") + " Everything declared is in sync."
}

// total sums up the cameras that have work, and counts the failed and the unverified.
type total struct {
	cameras, settings, sends, frames, stores int
	failed, unverified, undeclared           int
	seconds, longest                         float64
	// worn has used the highest share of its endurance.
	worn *engine.CameraPlan
	// whole says that a write may be that of a whole EEPROM.
	whole bool
}

func totalOf(cameras []engine.CameraPlan) total {
	var t total
	for i := range cameras {
		c := &cameras[i]
		switch {
		case c.Status == engine.Failed:
			t.failed++
		case len(c.Unverified) > 0:
			t.unverified++
		case c.NothingDeclared:
			t.undeclared++
		}
		if c.HasWork() {
			t.add(c)
		}
	}
	return t
}

func (t *total) add(c *engine.CameraPlan) {
	t.cameras++
	t.settings += settingCount(c.Changes)
	t.sends += settingCount(c.Sends)
	t.frames += c.Frames
	t.seconds, t.longest = t.seconds+c.Seconds, max(t.longest, c.Seconds)
	if c.Stores == 0 {
		return
	}
	t.stores += c.Stores
	if t.worn == nil || c.MostWorn*t.worn.Endurance > t.worn.MostWorn*c.Endurance {
		t.worn = c
	}
	m, err := schema.Builtin(c.Model)
	t.whole = t.whole || err != nil || m.Store == schema.StoreCommit
}

func (t total) work() string {
	what := Count(t.settings, "setting")
	if t.sends > 0 {
		what += fmt.Sprintf(" (and %s sent by every apply)", Number(t.sends))
	}
	return what + " on " + Count(t.cameras, "camera")
}

func (t total) eepromCost() string {
	if t.stores == 0 {
		return "No EEPROM write"
	}
	noun := "EEPROM cell"
	if t.whole {
		noun = "EEPROM write"
	}
	return fmt.Sprintf("%s (most worn: %s of %s)", Count(t.stores, noun), Number(t.worn.MostWorn), endurance(t.worn.Endurance, t.worn.EnduranceAssumed))
}

func endurance(writes int64, assumed bool) string {
	if assumed {
		return "an assumed " + Number(writes)
	}
	return Number(writes)
}

func (t total) failures() string {
	if t.failed == 0 {
		return ""
	}
	return " " + Count(t.failed, "camera") + " failed."
}
