package line

import (
	"strings"
	"unicode/utf8"

	"github.com/camform/camform/cmd/internal/view"
)

// page is one picture on the screen: a banner, and as many rows below it as fit.
type page struct {
	screen *screen
	rows   []string
	footer string
	// height leaves rows for the footer, the question and the operator's Enter.
	height int
}

func (s *screen) page(word string, style view.Style) *page {
	_, height, _ := s.out.Screen()
	p := &page{screen: s, rows: []string{""}, height: max(height-5, 10)}
	for _, row := range banner(word) {
		p.rows = append(p.rows, s.out.Paint(style, row))
	}
	p.gap()
	return p
}

func (p *page) room() int { return max(0, p.height-len(p.rows)) }

func (p *page) gap() {
	if p.room() > 0 {
		p.rows = append(p.rows, "")
	}
}

// add wraps a text behind its label, which gets the style.
func (p *page) add(style view.Style, label, text string) {
	for i, row := range view.Wrap(label+" "+text, p.screen.width()-2) {
		if i == 0 {
			row = p.screen.out.Paint(style, label) + strings.TrimPrefix(row, label)
		} else {
			row = "  " + row
		}
		p.rows = append(p.rows, row)
	}
}

// addClipped adds as many words of a text as fit one row.
func (p *page) addClipped(text string) {
	rows := view.Wrap(text, p.screen.width()-6)
	if len(rows) > 1 {
		rows[0] += " ..."
	}
	if utf8.RuneCountInString(rows[0]) < p.screen.width() {
		p.rows = append(p.rows, "  "+rows[0])
	}
}

func (p *page) lines() []string {
	rows := p.rows
	if len(rows) > p.height {
		rows = append(rows[:p.height-1:p.height-1], "... and more, which camform history shows.")
	}
	if p.footer != "" {
		rows = append(rows, p.footer)
	}
	return rows
}

// show clears the screen, and leaves the cursor below the page.
func (p *page) show() {
	p.screen.write("\x1b[H\x1b[2J" + strings.Join(p.lines(), "\n") + "\n")
}

// refresh draws over a page of the same length, and leaves the cursor and what is being typed alone.
func (p *page) refresh() {
	p.screen.write("\x1b7\x1b[H" + strings.Join(p.lines(), "\x1b[K\n") + "\x1b[K\x1b8")
}
