package tune

import (
	"cmp"
	"context"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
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
