package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// tickTime paces what happens by itself: refreshing, holding, and looking for a lost camera.
const tickTime = 250 * time.Millisecond

type tick struct{}

// A screen is the interface of camform tune.
type screen struct {
	stepper
	// tuner may be used only inside a job.
	tuner  *tuner
	camera config.Camera
	search func(words []string) []*schema.Setting

	all          []*schema.Setting
	query        string
	searching    bool
	onlyDeclared bool
	// top is the first line of the list that is shown.
	top int
	// quiet counts the ticks since the last key.
	quiet int

	question *question
	// stage, if any, takes the place of the list while an adjustment runs.
	stage *stageScreen
	// done ends the program. The changes that were not kept are then put back, unless leave is set.
	done, leave bool
	// returnMayStore says that the person has agreed to an EEPROM write for that.
	returnMayStore bool
}

// pictureGroups are the groups that are tuned by eye. They come first, and the others follow in the model's order.
var pictureGroups = []string{"exposure", "gain", "white_balance", "image", "color", "gamma", "sharpness", "lens", "metering"}

func groupOf(s *schema.Setting) string {
	group, _, _ := view.SplitPath(s.Path)
	return group
}

func newScreen(d *desk, t *tuner, search func([]string) []*schema.Setting) *screen {
	all, groups := search(nil), slices.Clone(pictureGroups)
	for _, s := range all {
		if !slices.Contains(groups, groupOf(s)) {
			groups = append(groups, groupOf(s))
		}
	}
	slices.SortStableFunc(all, func(a, b *schema.Setting) int {
		return cmp.Compare(slices.Index(groups, groupOf(a)), slices.Index(groups, groupOf(b)))
	})
	return &screen{stepper: newStepper(d, t, all), tuner: t, camera: t.camera, search: search, all: all}
}

func nextTick() tea.Cmd { return tea.Tick(tickTime, func(time.Time) tea.Msg { return tick{} }) }

// Init implements tea.Model.
func (m *screen) Init() tea.Cmd { return nextTick() }

// Update implements tea.Model.
func (m *screen) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	if _, ticks := msg.(tick); ticks {
		m.quiet++
		cmd = nextTick()
		m.upkeep()
	} else if m.stage != nil {
		m.stage.Update(msg)
	} else {
		m.receive(msg)
	}
	if m.stage != nil {
		return m, cmd
	}
	if m.handleKeys(m.handle); m.done {
		return m, tea.Quit
	}
	m.scroll()
	m.work()
	return m, cmd
}

func (m *screen) receive(msg tea.Msg) {
	m.desk.receive(msg)
	switch msg := msg.(type) {
	case tea.PasteMsg:
		if m.insert(msg.Content); m.searching {
			m.filter(m.entry.text)
		}
	case tea.KeyPressMsg:
		if m.quiet = 0; msg.String() == "ctrl+c" {
			m.interrupt()
		} else {
			m.press(msg)
		}
	}
}

// work starts the next job that needs no key: a pending value, or else a row that is not read.
func (m *screen) work() {
	if m.job != nil || m.question != nil {
		return
	}
	if batch := m.batch(); len(batch) == 0 {
		m.readRows(m.visible())
	} else if dropped := m.droppedBy(batch); len(dropped) > 0 {
		m.forget(m.camera.Model.Selector)
		m.confirm(fmt.Sprintf("Another bank replaces what you have tried and not kept: %s. Change the bank?", names(dropped)),
			func() bool { return m.resend(batch, false) })
	} else {
		m.resend(batch, false)
	}
}

// droppedBy returns the changes that the camera would lose through a batch.
func (m *screen) droppedBy(batch keep.Values) []*schema.Setting {
	selector := m.camera.Model.Selector
	if batch[selector].IsZero() {
		return nil
	}
	return slices.DeleteFunc(m.board.changes(), func(s *schema.Setting) bool { return s == selector || !s.Zone.Banked })
}

