package config

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/config/internal/syntax"
)

// report gathers errors and warnings, each of them once.
type report struct {
	files              []*syntax.File
	findings, warnings []*finding
	seen               map[findingKey]*finding
	// instance is the for_each camera being evaluated, or nil.
	instance *draft
	// describeRow names the row of a table that an instance is made from, or returns "".
	describeRow func(*draft) string
	missing     *MissingRowError
	// unset holds the places of the errors that say that a variable has no value.
	unset []hcl.Range
}

type findingKey struct {
	severity        Severity
	at              hcl.Range
	summary, detail string
}

type finding struct {
	findingKey
	instance, latest *draft
	others           int // instances with the same error
}

func (r *report) failed() bool { return len(r.findings) > 0 }
func (r *report) full() bool   { return len(r.findings) >= syntax.MaxErrors }

func (r *report) errorf(at hcl.Range, summary, detail string, args ...any) {
	r.add(syntax.Errorf(at, summary, detail, args...))
}

func (r *report) warnf(at hcl.Range, summary, detail string, args ...any) {
	r.note(&r.warnings, findingKey{SeverityWarning, at, summary, fmt.Sprintf(detail, args...)})
}

func (r *report) add(diags ...*hcl.Diagnostic) {
	for _, d := range diags {
		// go-cty reports a panic with its stack.
		detail, _, _ := strings.Cut(d.Detail, "\ngoroutine ")
		key := findingKey{severity: SeverityError, summary: d.Summary, detail: strings.Replace(detail, "panic in function implementation: ", "", 1)}
		if d.Subject != nil {
			key.at = *d.Subject
		}
		r.note(&r.findings, key)
	}
}

func (r *report) note(list *[]*finding, key findingKey) {
	key.summary, key.detail = clip(key.summary, maxLineShown), clip(key.detail, maxDetail)
	if f := r.seen[key]; f != nil && f.latest != r.instance {
		f.latest = r.instance
		f.others++
	} else if f == nil && len(*list) < syntax.MaxErrors {
		if r.seen == nil {
			r.seen = map[findingKey]*finding{}
		}
		r.seen[key] = &finding{findingKey: key, instance: r.instance, latest: r.instance}
		*list = append(*list, r.seen[key])
	}
}

// err returns the errors, or nil.
func (r *report) err() error {
	if !r.failed() {
		return nil
	}
	return &Error{Diagnostics: r.diagnostics(r.findings), Warnings: r.diagnostics(r.warnings), missing: r.missing}
}

// diagnostics returns findings in the order of the files.
func (r *report) diagnostics(findings []*finding) []Diagnostic {
	slices.SortStableFunc(findings, func(a, b *finding) int {
		return cmp.Or(cmp.Compare(a.at.Filename, b.at.Filename), a.at.Start.Byte-b.at.Start.Byte)
	})
	var all []Diagnostic
	for _, f := range findings {
		all = append(all, r.diagnostic(f))
	}
	return all
}

func (r *report) diagnostic(f *finding) Diagnostic {
	d := Diagnostic{
		Severity: f.severity, Summary: f.summary, Detail: f.detail, Range: f.at, File: f.at.Filename,
		Line: f.at.Start.Line, Column: f.at.Start.Column, EndLine: f.at.End.Line, EndColumn: f.at.End.Column,
		unsetVariable: slices.Contains(r.unset, f.at),
	}
	if i := slices.IndexFunc(r.files, func(file *syntax.File) bool { return file.Name == d.File }); i >= 0 {
		d.source, d.block = excerpt(r.files[i].Text, f.at.Start.Byte), enclosing(r.files[i], f.at.Start.Byte)
	}
	switch {
	case f.instance == nil || !strings.HasPrefix(d.block, "camera"):
	case f.others == 0:
		d.Detail += fmt.Sprintf(" This concerns %s.%s", f.instance.Name, see(r.describeRow(f.instance)))
	default:
		d.Detail += fmt.Sprintf(" This concerns %s and %d more.%s", f.instance.Name, f.others, see(r.describeRow(f.instance)))
	}
	return d
}

// excerpt returns the line at an offset, or that part of a long one.
func excerpt(text []byte, offset int) string {
	offset = min(offset, len(text))
	start := max(0, offset-maxLineShown/2)
	prefix := ""
	if i := bytes.LastIndexByte(text[start:offset], '\n'); i >= 0 {
		start += i + 1
	} else if start > 0 && text[start-1] != '\n' {
		prefix = "..."
	}
	line, _, _ := bytes.Cut(text[start:min(len(text), start+maxLineShown+1)], []byte{'\n'})
	return prefix + clip(string(line), maxLineShown)
}

func enclosing(file *syntax.File, offset int) string {
	for _, block := range file.Blocks {
		if block.Range().ContainsOffset(offset) {
			if len(block.Labels) == 0 {
				return clip(block.Type, maxName)
			}
			return fmt.Sprintf("%s %q", clip(block.Type, maxName), clip(block.Labels[0], maxName))
		}
	}
	return ""
}
