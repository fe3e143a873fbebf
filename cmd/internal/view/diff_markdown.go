package view

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/camform/camform/cmd/internal/review"
)

// maxMarkdown keeps the tables within the 65,536 characters of a comment on GitHub.
const maxMarkdown = 55_000

func (s *Stream) markdownDiff(d *review.Diff) {
	var out strings.Builder
	fmt.Fprintf(&out, "### Camera settings: %s to %s\n\n**%s**\n", code(d.Old), code(d.New), diffSummary(d))
	if len(d.Attributes) > 0 {
		fmt.Fprintf(&out, "\n#### %s\n%s", rulesTitle, markdownTable(attributeRows(d.Attributes)))
	}
	for _, note := range d.Notes {
		fmt.Fprintf(&out, "\n> %s", markdownText(note.Text))
		if len(note.Cameras) > 0 {
			fmt.Fprintf(&out, " This concerns %s.", some(codes(note.Cameras), fewNames))
		}
		out.WriteString("\n")
	}
	leftOut := 0
	for _, group := range d.Groups() {
		if section := markdownGroup(group); out.Len()+len(section) <= maxMarkdown {
			out.WriteString(section)
		} else {
			leftOut += len(group)
		}
	}
	if leftOut > 0 {
		fmt.Fprintf(&out, "\n**This is too long for one comment, so it leaves out %s.** The same command without `--markdown` shows all.\n", Count(leftOut, d.Of))
	}
	s.print(out.String())
}

func markdownGroup(group []review.CameraDiff) string {
	const maxListed = 300
	names := codes(namesOf(group))
	text := "\n#### " + some(names, fewNames)
	if status := group[0].Status; status != review.Changed {
		text += ": " + string(status)
		for i, c := range group {
			names[i] += ": " + code(c.Model) + " on " + code(c.Port)
			if c.Unit != "" {
				names[i] += ", unit " + code(c.Unit)
			}
		}
	}
	text += "\n"
	list := "\n- " + strings.Join(names[:min(len(names), maxListed)], "\n- ") + "\n"
	if more := len(names) - maxListed; more > 0 {
		list += "- and " + Number(more) + " more\n"
	}
	if len(group) > fewNames+1 {
		text += "\n<details><summary>All " + Number(len(group)) + "</summary>\n" + list + "\n</details>\n"
	} else if group[0].Status != review.Changed {
		text += list
	}
	return text + markdownTable(diffRows(group))
}

func markdownTable(rows []diffRow) string {
	if len(rows) == 0 {
		return ""
	}
	const nothing = "*none*"
	var out strings.Builder
	out.WriteString("\n| Setting | Old | New | Declared in |\n|---|---|---|---|\n")
	for _, r := range rows {
		name := code(r.name)
		if remarks := r.remarks(); remarks != "" {
			name += " (" + markdownText(remarks) + ")"
		}
		fmt.Fprintf(&out, "| %s | %s | %s | %s |\n", name, cmp.Or(code(r.from), nothing), cmp.Or(code(r.to), nothing), code(r.origin))
	}
	return out.String()
}

// code returns users' text as code, in which a forge sees no markup, link or
// mention. Renderers disagree on some characters between backticks in a table,
// so a text with those becomes an HTML element.
func code(text string) string {
	switch text = Printable(text); {
	case text == "":
		return ""
	case strings.ContainsAny(text, "`|\\<>"):
		return "<code>" + escaped(text, "") + "</code>"
	}
	return "`" + text + "`"
}

func codes(texts []string) []string {
	all := make([]string, len(texts))
	for i, text := range texts {
		all[i] = code(text)
	}
	return all
}

// markdownText returns a sentence, which may hold the names of files, as plain text.
func markdownText(text string) string { return escaped(Printable(text), ".,:;-'") }

// escaped writes ASCII punctuation as character references, except what is harmless.
func escaped(text, harmless string) string {
	var out strings.Builder
	for _, r := range text {
		if r < utf8.RuneSelf && (unicode.IsPunct(r) || unicode.IsSymbol(r)) && !strings.ContainsRune(harmless, r) {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