// resend sends a batch unless a job is under way. It asks if the camera would store by itself.
func (m *screen) resend(batch keep.Values, mayStore bool) bool {
	if m.job != nil {
		return false
	}
	m.send(batch, mayStore, func(err error) {
		if errors.Is(err, engine.ErrWouldStore) {
			m.message = message{} // the question says it
			var values []string
			for s, value := range batch {
				values = append(values, s.Path+" = "+value.HCL())
			}
			text := fmt.Sprintf("With %s the camera writes its EEPROM by itself.", strings.Join(values, " and "))
			if unknown := m.board.irreversible(m.droppedBy(batch)); len(unknown) > 0 {
				text += fmt.Sprintf(" It may then store what you have tried of %s, whose earlier value is unknown.", names(unknown))
			}
			m.confirm(text+" Send it?", func() bool { return m.resend(batch, true) })
		}
	})
	return true
}

// upkeep does what time calls for, once the keys have rested.
func (m *screen) upkeep() {
	if m.quiet%2 != 0 || m.question != nil || !m.idle() {
		return
	}
	values, s := m.board.now(), m.selected()
	moving := slices.DeleteFunc(m.visible(), func(s *schema.Setting) bool { return s.Run != nil || !m.board.fresh[s] || !moves(s, values) })
	holds := s != nil && s.Overwritten && len(m.board.overwritten()) > 0
	switch {
	case m.lost != nil:
		m.lookAgain("")
	case holds && !m.board.held && m.message.style != view.Red: // or a refused hold would be tried for ever
		m.start("", m.tuner.hold, func() {})
	case !holds && m.board.held:
		m.start("", m.tuner.release, func() {})
	case len(moving) > 0:
		m.start("", func(ctx context.Context) error { return m.tuner.refresh(ctx, moving) }, func() {})
	}
}

// lookAgain reads the camera anew, and says what has become of the changes.
func (m *screen) lookAgain(label string) bool {
	settings := m.camera.Model.Settings
	i := slices.IndexFunc(settings, func(s *schema.Setting) bool { return !s.WriteOnly })
	if i < 0 {
		if label != "" {
			m.say(view.Yellow, "No setting of the %s can be read.", m.camera.Model.Name)
		}
		return true
	}
	wasLost, wasBefore := m.lost != nil, m.board.after != nil
	return m.start(label, func(ctx context.Context) error { return m.tuner.recheck(ctx, settings[i]) }, func() {
		if m.lost = nil; wasLost {
			m.say(view.Green, "The camera answers again.")
		}
		if !wasBefore && m.board.after != nil {
			m.say(view.Yellow, "The camera has lost your changes, as it does without power. Space sends them again.")
		}
	})
}

// filter shows the rows that a query finds. The cursor goes to the first that has it in its name.
func (m *screen) filter(query string) {
	was, found, isNew := m.selected(), m.search(strings.Fields(query)), query != m.query
	m.query, m.rows = query, slices.DeleteFunc(slices.Clone(m.all), func(s *schema.Setting) bool {
		return !slices.Contains(found, s) || m.onlyDeclared && m.board.declared[s].IsZero() && !m.board.trials[s].chosen
	})
	m.cursor = max(0, slices.Index(m.rows, was))
	if word := strings.ToLower(strings.TrimSpace(query)); isNew && word != "" {
		m.cursor = slices.IndexFunc(m.rows, func(s *schema.Setting) bool { return strings.HasSuffix("."+s.Path, "."+word) })
		if m.cursor < 0 {
			m.cursor = max(0, slices.IndexFunc(m.rows, func(s *schema.Setting) bool { return strings.Contains(s.Path, word) }))
		}
	}
	m.top = slices.Index(m.lines(), line{setting: m.selected()}) - m.listRoom()/2
}

// jump goes to the start of the next group, or of the one before.
func (m *screen) jump(direction int) {
	for range m.rows {
		m.cursor = (m.cursor + direction + len(m.rows)) % len(m.rows)
		if m.cursor == 0 || groupOf(m.rows[m.cursor-1]) != groupOf(m.rows[m.cursor]) {
			m.top = slices.Index(m.lines(), line{setting: m.selected()}) - 1
			return
		}
	}
}

// names lists settings, the first few by name.
func names(settings []*schema.Setting) string { return view.Some(keep.Paths(settings)) }
