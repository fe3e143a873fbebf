package report

import (
	"io"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
)

// maxListed is how many unverified settings the text names for one camera.
const maxListed = 6

var styles = map[Finding]view.Style{
	Unreachable: view.Red, Failed: view.Red, OtherUnit: view.Red, LiveDrift: view.Yellow, StoredDrift: view.Yellow, Unverified: view.Cyan, InSync: view.Green,
}

// Headline sums the audit up in a sentence.
func (a *Audit) Headline() string {
	var counts []string
	say := func(count int, label string) {
		if count > 0 {
			counts = append(counts, view.Number(count)+" "+label)
		}
	}
	undeclared := 0
	for _, c := range a.Cameras {
		if c.onlyAnswers() {
			undeclared++
		}
	}
	for _, f := range findings {
		switch f {
		case Failed:
			say(a.Summary[f], "with an error")
		case OtherUnit:
			say(a.Summary[f], "not the unit on record")
		case LiveDrift, StoredDrift:
			say(a.Summary[f], "with "+f.Label())
		case InSync:
			say(a.Summary[f]-undeclared, f.Label())
		default:
			say(a.Summary[f], f.Label())
		}
	}
	say(undeclared, "with nothing declared")
	return view.Count(len(a.Cameras), "camera") + ": " + strings.Join(counts, ", ") + "."
}

// Print shows the audit to a person.
func (a *Audit) Print(out *view.Stream) error {
	if a.Site != "" {
		out.Printf("Site: %s", a.Site)
		out.Printf("")
	}
	for _, c := range a.Cameras {
		_, _ = io.WriteString(out, out.Heading(&c.CameraPlan)+": "+out.Paint(styles[c.Findings[0]], c.Verdict())+"\n")
		c.print(out)
	}
	out.Printf("")
	out.Printf("Audit of %s", a.Headline())
	return nil
}

func (c Camera) print(out *view.Stream) {
	for _, label := range c.SortedLabels() {
		out.Printf("  %s", label)
	}
	if !c.Checked() {
		for line := range strings.SplitSeq(c.Error, "\n") {
			out.Printf("  ! %s", line)
		}
		return
	}
	if len(c.Drifts) > 0 {
		rows := [][]string{{"  SETTING", "WHERE", "FOUND", "WANTED"}}
		for _, d := range c.Drifts {
			rows = append(rows, []string{"  " + d.Setting, d.Place(), d.Found, d.Wanted, d.Means})
		}
		out.Table(rows)
	}
	if more := len(c.Unverified) - maxListed; more > 0 {
		out.Printf("  ? unverified: %s and %d more", strings.Join(c.Unverified[:maxListed], ", "), more)
	} else if len(c.Unverified) > 0 {
		out.Printf("  ? unverified: %s", strings.Join(c.Unverified, ", "))
	}
	for _, warning := range c.Warnings {
		out.Printf("  Note: %s", warning)
	}
}
