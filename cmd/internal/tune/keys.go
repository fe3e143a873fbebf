package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

const help = `↑ ↓  PgUp PgDn  Home End   choose a setting
Tab  Shift+Tab             go to the next group, or the one before
/                          search names, descriptions and mnemonics
d                          show only what is declared or changed, or all
← →                        step the value
Shift+← →  or  < >         step it in large steps
Enter, or a digit          type a value; on an action, Enter runs it
Space                      show the picture before your changes, and after
u                          put this setting back
r                          read the camera again
k                          keep the changes, in the camera's own block
K                          keep them where they are declared, as in a profile
s                          store them in the camera, through a plan
q                          leave

Values change only in the running camera, until you store them.
A * marks a change that is not kept. A ? cannot be read, and a value
in brackets is taken from the file for that reason.`

// A question is a text that waits for one of some keys. Escape and n dismiss it.
type question struct {
	text    string
	choices []choice
	// top is the first line that is shown.
	top int
	// leaving marks the question at which Ctrl-C takes the first choice.
	leaving bool
}

// A choice's do reports false if it must wait, as every handler of a key does.
type choice struct {
	key, label string
	do         func() bool
}

func (m *screen) confirm(text string, yes func() bool) {
	m.question, m.entry, m.searching = &question{text: text, choices: []choice{{"y", "yes", yes}}}, nil, false
}

// handle acts on a key, or reports false if it must wait for the camera.
func (m *screen) handle(key tea.KeyPressMsg) bool {
	switch {
	case m.done:
		return true
	case m.question != nil:
		return m.answer(key.String())
	case m.job != nil && m.job.label != "":
		return false
	}
	m.message = message{}
	switch {
	case m.searching && m.handleSearch(key):
		return true
	case m.entry != nil:
		m.handleEntry(key)
		return true
	}
	if size, steps := stepKeys[key.String()]; steps {
		if s, values := m.selected(), m.values(); s != nil && s.Overwritten && values[s].IsZero() && m.lost == nil {
			m.start("Holding the controller", func(ctx context.Context) error { return m.tuner.peek(ctx, s) }, func() {})
			return false
		}
		return m.step(size)
	}
	return m.navigate(key.String()) || m.command(key)
}

func (m *screen) answer(key string) bool {
	q := m.question
	if i := slices.IndexFunc(q.choices, func(c choice) bool { return c.key == key }); i >= 0 {
		m.question = nil
		if !q.choices[i].do() {
			m.question = q
			return false
		}
		return true
	}
	switch by, scrolls := m.distance(key); {
	case scrolls:
		q.top = max(0, min(q.top+by, len(m.wrap(q.text))-m.questionRoom()))
	case key == "esc", key == "n", len(q.choices) == 0:
		m.question = nil
	}
	return true
}

// handleSearch reports false for a key that also has its usual meaning.
func (m *screen) handleSearch(key tea.KeyPressMsg) bool {
	switch key.String() {
	case "up", "down", "pgup", "pgdown":
		return m.navigate(key.String())
	case "esc":
		m.entry, m.searching = nil, false
		m.filter("")
	case "enter", "left", "right", "shift+left", "shift+right":
		m.entry, m.searching = nil, false
		return key.String() == "enter"
	default:
		m.edit(key)
		m.filter(m.entry.text)
	}
	return true
}

func (m *screen) handleEntry(key tea.KeyPressMsg) {
	switch s := m.selected(); key.String() {
	case "esc":
		m.entry = nil
	case "enter":
		if m.entry.text == "" && !s.IsText() || m.typed(s, m.entry.text) {
			m.entry = nil
		}
	default:
		m.edit(key)
	}
}

// distance returns how many lines a key moves by, if it is one that does.
func (m *screen) distance(key string) (int, bool) {
	const far = 1 << 20
	by, ok := map[string]int{"up": -1, "down": 1, "pgup": 2 - m.listRoom(), "pgdown": m.listRoom() - 2, "home": -far, "end": far}[key]
	return by, ok
}

// navigate reports whether a key is one that chooses what is shown.
func (m *screen) navigate(key string) bool {
	if by, ok := m.distance(key); ok {
		m.move(by)
		return true
	}
	switch key {
	case "tab":
		m.jump(1)
	case "shift+tab":
		m.jump(-1)
	case "/":
		m.entry, m.searching = &entry{prompt: "Search: "}, true
		m.filter("")
	case "d":
		m.onlyDeclared = !m.onlyDeclared
		m.filter(m.query)
	case "esc":
		m.onlyDeclared = false
		m.filter("")
	case "?", "f1":
		m.question = &question{text: help}
	default:
		return false
	}
	return true
}

func (m *screen) command(key tea.KeyPressMsg) bool {
	switch s := m.selected(); key.String() {
	case "q", "ctrl+d":
		if m.lost == nil && !m.idle() {
			return false
		}
		m.quit()
		return true
	case "r":
		return m.lookAgain("Reading the camera")
	case "s":
		return m.store()
	case "k", "K":
		return m.keep(keep.Request{Profile: key.String() == "K"}, func() {})
	case "space":
		return m.flip()
	case "u":
		return s == nil || m.putBack(s)
	case "enter":
		if s != nil && s.Run != nil {
			return m.run(s)
		}
		return m.openEntry("")
	}
	return key.Text == "" || !startsNumber(key.Text) || m.openEntry(key.Text)
}

func (m *screen) openEntry(text string) bool {
	s, wait := m.changeable()
	if s != nil {
		if s.IsText() {
			text = cmp.Or(text, m.values()[s].String())
		}
		m.entry = &entry{s.Path + " = ", text}
	}
	return !wait
}

