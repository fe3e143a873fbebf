package config

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"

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
	// Warnings are those that were found beside the errors.
	Warnings []Diagnostic `json:"-"`

	missing *MissingRowError
}

// Unwrap returns the first *MissingRowError among the errors, or nil.
func (e *Error) Unwrap() error {
	if e.missing == nil {
		return nil
	}
	return e.missing
}

// Severity tells an error from a warning.
type Severity string

// The severities.
const (
	SeverityError   Severity = "error"
	SeverityWarning Severity = "warning"
)

// Diagnostic is one error or warning. File is empty, and Line zero, where it has no place.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Summary  string   `json:"summary"`
	Detail   string   `json:"detail"`
	File     string   `json:"file,omitempty"`
	Line     int      `json:"line,omitempty"`
	Column   int      `json:"column,omitempty"`
	// EndLine and EndColumn are just past its last character.
	EndLine   int `json:"end_line,omitempty"`
	EndColumn int `json:"end_column,omitempty"`
	// Range is the same place. Its bytes count in the text that textfile.Read returns.
	Range hcl.Range `json:"-"`

	block, source string
	unsetVariable bool
}

// Error returns what Render prints without color.
func (e *Error) Error() string {
	var text strings.Builder
	e.Render(&text, false)
	return strings.TrimSpace(text.String())
}

// Render prints the errors with their source lines, up to a hundred.
func (e *Error) Render(w io.Writer, color bool) {
	var paragraphs []string
	for _, d := range e.Diagnostics[:min(len(e.Diagnostics), maxRendered)] {
		paragraphs = append(paragraphs, d.Text(color))
	}
	if more := len(e.Diagnostics) - maxRendered; more > 0 {
		paragraphs = append(paragraphs, fmt.Sprintf("At least %d more errors are not shown.", more))
	}
	_, _ = io.WriteString(w, strings.Join(paragraphs, "\n\n")+"\n")
}

// Text returns the diagnostic in paragraphs, with its source line.
func (d Diagnostic) Text(color bool) string {
	title, tint := "Error: ", "\x1b[1;31m"
	if d.Severity == SeverityWarning {
		title, tint = "Warning: ", "\x1b[1;33m"
	}
	heading := title + printable(d.Summary)
	if color {
		heading = tint + title + "\x1b[0;1m" + printable(d.Summary) + "\x1b[0m"
	}
	return strings.Join(slices.DeleteFunc([]string{heading, d.place(), printable(d.Detail)}, func(p string) bool { return p == "" }), "\n\n")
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
