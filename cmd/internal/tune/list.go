package tune

// This file draws the screen of camform tune.

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

// A line of the list is a setting, or the heading of a group.
type line struct {
	setting *schema.Setting
	group   string
}

func (m *screen) lines() []line {
	var lines []line
	for i, s := range m.rows {
		if i == 0 || groupOf(s) != groupOf(m.rows[i-1]) {
			lines = append(lines, line{group: groupOf(s)})
		}
		lines = append(lines, line{setting: s})
	}
	return lines
}

// listRoom is what the title, the heading, the rule, the details and the keys leave of the screen.
func (m *screen) listRoom() int { return max(3, m.height-detailLines-4) }

// questionRoom is what the title, the rule and the keys leave.
func (m *screen) questionRoom() int { return max(1, m.height-3) }

// scroll keeps the selected row in sight, with a line above and below it.
func (m *screen) scroll() {
	lines := m.lines()
	at := slices.Index(lines, line{setting: m.selected()})
	m.top = max(0, min(max(m.top, at+2-m.listRoom()), at-1, len(lines)-m.listRoom()))
}

func (m *screen) shownLines() []line {
	lines := m.lines()
	return lines[min(m.top, len(lines)):min(m.top+m.listRoom(), len(lines))]
}

func (m *screen) visible() []*schema.Setting {
	var settings []*schema.Setting
	for _, l := range m.shownLines() {
		if l.setting != nil {
			settings = append(settings, l.setting)
		}
	}
	return settings
}

// View implements tea.Model.
func (m *screen) View() tea.View {
	if m.stage != nil {
		return m.stage.View()
	}
	values, changes := overlaid(m.board.now(), m.pending), m.board.changes()
	label, below, keys := "", m.details(values, m.whenLost()), m.keyHints()
	if s := m.selected(); s != nil {
		label = s.Path
	}
	room := detailLines
	if m.message.text != "" { // a long error takes room from the list
		room = max(room, min(len(m.wrap(m.message.text)), m.height/2))
	}
	if q := m.question; q != nil {
		label, below = "", m.paragraph(plain, q.text)
		room = min(max(detailLines, len(below)), m.questionRoom())
		if below = below[min(q.top, len(below)):]; len(below) > room {
			label = "↓ more"
		}
	}
	title := m.title(fmt.Sprintf("%s  %s on %s", m.camera.Name, m.camera.Model.Name, m.camera.Port), m.condition(changes))
	return m.frame(slices.Concat([]string{title}, exactly(m.list(values, changes), m.height-room-3), []string{m.rule(label)}, exactly(below, room), []string{keys}))
}

func (m *screen) whenLost() string {
	if slices.ContainsFunc(m.all, func(s *schema.Setting) bool { return s.Run == nil && !s.WriteOnly }) {
		return "The camera is out of reach, and is tried again and again:"
	}
	return "The camera is out of reach, and the next value tries it again:"
}

// condition sums up the state of things, for the title.
func (m *screen) condition(changes []*schema.Setting) string {
	var parts []string
	add := func(applies bool, text string) {
		if applies {
			parts = append(parts, text)
		}
	}
	add(m.lost != nil, "NO ANSWER")
	add(m.board.held, "HELD")
	add(m.board.after != nil && m.lost == nil, "BEFORE")
	values := m.values()
	waiting := slices.DeleteFunc(slices.Clone(m.order), func(s *schema.Setting) bool { return !s.Exists(values.State) || len(m.waitsFor(s, values)) == 0 })
	add(len(waiting) > 0, view.Count(len(waiting), "value")+" not sent")
	add(len(changes) > 0, view.Count(len(changes), "change")+" not kept")
	return strings.Join(parts, "  ")
}

func (m *screen) list(values keep.Values, changes []*schema.Setting) []string {
	c := m.columnsFor(m.all, 3)
	lines := []string{m.heading(c, "DECLARED", "LIVE", "STORED")}
	for _, l := range m.shownLines() {
		switch s := l.setting; {
		case s == nil:
			lines = append(lines, " "+m.paint(view.Cyan, strings.ReplaceAll(l.group, "_", " ")))
		case s.Run != nil:
			lines = append(lines, m.row(s, c, false, values, cell{}, cell{}, cell{}))
		default:
			declared := cell{text: m.text(s, m.board.declared[s], values)}
			lines = append(lines, m.row(s, c, slices.Contains(changes, s), values, declared, m.liveCell(s, values), m.storedCell(s, values)))
		}
	}
	if len(m.rows) == 0 {
		lines = append(lines, "", " No setting matches. Esc shows them all.")
	}
	return lines
}

func (m *screen) storedCell(s *schema.Setting, values keep.Values) cell {
	switch stored := m.board.stored[s]; {
	case !stored.IsZero():
		return cell{text: m.text(s, stored, values)}
	case s.LiveOnly, !s.Exists(values.State):
		return cell{"-", view.Dim}
	case s.WriteOnly, m.board.fresh[s]:
		return cell{"?", view.Dim}
	}
	return cell{}
}

func (m *screen) keyHints() string {
	switch q := m.question; {
	case q != nil && len(q.choices) == 0:
		return m.hints("Esc", "back")
	case q != nil:
		var pairs []string
		for _, c := range q.choices {
			pairs = append(pairs, c.key, c.label)
		}
		if q.leaving {
			return m.hints(append(pairs, "Esc", "stay")...)
		}
		return m.hints(append(pairs, "n", "no")...)
	case m.entry != nil:
		return m.entryLine()
	case m.job != nil && m.job.label != "":
		return m.hints("Ctrl-C", "stop")
	}
	flip, search := "before", []string{"/", "search"}
	if m.board.after != nil {
		flip = "after"
	}
	if m.query != "" || m.onlyDeclared {
		search = []string{"Esc", "all"}
	}
	return m.hints(slices.Concat([]string{"←→", "step", "Enter", "type"}, search, []string{"Space", flip, "k", "keep", "s", "store", "?", "help", "q", "leave"})...)
}
