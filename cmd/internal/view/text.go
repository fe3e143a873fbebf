package view

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Style is a color or weight of text, as its ANSI parameters.
type Style string

// The styles.
const (
	Bold   Style = "1"
	Dim    Style = "2"
	Red    Style = "1;31"
	Green  Style = "32"
	Yellow Style = "33"
	Cyan   Style = "36"
)

// Paint returns text in a style, if the stream gets colors.
func (s *Stream) Paint(style Style, text string) string {
	if !s.Color() || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// Printable spells out the characters that a terminal would act on, line ends included.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// Table writes rows in aligned columns, the first as their heading.
func (s *Stream) Table(rows [][]string) {
	lines := columns(rows)
	lines[0] = s.Paint(Bold, lines[0])
	s.print(strings.Join(lines, "\n") + "\n")
}

// columns returns one printable line for each row.
func columns(rows [][]string) []string {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], width(Printable(cell)))
		}
	}
	lines := make([]string, len(rows))
	for n, row := range rows {
		for i, cell := range row {
			lines[n] += fmt.Sprintf("%-*s  ", widths[i], Printable(cell))
		}
		lines[n] = strings.TrimRight(lines[n], " ")
	}
	return lines
}

func width(text string) int { return utf8.RuneCountInString(text) }

// Number returns a count with commas between its thousands.
func Number[N int | int64](n N) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", Number(n/1000), n%1000)
}

// Count returns a count with its noun, as in "1 camera" and "2 cameras".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// some lists the first few of many names.
func some(names []string, limit int) string {
	if len(names) <= limit+1 {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:limit], ", "), Number(len(names)-limit))
}

// listKeys joins the names of banks or of repeated settings, with "0-27" for a run of numbers.
func listKeys(keys []string) string {
	follows := func(i int) bool {
		n, err := strconv.Atoi(keys[i-1])
		return err == nil && keys[i] == strconv.Itoa(n+1)
	}
	var parts []string
	for first, next := 0, 1; first < len(keys); next++ {
		if next < len(keys) && follows(next) {
			continue
		}
		if next-first > 1 {
			parts = append(parts, keys[first]+"-"+keys[next-1])
		} else {
			parts = append(parts, keys[first])
		}
		first = next
	}
	return strings.Join(parts, ",")
}

// clip shortens text to limit characters.
func clip(text string, limit int) string {
	if width(text) <= limit {
		return text
	}
	return string([]rune(text)[:limit-3]) + "..."
}

// Wrap breaks text at its spaces into lines of at most limit characters.
func Wrap(text string, limit int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		word = Printable(word)
		if last := len(lines) - 1; last >= 0 && width(lines[last])+width(word) < limit {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// tableOr prints rows, or a sentence if they are only a heading.
func tableOr(rows [][]string, sentence string) withText {
	return printing(func(s *Stream) {
		if len(rows) > 1 {
			s.Table(rows)
		} else {
			s.Printf("%s", sentence)
		}
	})
}
