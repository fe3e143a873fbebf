package tune

// This file draws what the screens share. It uses only signs that the fonts of
// Windows' consoles have, and says nothing by color alone.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

const (
	plain   view.Style = ""
	reverse view.Style = "7"
	// detailLines is the room for the selected setting's description, and for messages.
	detailLines = 5
)

func (d *desk) paint(style view.Style, text string) string {
	if !d.color || style == plain || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// fit makes a text printable, and exactly so many columns wide.
func fit(text string, width int) string {
	text = ansi.Truncate(view.Printable(text), max(0, width), "~")
	return text + strings.Repeat(" ", max(0, width-ansi.StringWidth(text)))
}

// wrap returns the lines of a text, as wide as the screen allows within its margins.
func (d *desk) wrap(text string) []string {
	var lines []string
	for line := range strings.SplitSeq(strings.TrimRight(text, "\n"), "\n") {
		if line = view.Printable(line); ansi.StringWidth(line) <= d.width-2 {
			lines = append(lines, line)
			continue
		}
		for _, part := range view.Wrap(line, max(1, d.width-1)) {
			lines = append(lines, strings.Split(ansi.Hardwrap(part, max(1, d.width-1), true), "\n")...)
		}
	}
	return lines
}

// paragraph returns a text as lines of the screen.
func (d *desk) paragraph(style view.Style, text string) []string {
	if text == "" {
		return nil
	}
	lines := d.wrap(text)
	for i := range lines {
		lines[i] = " " + d.paint(style, lines[i])
	}
	return lines
}

// exactly cuts or pads lines to a count.
func exactly(lines []string, count int) []string {
	count = max(0, count)
	return append(lines[:min(len(lines), count):min(len(lines), count)], make([]string, max(0, count-len(lines)))...)
}

func (d *desk) title(left, right string) string {
	return d.paint(reverse, fit(" "+left, d.width-ansi.StringWidth(right)-2)+" "+right+" ")
}

func (d *desk) rule(label string) string {
	if label != "" {
		label = " " + label + " "
	}
	return d.paint(view.Dim, "──") + d.paint(view.Cyan, label) + d.paint(view.Dim, strings.Repeat("─", max(0, d.width-2-ansi.StringWidth(label))))
}

// hints shows pairs of a key and what it does.
func (d *desk) hints(pairs ...string) string {
	var text string
	for pair := range slices.Chunk(pairs, 2) {
		text += " " + d.paint(view.Bold, pair[0]) + " " + pair[1] + " "
	}
	return strings.TrimRight(text, " ")
}

// frame returns the whole screen. If it is too small, the last lines are the ones that stay.
func (p *stepper) frame(lines []string) tea.View {
	lines = lines[max(0, len(lines)-p.height):]
	for i := range lines {
		lines[i] = ansi.Truncate(lines[i], p.width, "")
	}
	v := tea.NewView(strings.Join(lines, "\n"))
	if v.AltScreen = true; p.entry != nil {
		v.Cursor = tea.NewCursor(ansi.StringWidth(p.entryLine()), len(lines)-1)
	}
	return v
}

// entryLine shows the end of a text that is too long.
func (p *stepper) entryLine() string {
	line := p.paint(view.Bold, p.entry.prompt) + p.entry.text
	return " " + ansi.TruncateLeft(line, max(0, ansi.StringWidth(line)+2-p.width), "")
}

// columns are the widths of a row's parts.
type columns struct{ name, value, bar int }

// marks is the width of the cursor and the sign of a change.
const marks = 3

func (d *desk) columnsFor(settings []*schema.Setting, values int) columns {
	c := columns{value: max(6, min(d.width/8, 18))}
	for _, s := range settings {
		c.name = max(c.name, len(s.Path))
	}
	room := d.width - marks - values*(c.value+1) - 2
	c.name = max(8, min(c.name, room-12))
	c.bar = max(0, min(room-c.name, 40))
	return c
}

// A cell is one value of a row.
type cell struct {
	text  string
	style view.Style
}

// text spells a value of s in the manner of its declaration.
func (p *stepper) text(s *schema.Setting, value schema.Value, values keep.Values) string {
	if s.IsText() && !value.IsZero() {
		return value.HCL()
	}
	return values.Spell(s, value, p.board.declared[s]).String()
}

// liveCell shows what the camera has, or is about to have.
func (p *stepper) liveCell(s *schema.Setting, values keep.Values) cell {
	text := p.text(s, values[s], values)
	switch {
	case !s.Exists(values.State):
		return cell{"-", view.Dim}
	case len(p.waitsFor(s, values)) > 0:
		return cell{text + "...", view.Yellow}
	case values[s].IsZero() && !s.WriteOnly && !p.board.fresh[s]:
		return cell{}
	case values[s].IsZero():
		return cell{"?", view.Dim}
	case p.pending[s].IsZero() && p.board.live[s].IsZero():
		return cell{"(" + text + ")", view.Dim}
	}
	return cell{text, plain}
}

// bar shows a value's place in its range, or in a word why it does not count.
func (p *stepper) bar(s *schema.Setting, values keep.Values, width int) string {
	switch {
	case s.Run != nil:
		return p.paint(view.Dim, fit("action", width))
	case s.NoEffect(values.State) != "":
		return p.paint(view.Dim, fit("no effect", width))
	}
	steps, at := p.stepsOf(s, values)
	if at < 0 || len(steps) < 2 {
		return ""
	}
	// Only the ends of the range give an empty or a full bar.
	last := len(steps) - 1
	full := min(width, max(min(at, 1), at*width/last))
	return p.paint(view.Green, strings.Repeat("■", full)) + p.paint(view.Dim, strings.Repeat("·", width-full))
}

func (p *stepper) row(s *schema.Setting, c columns, changed bool, values keep.Values, cells ...cell) string {
	mark, style := [2]string{" ", " "}, plain
	if s.NoEffect(values.State) != "" {
		style = view.Dim
	}
	if changed {
		mark[1], style = "*", view.Yellow
	}
	var override view.Style
	if s == p.selected() {
		mark[0], override = ">", reverse
	}
	text := p.paint(cmp.Or(override, style), mark[0]+mark[1]+" "+fit(s.Path, c.name))
	for _, cell := range cells {
		text += p.paint(cmp.Or(override, cell.style, style), " "+fit(cell.text, c.value))
	}
	return text + " " + p.bar(s, values, c.bar)
}

func (d *desk) heading(c columns, titles ...string) string {
	text := strings.Repeat(" ", marks) + fit("SETTING", c.name)
	for _, title := range titles {
		text += " " + fit(title, c.value)
	}
	return d.paint(view.Bold, text+" "+fit("RANGE", c.bar))
}

// details returns the lines under the list: what is going on, and then all about the selected setting.
func (p *stepper) details(values keep.Values, whenLost string) []string {
	var lines []string
	switch {
	case p.job != nil && p.job.label != "":
		lines = p.paragraph(view.Cyan, p.job.label+"...")
	case p.message.text != "":
		lines = p.paragraph(p.message.style, p.message.text)
	case p.lost != nil:
		lines = p.paragraph(view.Red, fmt.Sprintf("%s %v", whenLost, p.lost))
	}
	s := p.selected()
	if s == nil {
		return lines
	}
	if needed := p.waitsFor(s, values); len(needed) > 0 {
		lines = append(lines, p.paragraph(view.Yellow,
			fmt.Sprintf("Not sent yet: it depends on %s, which cannot be read. Choose a value there too.", names(needed)))...)
	}
	lines = append(lines, p.paragraph(plain, s.Description)...)
	if why := s.NoEffect(values.State); why != p.message.text {
		lines = append(lines, p.paragraph(view.Yellow, why)...)
	}
	return append(lines, p.paragraph(view.Dim, facts(s, values))...)
}

// facts says what else a person who changes s should know.
func facts(s *schema.Setting, values keep.Values) string {
	if s.Run != nil {
		return strings.Join(append(s.Notes(), "Enter runs it."), " ")
	}
	var text string
	switch {
	case s.Overwritten:
		text = "While you step this, automatic exposure and white balance stand still, so that it shows. "
	case s.Restart:
		text = "The camera works with it once it is stored and the power is cycled. "
	case moves(s, values):
		text = "The camera moves it in this mode. "
	case s.LiveOnly:
		text = "Never stored. "
	}
	if s.Access == schema.Calibration {
		text += "It is this unit's calibration. "
	}
	if text += "Takes " + s.Takes(); s.Unit != "" {
		text += " (" + s.Unit + ")"
	}
	if s.Default != nil {
		text += ". Factory value: " + s.Decode(s.Default, values.State).HCL()
	}
	return text + "."
}
