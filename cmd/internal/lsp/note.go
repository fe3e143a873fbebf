package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

const (
	maxSourceLines = 24
	// maxTakes keeps a pin's hundreds of targets from filling the screen.
	maxTakes = 700
)

// note is the text of a hover, or of a completion's documentation.
type note []paragraph

type paragraph struct {
	// label is shown in bold before the text.
	label, text string
	// isSource marks HCL, which is shown as it is.
	isSource bool
}

func plainNote(label, text string) note { return note{{label: label, text: text}} }

// markup returns the note in the first of the client's formats, or nil if it is empty.
func (n note) markup(formats []string) *markup {
	out := &markup{Kind: "plaintext"}
	if len(formats) > 0 && formats[0] == "markdown" {
		out.Kind = formats[0]
	}
	var paragraphs []string
	for _, p := range n {
		switch {
		case p.text == "":
		case out.Kind == "markdown":
			paragraphs = append(paragraphs, p.markdown())
		default:
			paragraphs = append(paragraphs, strings.TrimSpace(p.label+" "+p.text))
		}
	}
	if out.Value = strings.Join(paragraphs, "\n\n"); out.Value == "" {
		return nil
	}
	return out
}

func (p paragraph) markdown() string {
	if p.isSource {
		fence := "```"
		for strings.Contains(p.text, fence) {
			fence += "`"
		}
		return fence + "hcl\n" + p.text + "\n" + fence
	}
	if p.label == "" {
		return escape(p.text)
	}
	return "**" + escape(p.label) + "** " + escape(p.text)
}

// escape keeps a user's text from being read as Markdown. It leaves alone what
// cannot be markup, such as the _ of white_balance, since some editors show the backslashes.
func escape(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	var out strings.Builder
	for i, r := range text {
		inWord := i > 0 && i+1 < len(text) && isAlphanumeric(text[i-1]) && isAlphanumeric(text[i+1])
		endsLink := r == ']' && (strings.HasPrefix(text[i:], "](") || strings.HasPrefix(text[i:], "]:"))
		if strings.ContainsRune("\\`*<&~", r) || r == '_' && !inWord || endsLink || i == 0 && strings.ContainsRune("#>+-", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

func isAlphanumeric(c byte) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// settingNote describes a setting once for all the models in which it is alike.
func settingNote(offers []offer) note {
	var n note
	facts, byFacts := gather(offers, func(o offer) string { return fmt.Sprint(factsOf(o)) })
	for _, key := range facts {
		alike := byFacts[key]
		n = append(n, paragraph{label: alike[0].Path, text: "of the " + strings.Join(modelNames(alike), ", ")})
		n = append(n, factsOf(alike[0])...)
	}
	return n
}

func factsOf(o offer) note {
	n := note{{text: o.Description}}
	notes := o.Notes()
	if o.Run != nil {
		var readings []string
		for _, r := range o.Run.Readings {
			readings = append(readings, strings.TrimSuffix(r.Name+" in "+r.Unit, " in "))
		}
		n = append(n, paragraph{label: "Measures:", text: strings.Join(readings, ", ")})
	} else {
		n = append(n, paragraph{label: "Takes:", text: clip(o.Takes(), maxTakes)}, paragraph{label: "Unit:", text: o.Unit})
	}
	if o.Run == nil && o.Default != nil {
		n = append(n, paragraph{label: "Default:", text: defaultOf(o.Setting).HCL()})
	}
	if o.Access == schema.Calibration {
		notes = slices.Insert(notes, 0, `Factory data of one unit: it needs allow = ["calibration"].`)
	}
	return append(n, paragraph{text: strings.Join(notes, " ")})
}

func groupNote(name string, offers []offer) note {
	names, _ := gather(offers, func(o offer) string { return o.path.name })
	keys, _ := gather(offers, func(o offer) string { return o.path.key })
	return note{
		{label: name, text: "of the " + strings.Join(modelNames(offers), ", ")},
		{label: "Settings:", text: strings.Join(names, ", ")},
		{label: "Keys:", text: clip(strings.Join(keys, ", "), maxTakes)},
	}
}

func modelNote(m *schema.Model) note {
	return note{
		{label: m.Name + ":", text: m.Title + ", with " + view.Count(len(m.Settings), "setting") + "."},
		{label: "Banks:", text: strings.Join(m.Banks, ", ")},
		{label: "Baud:", text: strings.ReplaceAll(strings.Trim(fmt.Sprint(m.Bauds), "[]"), " ", ", ")},
	}
}

// sourceNote shows the start of a declaration as it is written.
func sourceNote(d declaration) note {
	lines := strings.SplitN(d.in.slice(d.whole), "\n", maxSourceLines+1)
	if len(lines) > maxSourceLines {
		lines[maxSourceLines] = "# …"
	}
	return note{{text: clip(strings.TrimSpace(strings.Join(lines, "\n")), maxSourceLines*200), isSource: true}}
}

func clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}
