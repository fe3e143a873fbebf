package config

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema"
)

const (
	maxRendered  = 100
	maxLineShown = 160
	// maxComparisons stops the suggestions where errors and options are both many.
	maxComparisons = 50_000
	maxDetail      = 1200
)

// Error is all that is wrong with a configuration.
type Error struct {
	Diagnostics []Diagnostic `json:"diagnostics"`
}

// Diagnostic is one error. File is empty, and Line zero, where it has no place.
type Diagnostic struct {
	Summary string `json:"summary"`
	Detail  string `json:"detail"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`

	block, source string
}

// Error returns what Render prints without color.
func (e *Error) Error() string {
	var text strings.Builder
	e.Render(&text, false)
	return strings.TrimSpace(text.String())
}

// Render prints the errors with their source lines, up to a hundred.
func (e *Error) Render(w io.Writer, color bool) {
	red, bold, plain := "", "", ""
	if color {
		red, bold, plain = "\x1b[1;31m", "\x1b[0;1m", "\x1b[0m"
	}
	var paragraphs []string
	for _, d := range e.Diagnostics[:min(len(e.Diagnostics), maxRendered)] {
		paragraphs = append(paragraphs, red+"Error: "+bold+printable(d.Summary)+plain, d.place(), printable(d.Detail))
	}
	if more := len(e.Diagnostics) - maxRendered; more > 0 {
		paragraphs = append(paragraphs, fmt.Sprintf("At least %d more errors are not shown.", more))
	}
	paragraphs = slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" })
	_, _ = io.WriteString(w, strings.Join(paragraphs, "\n\n")+"\n")
}

func (d Diagnostic) place() string {
	var parts []string
	if d.Line > 0 {
		parts = append(parts, fmt.Sprintf("on %s line %d", d.File, d.Line))
	}
	if d.block != "" {
		parts = append(parts, "in "+d.block)
	}
	if len(parts) == 0 {
		return ""
	}
	place := "  " + printable(strings.Join(parts, ", ")) + ":"
	if d.source != "" {
		place += fmt.Sprintf("\n  %d: %s", d.Line, printable(d.source))
	}
	return place
}

// printable keeps a file's control characters away from the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

func clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "..."
}

// report gathers errors, each of them once.
type report struct {
	files    []*syntax.File
	findings []*finding
	seen     map[findingKey]*finding
	// instance is the for_each camera being evaluated, or "".
	instance string
}

type findingKey struct {
	at              hcl.Range
	summary, detail string
}

type finding struct {
	findingKey
	instance, latest string
	others           int // instances with the same error
}

func (r *report) failed() bool { return len(r.findings) > 0 }
func (r *report) full() bool   { return len(r.findings) >= syntax.MaxErrors }

func (r *report) errorf(at hcl.Range, summary, detail string, args ...any) {
	r.add(syntax.Errorf(at, summary, detail, args...))
}

func (r *report) add(diags ...*hcl.Diagnostic) {
	for _, d := range diags {
		// go-cty reports a panic with its stack.
		detail, _, _ := strings.Cut(d.Detail, "\ngoroutine ")
		detail = strings.Replace(detail, "panic in function implementation: ", "", 1)
		key := findingKey{summary: clip(d.Summary, maxLineShown), detail: clip(detail, maxDetail)}
		if d.Subject != nil {
			key.at = *d.Subject
		}
		if f := r.seen[key]; f != nil && f.latest != r.instance {
			f.latest = r.instance
			f.others++
		} else if f == nil && !r.full() {
			if r.seen == nil {
				r.seen = map[findingKey]*finding{}
			}
			r.seen[key] = &finding{findingKey: key, instance: r.instance, latest: r.instance}
			r.findings = append(r.findings, r.seen[key])
		}
	}
}

// err returns the errors in the order of the files, or nil.
func (r *report) err() error {
	if !r.failed() {
		return nil
	}
	slices.SortStableFunc(r.findings, func(a, b *finding) int {
		return cmp.Or(cmp.Compare(a.at.Filename, b.at.Filename), a.at.Start.Byte-b.at.Start.Byte)
	})
	e := &Error{}
	for _, f := range r.findings {
		e.Diagnostics = append(e.Diagnostics, r.diagnostic(f))
	}
	return e
}

func (r *report) diagnostic(f *finding) Diagnostic {
	d := Diagnostic{Summary: f.summary, Detail: f.detail, File: f.at.Filename, Line: f.at.Start.Line, Column: f.at.Start.Column}
	if i := slices.IndexFunc(r.files, func(file *syntax.File) bool { return file.Name == d.File }); i >= 0 {
		d.source, d.block = excerpt(r.files[i].Text, f.at.Start.Byte), enclosing(r.files[i], f.at.Start.Byte)
	}
	switch {
	case f.instance == "" || !strings.HasPrefix(d.block, "camera"):
	case f.others == 0:
		d.Detail += fmt.Sprintf(" This concerns %s.", f.instance)
	default:
		d.Detail += fmt.Sprintf(" This concerns %s and %d more.", f.instance, f.others)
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

// suggest returns a sentence that names the nearest option, or else fallback.
func (r *report) suggest(name string, options []string, fallback string) string {
	if len(options)*len(r.findings) > maxComparisons {
		return fallback
	}
	if near := schema.Nearest(clip(name, maxName), options); near != "" {
		return fmt.Sprintf("Did you mean %q?", near)
	}
	return fallback
}

// oneOf returns a sentence that lists the first options.
func oneOf(options []string) string {
	if len(options) == 0 {
		return "None is declared."
	}
	return "The choices are " + clip(strings.Join(options[:min(len(options), maxLineShown)], ", "), maxLineShown) + "."
}

// sentence turns a Go error into a diagnostic's detail.
func sentence(err error) string {
	text := err.Error()
	first, width := utf8.DecodeRuneInString(text)
	if text = string(unicode.ToUpper(first)) + text[width:]; strings.HasSuffix(text, "?") || strings.HasSuffix(text, ".") {
		return text
	}
	return text + "."
}

func place(at hcl.Range) string { return fmt.Sprintf("%s line %d", at.Filename, at.Start.Line) }
