package line

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
)

// The banners are read from across the bench.
const (
	passBanner = `
  ████████     ██████     ████████   ████████
  ██      ██ ██      ██ ██         ██
  ████████   ██████████   ██████     ██████
  ██         ██      ██         ██         ██
  ██         ██      ██ ████████   ████████
`
	failBanner = `
  ██████████   ██████   ██████ ██
  ██         ██      ██   ██   ██
  ████████   ██████████   ██   ██
  ██         ██      ██   ██   ██
  ██         ██      ██ ██████ ██████████
`
)

func (s *Station) prompt(camera int) {
	cameras := s.Fixture.cameras
	question := "Scan the unit for " + cameras[camera].Name
	if len(cameras) > 1 {
		question += fmt.Sprintf(" (%d of %d)", camera+1, len(cameras))
	}
	s.Console.Prompt(question + ":")
}

// showLoad shows one banner for the load, which passes only if all its units do.
func (s *Station) showLoad(attempts []*attempt) {
	out := s.View.Dialogue()
	banner, style, cycle := passBanner, view.Green, 0.0
	for _, a := range attempts {
		cycle = max(cycle, a.Seconds)
		if !a.passed() {
			banner, style = failBanner, view.Red
		} else if style == view.Green && len(a.Unverified)+len(a.Warnings) > 0 {
			style = view.Yellow
		}
	}
	_, _ = io.WriteString(out, out.Paint(style, banner)+"\n")
	for _, a := range attempts {
		a.show(out)
	}
	out.Printf("Cycle time %.1f s. Yield %s.", cycle, s.tally.describe())
}

func (r *result) show(out *view.Stream) {
	say := func(style view.Style, label, text string) {
		_, _ = io.WriteString(out, out.Paint(style, label)+" "+view.Printable(text)+"\n")
	}
	unit := fmt.Sprintf("%s (%s): ", r.Unit, r.Camera)
	switch {
	case !r.passed():
		say(view.Red, "FAIL", unit+strings.Join(strings.Fields(r.Reason), " "))
	case len(r.Unverified) > 0:
		say(view.Yellow, "PASS", unit+"unverified, since "+view.Count(len(r.Unverified), "setting")+" cannot be proved by a read")
	case len(r.Changes) == 0:
		say(view.Green, "PASS", unit+"verified, and already as declared")
	default:
		say(view.Green, "PASS", unit+view.Count(len(r.Changes), "change")+" written and verified")
	}
	for _, warning := range r.Warnings {
		say(view.Yellow, "  Warning:", warning)
	}
	for _, note := range r.Notes {
		say(view.Dim, "  Note:", note)
	}
}

func (s *Station) showSummary() {
	s.Console.Err.Printf("") // ends the prompt
	t := s.tally
	if t == (Tally{}) {
		s.View.Dialogue().Printf("No unit was scanned.")
		return
	}
	s.View.Dialogue().Printf("%s: %s passed, %s failed. Yield %s.", view.Count(t.Passed+t.Failed, "unit"), view.Number(t.Passed), view.Number(t.Failed), t.describe())
}

// describe rounds down, so that only a line without a failure shows 100%.
func (t Tally) describe() string {
	total := t.Passed + t.Failed
	return fmt.Sprintf("%.1f%% (%s of %s)", math.Floor(float64(1000*t.Passed)/float64(total))/10, view.Number(t.Passed), view.Number(total))
}
