package line

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

// lastUnits is how many earlier units a result lists.
const lastUnits = 5

// screen is the display for an operator at a terminal. Each moment replaces the
// whole screen, so that a PASS is in sight only while the unit may be unplugged.
type screen struct {
	out *view.Stream

	mu sync.Mutex
	// load is the one under way, and doing what each of its cameras does.
	load  []*attempt
	doing map[string]activity
	// talking is set while a dialogue has the screen.
	talking bool
	// last are the latest units, the newest first, and failed those of the latest load that failed.
	last, failed []string
	// refused says that the screen shows a refusal, which the next question must not wipe out.
	refused bool
	// The notes are for the engineer, who gets them when the line ends.
	seen  notebook
	notes []string
}

// activity is what one camera does. Its end is zero where that is unknown.
type activity struct {
	text string
	end  time.Time
}

func (s *screen) askScan(question string, scanned []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(scanned) > 0 && !s.refused {
		p := s.page(wordScan, view.Cyan)
		s.recallFailures(p)
		for _, text := range scanned[max(0, len(scanned)-p.room()):] {
			p.add(view.Dim, "", text)
		}
		p.show()
	}
	s.refused = false
	s.write("\n" + s.out.Paint(view.Bold, strings.Join(view.Wrap(question, s.width()-20), "\n")) + " ")
}

func (s *screen) refuse(why string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.page(wordScan, view.Yellow)
	s.recallFailures(p)
	p.add(view.Yellow, "Refused:", why)
	p.show()
	s.refused = true
	s.write(bell)
}

func (s *screen) work(load []*attempt) (stop func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.load, s.doing = load, map[string]activity{}
	s.waiting().show()
	quit := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for {
			select {
			case <-quit:
				return
			case <-time.After(200 * time.Millisecond):
				s.update()
			}
		}
	})
	return func() {
		close(quit)
		ticking.Wait()
	}
}

func (s *screen) update() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.talking {
		s.waiting().refresh()
	}
}

func (s *screen) progress(p engine.Progress) {
	now := activity{string(p.Phase), time.Now().Add(p.Expected)}
	switch p.Phase {
	case engine.Stepping:
		now = activity{text: fmt.Sprintf("step %q", p.Step)}
	case engine.Done:
		now = activity{text: "finished"}
	default:
	}
	s.mu.Lock()
	s.doing[p.Camera] = now
	s.mu.Unlock()
	if p.Phase != engine.Done {
		s.update()
	}
}

// recallFailures keeps the last load's failures in sight. If a scan was already
// waiting, the operator has had no time to see them.
func (s *screen) recallFailures(p *page) {
	if len(s.failed) > 0 {
		p.add(view.Red, "Set aside:", strings.Join(s.failed, ", ")+" failed.")
	}
}

func (s *screen) waiting() *page {
	p := s.page(wordWait, view.Cyan)
	p.add(view.Cyan, wordWait+".", "Do not unplug the camera.")
	s.recallFailures(p)
	p.gap()
	for _, a := range s.load {
		now, started := s.doing[a.camera.Name]
		switch left := time.Until(now.end); {
		case !started:
			now.text = "starting"
		case now.end.IsZero():
		case left > -2*time.Second:
			now.text += fmt.Sprintf(", about %.0f s left", max(1, left.Seconds()))
		default:
			now.text += fmt.Sprintf(", waiting for the camera (%.0f s)", -left.Seconds())
		}
		p.add(view.Bold, "", a.camera.Unit+" ("+a.camera.Name+"): "+now.text)
	}
	return p
}

func (s *screen) converse() (say func(string), end func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.talking = true
	s.page(wordStep, view.Cyan).show()
	s.write(bell)
	say = func(text string) { s.write(strings.Join(view.Wrap(text, s.width()), "\n") + "\n") }
	return say, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.talking = false
		s.waiting().show()
	}
}

func (s *screen) conclude(load []*attempt, tally Tally) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.page(verdict(load))
	p.footer = cycleAndYield(load, tally)
	for _, group := range alike(load) {
		p.add(group.first.style(), group.first.word(), strings.Join(group.units, ", ")+": "+group.text)
	}
	for _, a := range load {
		for _, warning := range a.Warnings {
			p.add(view.Yellow, "Warning:", warning)
		}
	}
	if p.gap(); len(s.last) > 0 && p.room() > 1 {
		p.add(view.Dim, "Before that:", "")
		for _, text := range s.last[:min(len(s.last), p.room())] {
			p.addClipped(text)
		}
	}
	p.show()
	s.write(bell)
	s.failed = nil
	for _, a := range load {
		text := a.Started.Format("15:04") + " " + a.Unit + " passed"
		if s.notes = append(s.notes, s.seen.unseen(a.Notes)...); !a.passed() {
			text, s.failed = a.Started.Format("15:04")+" "+a.Unit+" failed: "+a.sentence(), append(s.failed, a.Unit)
		}
		s.last = slices.Insert(s.last[:min(len(s.last), lastUnits-1)], 0, text)
	}
}

// group is the units of a load that have the same thing to say.
type group struct {
	first *attempt
	text  string
	units []string
}

// alike groups the units of a load, the failures first, so that a large fixture fits the screen.
func alike(load []*attempt) (groups []group) {
	for _, passed := range []bool{false, true} {
		for _, a := range load {
			if a.passed() != passed {
				continue
			}
			text := a.sentence()
			i := slices.IndexFunc(groups, func(g group) bool { return g.text == text })
			if i < 0 {
				i, groups = len(groups), append(groups, group{first: a, text: text})
			}
			groups[i].units = append(groups[i].units, a.Unit+" ("+a.Camera+")")
		}
	}
	return groups
}

func (s *screen) note(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.notes = append(s.notes, text)
}

func (s *screen) leave() {
	s.write("\n")
	for _, note := range s.notes {
		s.write(strings.Join(view.Wrap("Note: "+note, s.width()), "\n") + "\n")
	}
}

// width leaves the last column free, since some terminals wrap as soon as it is written.
func (s *screen) width() int {
	width, _, _ := s.out.Screen()
	return max(width-1, 30)
}

func (s *screen) write(text string) { _, _ = io.WriteString(s.out, text) }