func (m *screen) flip() bool {
	changes := m.board.changes()
	switch {
	case !m.idle():
		return false
	case m.board.after != nil:
		return m.start("Sending your changes", m.tuner.showAfter, func() {})
	case len(changes) == 0:
		m.say(view.Yellow, "Nothing has been changed, so there is nothing to compare.")
		return true
	}
	return m.start("Sending the earlier values", m.tuner.showBefore, func() {
		if unknown := m.board.irreversible(changes); len(unknown) > 0 {
			m.say(view.Yellow, "These stay as they are, since their earlier values were neither read nor declared: %s.", names(unknown))
		}
	})
}

func (m *screen) putBack(s *schema.Setting) bool {
	switch {
	case !m.idle():
		return false
	case !m.pending[s].IsZero():
		m.forget(s)
	case !slices.Contains(m.board.changes(), s):
		m.say(view.Yellow, "%s has not been changed.", s.Path)
	case len(m.board.irreversible([]*schema.Setting{s})) > 0:
		m.say(view.Yellow, "The earlier value of %s was neither read nor declared.", s.Path)
	default:
		return m.start("Putting it back", func(ctx context.Context) error { return m.tuner.putBack(ctx, s) }, func() {})
	}
	return true
}

func (m *screen) keep(request keep.Request, then func()) bool {
	if !m.idle() {
		return false
	}
	if len(m.board.changes()) == 0 {
		m.say(view.Yellow, "Nothing has been changed, so there is nothing to keep.")
		return true
	}
	var kept []keep.Change
	m.launch("Keeping the changes", func(ctx context.Context) (err error) {
		kept, err = m.tuner.keep(ctx, request)
		return err
	}, func(err error) {
		if refused, ok := errors.AsType[*keep.NeedsForceError](err); ok {
			request.Force = true
			m.confirm(refused.Error()+"\nWrite there all the same?", func() bool { return m.keep(request, then) })
		} else if err == nil {
			m.say(view.Green, "%s", describeKept(kept))
			then()
		}
	})
	return true
}

func describeKept(kept []keep.Change) string {
	if len(kept) == 0 {
		return "The configuration already has these values."
	}
	lines := []string{fmt.Sprintf("Kept %s in the configuration. Nothing is stored until s, or an apply.", view.Count(len(kept), "value"))}
	for _, change := range kept {
		lines = append(lines, change.String())
	}
	return strings.Join(lines, "\n")
}

func (m *screen) store() bool {
	if m.camera.LiveOnly {
		m.say(view.Yellow, "The camera has persist = false, so nothing is stored in it.")
		return true
	}
	var plan *engine.Plan
	var result engine.CameraPlan
	apply := func(ctx context.Context) (err error) {
		result, err = m.tuner.apply(ctx, plan)
		return err
	}
	return m.start("Planning", func(ctx context.Context) (err error) {
		plan, err = m.tuner.plan(ctx)
		return err
	}, func() {
		if !plan.HasWork() {
			m.say(view.Green, "There is nothing to store.")
			return
		}
		m.keys = nil // a y must come after the plan was shown
		m.confirm(view.PlanText(plan.Cameras[0])+"\nApply these changes?", func() bool {
			return m.start("Storing", apply, func() { m.say(view.Green, "%s", m.describeStored(result)) })
		})
	})
}

func (m *screen) describeStored(result engine.CameraPlan) string {
	text := fmt.Sprintf("Applied as run %d, with %s.", result.Run, view.Count(result.Stores, "EEPROM write"))
	if len(result.Unverified) > 0 {
		text = fmt.Sprintf("Sent as run %d, with %s and %s unverified.",
			result.Run, view.Count(result.Stores, "EEPROM write"), view.Count(len(result.Unverified), "setting"))
	}
	if len(m.board.changes()) > 0 {
		text += " The file does not have your changes yet: k keeps them."
	}
	return text
}

func (m *screen) run(action *schema.Setting) bool {
	var result engine.ActionResult
	start := func() bool {
		return m.start("Running "+action.Path, func(ctx context.Context) (err error) {
			result, err = m.tuner.run(ctx, action)
			return err
		}, func() {
			lines := append([]string{action.Path + ": " + cmp.Or(result.Text, "done")}, result.Warnings...)
			m.say(view.Green, "%s", strings.Join(lines, "\n"))
		})
	}
	switch {
	case action.IsAdjustment():
		m.confirm(action.Path+" ends by writing this unit's calibration to the EEPROM. Start it?", start)
	case action.Run.Stores || action.Run.Discards:
		m.confirm(strings.Join(action.Notes(), " ")+" Run "+action.Path+"?", start)
	default:
		return start()
	}
	return true
}

// quit ends the program, or first asks what is to become of the changes.
func (m *screen) quit() {
	changes := m.board.changes()
	if m.done = len(changes) == 0; m.done {
		return
	}
	end := func(leave bool) func() bool {
		return func() bool {
			m.done, m.leave = true, leave
			return true
		}
	}
	m.question = &question{
		text: fmt.Sprintf("Not kept in the configuration: %s.\nPut the earlier values back before leaving?", names(changes)),
		choices: []choice{
			{"y", "put back", end(false)},
			{"k", "keep in the file", func() bool { return m.keep(keep.Request{}, func() { m.done = true }) }},
			{"n", "leave on the camera", end(true)},
		},
		leaving: true,
	}
}

// interrupt is Ctrl-C. It never waits: it stops a long job, or else goes a step toward leaving.
func (m *screen) interrupt() {
	m.keys, m.entry, m.searching = nil, nil, false
	switch {
	case m.job != nil && m.job.label != "":
		m.job.cancel()
	case m.question != nil && m.question.leaving:
		m.done = true
	default:
		m.question = nil
		m.forget(m.order...)
		m.quit()
	}
}
