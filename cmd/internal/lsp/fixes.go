package lsp

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agext/levenshtein"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/schema"
)

// A quick fix does what a diagnostic's own message advises, so the two cannot disagree.

const (
	quickFix = "quickfix"

	quoted  = `"(?:[^"\\]|\\.)*"`
	literal = `(?:` + quoted + `|\d[\w.]*\w|\d)`
)

var (
	nearNames = regexp.MustCompile(`(?:[Dd]id you mean|Nearest on the list:) (` + quoted + `(?:(?:,| or| and) ` + quoted + `)*)[?.]`)
	spellings = regexp.MustCompile(`(?:Write|write it in quotes:) (` + literal + `(?: or ` + literal + `)?)\.(?: |$)`)
	literals  = regexp.MustCompile(literal)
	// plainValue is a string without an interpolation, or a quantity without quotes.
	plainValue = regexp.MustCompile(`^(?:"[^"$%]*"|[\d./ ]+\pL*)$`)
)

type fix struct {
	title string
	edits []textEdit
}

func (s *server) quickFixes(params codeActionParams) []codeAction {
	actions := []codeAction{}
	p, d := s.projectOf(params.TextDocument.URI)
	if only := params.Context.Only; p == nil || len(only) > 0 && !slices.Contains(only, quickFix) {
		return actions
	}
	// The editor's copies of the diagnostics are not used: Neovim 0.7 sends their columns back in bytes.
	published := s.published[d.uri]
	diagnostics := published.Diagnostics
	if published.Version != d.version {
		if params.Context.TriggerKind == triggerAutomatic && len(params.Context.Diagnostics) == 0 {
			return actions // VS Code asks after each keystroke, and again when the diagnostics have come
		}
		found, _ := s.check(s.folders[folderPath(d)], s.open) // a failure is logged
		diagnostics = found[d.uri]
	}
	for _, about := range diagnostics {
		if about.Range.End.Line < params.Range.Start.Line || about.Range.Start.Line > params.Range.End.Line {
			continue
		}
		fixes := p.fixes(d, d.spanOf(about.Range), about.Message)
		for _, f := range fixes {
			actions = append(actions, codeAction{
				Title: f.title, Kind: quickFix, Diagnostics: []diagnostic{about}, IsPreferred: len(fixes) == 1,
				Edit: workspaceEdit{map[string][]textEdit{d.uri: f.edits}},
			})
		}
	}
	return actions
}

func advised(form *regexp.Regexp, message string) []string {
	if match := form.FindStringSubmatch(message); match != nil {
		return literals.FindAllString(match[1], -1)
	}
	return nil
}

func (p *project) fixes(d *document, at outline.Span, message string) []fix {
	var fixes []fix
	place := d.outline().At(at.Start)
	a := place.Attribute
	if a != nil && at.Start != a.Name.Start {
		a = nil // the error is about a part of its value
	}
	for _, written := range advised(spellings, message) {
		if place.Attribute != nil && a == nil {
			fixes = append(fixes, fix{"Change to " + written, []textEdit{{d.rangeOf(at), written}}})
		}
	}
	for _, written := range advised(nearNames, message) {
		name, err := strconv.Unquote(written)
		if err != nil {
			continue
		}
		var edits []textEdit
		if a != nil && p.roleOf(a.Parent) == groupBlock {
			edits = p.fixSetting(d, a, name, message)
		} else {
			edits = d.respell(d.outline().Tokens(at), a, name)
		}
		if len(edits) > 0 {
			fixes = append(fixes, fix{"Change to " + written, edits})
		}
	}
	return fixes
}

// fixSetting corrects the name of a setting, or else its value.
func (p *project) fixSetting(d *document, a *outline.Attribute, meant, message string) []textEdit {
	if strings.Contains(message, " setting "+pathIn(a.Parent, a.Name.Text).String()) { // as in "has no setting image.contrst"
		return p.renameSetting(d, a, splitPath(meant))
	}
	if plainValue.MatchString(d.slice(a.ValueSpan())) {
		return []textEdit{{d.rangeOf(a.ValueSpan()), schema.Text(meant).HCL()}}
	}
	return d.respell(a.Value, a, meant)
}

// respell changes the token that is most like a name. In a whole attribute's
// value only strings count, since a word there refers to something else.
func (d *document) respell(tokens []outline.Token, whole *outline.Attribute, name string) []textEdit {
	var best outline.Token
	distance := func(t outline.Token) int {
		return levenshtein.Distance(strings.ToLower(t.Name()), strings.ToLower(name), nil)
	}
	for _, t := range tokens {
		eligible := t.Kind == outline.String || t.Kind == outline.Word && (whole == nil || t == whole.Name)
		if eligible && t.Name() != name && schema.Nearest(t.Name(), []string{name}) != "" && (best.Kind == 0 || distance(t) <= distance(best)) {
			best = t
		}
	}
	switch best.Kind {
	case outline.String:
		return []textEdit{{d.rangeOf(best.Span), schema.Text(name).HCL()}}
	case outline.Word:
		return []textEdit{{d.rangeOf(best.Span), name}}
	}
	return nil
}

// renameSetting gives an attribute another path. For another group it renames
// the block, unless that holds settings that are right where they are: then the attribute moves out.
func (p *project) renameSetting(d *document, a *outline.Attribute, to settingPath) []textEdit {
	group, header := a.Parent, to.group
	if to.key != "" {
		header += fmt.Sprintf(" %q", to.key)
	}
	var edits []textEdit
	if a.Key() != to.name {
		edits = append(edits, textEdit{d.rangeOf(a.Name.Span), to.name})
	}
	switch {
	case to.name == "":
		return nil
	case pathIn(group, to.name) == to:
		return edits
	case !slices.ContainsFunc(group.Attributes, func(other *outline.Attribute) bool {
		return len(lookUp(p.modelsOf(group), pathIn(group, other.Key()).String())) > 0 && other != a
	}):
		written := group.Type.Span
		if len(group.Labels) > 0 {
			written.End = group.Labels[len(group.Labels)-1].End
		}
		return slices.Insert(edits, 0, textEdit{d.rangeOf(written), header})
	}
	indent := d.text[d.lineAt(group.Start).Start:group.Start]
	lines := outline.Span{Start: d.lineAt(a.Start).Start, End: d.lineAt(a.End).End + 1}
	moved := indent + header + " {\n" + d.text[lines.Start:a.Start] + to.name + d.text[a.Name.End:min(lines.End, len(d.text))] + indent + "}"
	end := d.lineAt(group.End).End
	return []textEdit{{d.rangeOf(lines), ""}, {d.rangeOf(outline.Span{Start: end, End: end}), strings.ReplaceAll("\n"+moved, "\n", d.lineEnd)}}
}
