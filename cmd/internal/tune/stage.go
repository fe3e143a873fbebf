package tune

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/dialogue"
	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

// Stage has a person do one stage of an adjustment, or follow a prompt, with
// the stepping of tune. It suits engine.Options.Ask, for one stage at a time.
func (t Terminal) Stage(ctx context.Context, stage engine.Stage) error {
	d, subject := t.desk(ctx), newStageSubject(stage)
	defer subject.close()
	verdict := engine.ErrGaveUp
	err := t.show(d, newStageScreen(d, subject, func(err error) { verdict = err }))
	return cmp.Or(err, verdict)
}

// stageSubject is the camera as a stage offers it.
type stageSubject struct {
	board
	stage engine.Stage
	// mu keeps the stage from ending in the middle of a job.
	mu     sync.Mutex
	closed bool
}

func newStageSubject(stage engine.Stage) *stageSubject {
	return &stageSubject{board: newBoard(), stage: stage}
}

func (s *stageSubject) snapshot() board { return s.clone() }

// close waits for the job on the wire, and refuses any other.
func (s *stageSubject) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}

func (s *stageSubject) use(work func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return context.Canceled
	}
	return work()
}

func (s *stageSubject) fetch(ctx context.Context, settings ...*schema.Setting) error {
	return s.use(func() error {
		for _, setting := range settings {
			state, err := s.stage.Get(ctx, setting.Path)
			if err != nil {
				return err
			}
			s.live[setting], s.fresh[setting] = state.Live, true
		}
		return nil
	})
}

func (s *stageSubject) try(ctx context.Context, values keep.Values, _ bool) ([]string, error) {
	return nil, s.use(func() error {
		for setting, value := range values {
			if err := s.stage.Set(ctx, setting.Path, value); err != nil {
				return err
			}
			s.live[setting] = value
		}
		return nil
	})
}

// A stageScreen shows one stage. It ends on a typed "ok", and not on a single
// key, so that neither a held key nor a scanner can accept a calibration.
type stageScreen struct {
	stepper
	stage engine.Stage
	end   func(error)
	ended bool
}

func newStageScreen(d *desk, subject *stageSubject, end func(error)) *stageScreen {
	return &stageScreen{stepper: newStepper(d, subject, subject.stage.Settings), stage: subject.stage, end: end}
}

// Init implements tea.Model.
func (m *stageScreen) Init() tea.Cmd { return nil }

// Update implements tea.Model.
func (m *stageScreen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.receive(msg)
	switch msg := msg.(type) {
	case tea.PasteMsg:
		m.insert(msg.Content)
	case tea.KeyPressMsg:
		if key := msg.String(); key == "ctrl+c" || key == "ctrl+d" {
			m.finish(engine.ErrGaveUp)
		}
		m.press(msg)
	}
	// The camera has left the adjustment's mode if it lost power, so there is no going on.
	if m.lost != nil {
		m.finish(m.lost)
	}
	if m.handleKeys(m.handle); m.ended {
		return m, tea.Quit
	}
	if batch := m.batch(); m.job == nil && len(batch) > 0 {
		m.send(batch, false, func(error) {})
	} else if m.job == nil {
		m.readRows(m.rows)
	}
	return m, nil
}

func (m *stageScreen) finish(err error) {
	if !m.ended {
		m.ended = true
		m.end(err)
	}
}

func (m *stageScreen) handle(key tea.KeyPressMsg) bool {
	if m.ended {
		return true
	}
	m.message = message{}
	size, steps := stepKeys[key.String()]
	switch name := key.String(); {
	case name == "enter" && m.entry != nil:
		return m.enter(strings.TrimSpace(m.entry.text))
	case name == "enter", name == "esc" && m.entry == nil:
		m.say(view.Yellow, `Type "ok" and Enter to go on, or "fail" and Enter to give up.`)
	case name == "esc":
		m.entry = nil
	case m.entry != nil:
		m.edit(key)
	case steps:
		return m.step(size)
	case name == "up", name == "shift+tab":
		m.move(-1)
	case name == "down", name == "tab":
		m.move(1)
	case key.Text != "":
		m.entry = &entry{prompt: "> "}
		m.insert(key.Text)
	}
	return true
}

// enter takes a typed line: an answer, a value for the selected setting, or SETTING=VALUE.
func (m *stageScreen) enter(text string) bool {
	path, value, isAssignment := dialogue.ParseAssignment(text)
	named := slices.IndexFunc(m.rows, func(s *schema.Setting) bool { return s.Path == path })
	switch {
	case strings.EqualFold(text, "fail"):
		m.finish(engine.ErrGaveUp)
	case strings.EqualFold(text, "ok"):
		if !m.idle() {
			return false
		}
		m.finish(nil)
	case m.selected() == nil || isAssignment && named < 0:
		m.say(view.Red, "%q is no answer to this stage.", text)
	case isAssignment:
		m.cursor, text = named, value.String()
		fallthrough
	default:
		if s, wait := m.changeable(); wait {
			return false
		} else if s != nil {
			m.typed(s, text)
		}
	}
	m.entry = nil
	return true
}

// View implements tea.Model.
func (m *stageScreen) View() tea.View {
	lines := slices.Concat([]string{m.title(dialogue.Heading(m.stage), ""), ""}, m.paragraph(view.Bold, m.stage.Text), []string{""})
	values, c := m.values(), m.columnsFor(m.rows, 1)
	keys := []string{"ok Enter", "go on", "fail Enter", "give up"}
	if len(m.rows) > 0 {
		lines = append(lines, m.heading(c, "LIVE"))
		keys = append([]string{"←→", "step", "< >", "large step", "0-9", "type"}, keys...)
	}
	for _, s := range m.rows {
		lines = append(lines, m.row(s, c, false, values, m.liveCell(s, values)))
	}
	last := m.hints(keys...)
	if m.entry != nil {
		last = m.entryLine()
	}
	return m.frame(slices.Concat(exactly(lines, m.height-detailLines-2), []string{m.rule("")}, exactly(m.details(values, ""), detailLines), []string{last}))
}
