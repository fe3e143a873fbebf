package line

import (
	"fmt"
	"math"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

// display shows a line to its operator: as a log, or on a whole screen. It is safe for concurrent use.
type display interface {
	// askScan asks for the next scan. scanned are those of the load so far.
	askScan(question string, scanned []string)
	// refuse says why a scan is no serial number.
	refuse(why string)
	// work shows that a load is under way, until stop is called.
	work(load []*attempt) (stop func())
	// progress is told what the cameras are doing.
	progress(engine.Progress)
	// converse makes room for a dialogue with the operator, until end is called.
	converse() (say func(text string), end func())
	// conclude shows what became of a load.
	conclude(load []*attempt, tally Tally)
	// note takes a remark for the engineer.
	note(text string)
	// leave ends the display, before the summary.
	leave()
}

const bell = "\a"

// verdict returns the banner of a load, which passes only if all its units do.
func verdict(load []*attempt) (word string, style view.Style) {
	word, style = wordPass, view.Green
	for _, a := range load {
		if !a.passed() {
			return wordFail, view.Red
		}
		if a.style() == view.Yellow || len(a.Warnings) > 0 {
			style = view.Yellow
		}
	}
	return word, style
}

func (r *result) word() string { return strings.ToUpper(r.Outcome) }

func (r *result) style() view.Style {
	switch {
	case !r.passed():
		return view.Red
	case len(r.Unverified) > 0:
		return view.Yellow
	}
	return view.Green
}

// achieved says what a pass rests on.
func (r *result) achieved() string {
	text := view.Count(len(r.Changes), "change") + " written and verified"
	switch {
	case r.onlySteps:
		return view.Count(len(r.Steps), "step") + " passed"
	case len(r.Unverified) > 0:
		text = "unverified, since " + view.Count(len(r.Unverified), "setting") + " cannot be proved by a read"
	case len(r.Changes) == 0:
		text = "verified, and already as declared"
	}
	if len(r.Steps) > 0 {
		text += "; " + view.Count(len(r.Steps), "step") + " passed"
	}
	return text
}

func cycleAndYield(load []*attempt, tally Tally) string {
	cycle := 0.0
	for _, a := range load {
		cycle = max(cycle, a.Seconds)
	}
	return fmt.Sprintf("Cycle time %.1f s. Yield %s.", cycle, tally.describe())
}

// describe rounds down, so that only a line without a failure shows 100%.
func (t Tally) describe() string {
	total := t.Passed + t.Failed
	return fmt.Sprintf("%.1f%% (%s of %s)", math.Floor(float64(1000*t.Passed)/float64(total))/10, view.Number(t.Passed), view.Number(total))
}

func (t Tally) summary() string {
	if t == (Tally{}) {
		return "No unit was scanned."
	}
	return fmt.Sprintf("%s: %s passed, %s failed. Yield %s.", view.Count(t.Passed+t.Failed, "attempt"), view.Number(t.Passed), view.Number(t.Failed), t.describe())
}

// notebook passes each of the plans' notes once, since most are the same for every unit.
type notebook map[string]bool

// maxNotes bounds the memory of notes that differ from unit to unit.
const maxNotes = 100

func (n notebook) unseen(notes []string) (fresh []string) {
	for _, note := range notes {
		if !n[note] && len(n) < maxNotes {
			n[note], fresh = true, append(fresh, note)
		}
	}
	return fresh
}
