package main

import (
	"bytes"
	"fmt"
	"html"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

const (
	cellWidth, cellHeight, margin = 9, 19, 12
	background, foreground, faint = "#1b1f27", "#dde2ea", "#8490a3"
)

var palette = map[ansi.BasicColor]string{ansi.Red: "#f0757f", ansi.Green: "#8fd07c", ansi.Yellow: "#f0c674", ansi.Cyan: "#63c5da"}

// drawing returns a screen as SVG. Each word has its own place and width, so the columns hold in any font.
func drawing(rows [][]uv.Cell) []byte {
	var out bytes.Buffer
	width, height := len(rows[0])*cellWidth+2*margin, len(rows)*cellHeight+2*margin
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" `, width, height)
	fmt.Fprintln(&out, `font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="15">`)
	fmt.Fprintf(&out, "<title>The screen of camform tune</title>\n<rect width=\"100%%\" height=\"100%%\" rx=\"8\" fill=%q/>\n", background)
	for y, row := range rows {
		for x := 0; x < len(row); {
			end := x + 1
			for end < len(row) && row[end].Style.Equal(&row[x].Style) {
				end++
			}
			drawRun(&out, margin+x*cellWidth, margin+y*cellHeight, row[x:end])
			x = end
		}
		fmt.Fprintln(&out)
	}
	fmt.Fprintln(&out, "</svg>")
	return out.Bytes()
}

// drawRun draws cells of one style.
func drawRun(out *bytes.Buffer, x, y int, cells []uv.Cell) {
	style, fill, weight := cells[0].Style, foreground, ""
	if basic, ok := style.Fg.(ansi.BasicColor); ok {
		fill = palette[basic]
	} else if style.Attrs&uv.AttrFaint != 0 {
		fill = faint
	}
	if style.Attrs&uv.AttrBold != 0 {
		weight = ` font-weight="bold"`
	}
	if style.Attrs&uv.AttrReverse != 0 {
		fmt.Fprintf(out, `<rect x="%d" y="%d" width="%d" height="%d" fill=%q/>`, x, y, len(cells)*cellWidth, cellHeight, fill)
		fill = background
	}
	var text string
	for _, cell := range cells {
		text += cell.Content
	}
	for word := range strings.SplitSeq(text, " ") {
		length := ansi.StringWidth(word) * cellWidth
		if length > 0 {
			fmt.Fprintf(out, `<text x="%d" y="%d" textLength="%d" fill=%q%s>%s</text>`, x, y+cellHeight-5, length, fill, weight, html.EscapeString(word))
		}
		x += length + cellWidth
	}
}
