package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/review"
	"github.com/camform/camform/engine"
)

// Diff is how two configurations or backups differ, as text or as Markdown.
func Diff(d *review.Diff, markdown bool) Result {
	show := (*Stream).diff
	if markdown {
		show = (*Stream).markdownDiff
	}
	return struct {
		withText
		*review.Diff
	}{printing(func(s *Stream) { show(s, d) }), d}
}

// diffRow is one line of a difference. from or to is empty where that side has nothing.
type diffRow struct {
	name, from, to string
	places, origin string
	recoded        bool
}

const recodedNote = "other bits, since its mode differs"

func (r diffRow) remarks() string {
	if r.recoded {
		return joinNotes(r.places, recodedNote)
	}
	return r.places
}

// diffRows returns the rows of cameras that change alike.
func diffRows(group []review.CameraDiff) []diffRow {
	changes := slices.Clone(group[0].Changes)
	for i := range changes {
		if slices.ContainsFunc(group, func(c review.CameraDiff) bool { return c.Changes[i].Origin != changes[i].Origin }) {
			changes[i].Origin = review.Origin{}
		}
	}
	rowOf := func(c review.Change) diffRow {
		r := diffRow{name: c.Setting, origin: originText(c.Origin), recoded: c.Recoded}
		if !c.From.IsZero() {
			r.from = reviewedText(c.From, c.FromPerUnit)
		}
		if !c.To.IsZero() {
			r.to = reviewedText(c.To, c.ToPerUnit)
		}
		return r
	}
	rows := attributeRows(group[0].Attributes)
	// A backup has many copies of each setting. Declarations keep a row each.
	for _, copies := range review.Group(changes, func(c review.Change) string {
		return fmt.Sprintf("%#v %t", rowOf(c), c.Target == "" && c.Bank == "")
	}) {
		var places []review.Place
		for _, c := range copies {
			places = append(places, c.Place)
		}
		r := rowOf(copies[0])
		r.places = placesText(places)
		rows = append(rows, r)
	}
	return rows
}

func attributeRows(changes []review.AttributeChange) []diffRow {
	var rows []diffRow
	for _, c := range changes {
		r := diffRow{name: c.Name}
		if c.From != nil {
			r.from = *c.From
		}
		if c.To != nil {
			r.to = *c.To
		}
		rows = append(rows, r)
	}
	return rows
}

func namesOf(group []review.CameraDiff) []string {
	names := make([]string, len(group))
	for i, c := range group {
		names[i] = c.Name
	}
	return names
}

const rulesTitle = "For all cameras"

func (s *Stream) diff(d *review.Diff) {
	for _, group := range d.Groups() {
		s.print(s.diffHeading(group, d.Of) + s.diffLines(diffRows(group)) + "\n")
	}
	if len(d.Attributes) > 0 {
		s.print(s.Paint(Bold, rulesTitle) + "\n" + s.diffLines(attributeRows(d.Attributes)) + "\n")
	}
	for _, note := range d.Notes {
		if len(note.Cameras) > 0 {
			note.Text += " This concerns " + some(note.Cameras, fewNames) + "."
		}
		s.print(s.Paint(Yellow, "Note:") + " " + strings.Join(Wrap(note.Text, textWidth), "\n  ") + "\n\n")
	}
	s.Printf("%s", diffSummary(d))
}

func (s *Stream) diffHeading(group []review.CameraDiff, noun string) string {
	switch first := group[0]; {
	case first.Status != review.Changed:
		var out strings.Builder
		for _, c := range group {
			fmt.Fprintf(&out, "%s: %s\n", s.Heading(&engine.CameraPlan{Name: c.Name, Model: c.Model, Port: c.Port, Unit: c.Unit}), c.Status)
		}
		return out.String()
	case len(group) > 1:
		names := Wrap(strings.Join(namesOf(group), ", "), textWidth)
		return s.Paint(Bold, Count(len(group), noun)+" change alike:") + " " + strings.Join(names, "\n    ") + "\n"
	case first.Port == "":
		return s.Paint(Bold, "profile "+Printable(first.Name)) + "\n"
	default:
		return s.Paint(Bold, cameraName(first.Name)) + "\n"
	}
}

func (s *Stream) diffLines(rows []diffRow) string {
	const nothing = "(none)"
	cells := make([][]string, len(rows))
	for i, r := range rows {
		cells[i] = []string{r.name, cmp.Or(r.from, nothing), "-> " + cmp.Or(r.to, nothing), joinNotes(r.remarks(), r.origin)}
	}
	var out strings.Builder
	for i, line := range aligned(cells) {
		mark := s.Paint(Yellow, "~")
		if rows[i].from == "" {
			mark = s.Paint(Green, "+")
		} else if rows[i].to == "" {
			mark = s.Paint(Red, "-")
		}
		fmt.Fprintf(&out, "  %s %s\n", mark, line)
	}
	return out.String()
}

func diffSummary(d *review.Diff) string {
	if !d.Differs() {
		return "No differences in " + Count(d.Compared, d.Of) + "."
	}
	counts := map[review.Status]int{}
	for _, c := range d.Cameras {
		counts[c.Status]++
	}
	var parts []string
	for _, status := range []review.Status{review.Changed, review.Added, review.Removed} {
		if counts[status] > 0 {
			parts = append(parts, Number(counts[status])+" "+string(status))
		}
	}
	if same := d.Compared - len(d.Cameras); same > 0 {
		parts = append(parts, Number(same)+" the same")
	}
	summary := Count(d.Compared, d.Of) + " compared: " + strings.Join(parts, ", ") + "."
	if len(d.Attributes) > 0 {
		summary += " The policy or the line block differs."
	}
	return summary
}
