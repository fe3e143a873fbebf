package line

import (
	"io"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

// log is the display for a file, a pipe or a terminal that cannot be drawn on.
// It has the whole reason of each failure.
type log struct {
	console *view.Console
	out     *view.Stream
	status  view.Progress
	notes   notebook
}

func (l *log) askScan(question string, _ []string) { l.console.Prompt(question) }

func (l *log) refuse(why string) {
	l.ring()
	l.say(view.Red, "Refused:", why)
}

func (l *log) work(load []*attempt) (stop func()) {
	if l.out.IsTerminal() { // the last unit's PASS must not stay in sight
		l.banner(wordWait, view.Cyan)
		l.out.Printf("%s. Do not unplug the camera.", wordWait)
	}
	return l.console.Watch(&l.status, len(load))
}

func (l *log) progress(p engine.Progress) {
	if p.Phase == engine.Stepping {
		p.Phase = engine.Done // a step has no time left to show, and may be talking to the operator
	}
	l.status.Report(p)
}

func (l *log) converse() (say func(string), end func()) {
	l.ring()
	l.out.Printf("")
	return func(text string) { l.out.Printf("%s", text) }, func() {}
}

func (l *log) conclude(load []*attempt, tally Tally) {
	l.banner(verdict(load))
	for _, a := range load {
		text := a.achieved()
		if !a.passed() {
			text = strings.Join(strings.Fields(a.Reason), " ")
		}
		l.say(a.style(), a.word(), a.Unit+" ("+a.Camera+"): "+text)
		for _, step := range a.Steps {
			l.out.Printf("  %s", strings.TrimSuffix("Step "+step.Name+": "+step.Outcome+", "+view.Readings(step), ", "))
		}
		for _, warning := range a.Warnings {
			l.say(view.Yellow, "  Warning:", warning)
		}
		for _, note := range l.notes.unseen(a.Notes) {
			l.say(view.Dim, "  Note:", note)
		}
	}
	l.out.Printf("%s", cycleAndYield(load, tally))
	l.ring()
}

func (l *log) note(text string) { l.say(view.Dim, "Note:", text) }

func (l *log) leave() { l.console.Err.Printf("") } // ends the prompt

func (l *log) banner(word string, style view.Style) {
	_, _ = io.WriteString(l.out, "\n"+l.out.Paint(style, strings.Join(banner(word), "\n"))+"\n\n")
}

func (l *log) say(style view.Style, label, text string) {
	_, _ = io.WriteString(l.out, l.out.Paint(style, label)+" "+view.Printable(text)+"\n")
}

func (l *log) ring() {
	if l.out.IsTerminal() {
		_, _ = io.WriteString(l.out, bell)
	}
}
