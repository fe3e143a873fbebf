package lsp

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/camform/camform/cmd/internal/lsp/outline"
)

const byteOrderMark = "\uFEFF"

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// document is one state of a file. It never changes, so both goroutines may use it.
type document struct {
	uri, path string
	// version is the editor's, or nil for a file on disk.
	version *int
	// text has LF line ends, which changes no position of the protocol.
	text string
	// lineEnd is the one that the editor uses.
	lineEnd string
	lines   func() []int // the offset of each line
	outline func() *outline.File
}

func newDocument(uri, path string, version *int, text string) *document {
	lineEnd := "\n"
	if strings.Contains(text, "\r") {
		lineEnd, text = "\r\n", lineEnds.Replace(text)
	}
	return &document{
		uri: uri, path: path, version: version, text: text, lineEnd: lineEnd,
		outline: sync.OnceValue(func() *outline.File { return outline.Parse(text) }),
		lines: sync.OnceValue(func() []int {
			starts := []int{0}
			for line := range strings.Lines(text) {
				if strings.HasSuffix(line, "\n") {
					starts = append(starts, starts[len(starts)-1]+len(line))
				}
			}
			return starts
		}),
	}
}

// changed returns the document after one change.
func (d *document) changed(change contentChange, version int) *document {
	if change.Range == nil {
		return newDocument(d.uri, d.path, &version, change.Text)
	}
	at := d.spanOf(*change.Range)
	changed := newDocument(d.uri, d.path, &version, d.text[:at.Start]+change.Text+d.text[at.End:])
	changed.lineEnd = d.lineEnd
	return changed
}

func (d *document) slice(at outline.Span) string { return d.text[at.Start:at.End] }

// offsetOf takes a position past the end of its line, or of the text, to be at that end.
func (d *document) offsetOf(p position) int {
	if p.Line >= len(d.lines()) {
		return len(d.text)
	}
	start, units := d.lines()[max(p.Line, 0)], 0
	for i, r := range d.text[start:] {
		if units += utf16.RuneLen(r); units > p.Character || r == '\n' {
			return start + i
		}
	}
	return len(d.text)
}

func (d *document) positionOf(offset int) position {
	offset = min(offset, len(d.text))
	next, _ := slices.BinarySearch(d.lines(), offset+1)
	p := position{Line: next - 1}
	for _, r := range d.text[d.lines()[p.Line]:offset] {
		p.Character += utf16.RuneLen(r)
	}
	return p
}

func (d *document) spanOf(r textRange) outline.Span {
	start := d.offsetOf(r.Start)
	return outline.Span{Start: start, End: max(start, d.offsetOf(r.End))}
}

func (d *document) rangeOf(at outline.Span) textRange {
	return textRange{d.positionOf(at.Start), d.positionOf(at.End)}
}

func (d *document) locationOf(at outline.Span) location { return location{d.uri, d.rangeOf(at)} }

// lineAt returns the line that holds an offset, without its line end.
func (d *document) lineAt(offset int) outline.Span {
	rest, _, _ := strings.Cut(d.text[offset:], "\n")
	return outline.Span{Start: strings.LastIndexByte(d.text[:offset], '\n') + 1, End: offset + len(rest)}
}

// withMarks converts an offset of package config, which drops byte-order marks as it reads.
func (d *document) withMarks(offset int) int {
	for passed := 0; ; {
		i := strings.Index(d.text[passed:], byteOrderMark)
		if i < 0 || passed+i > offset {
			return min(offset, len(d.text))
		}
		passed, offset = passed+i+len(byteOrderMark), offset+len(byteOrderMark)
	}
}
