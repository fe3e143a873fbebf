package lsp

import (
	"strings"

	"github.com/camform/camform/engine/config"
)

// format returns the edits of camform fmt, line by line, so that line ends and
// the cursor stay. A file with a syntax error gets none: the error is already shown.
func (s *server) format(params documentParams) []textEdit {
	edits := []textEdit{}
	d := s.open[bufferPath(params.TextDocument.URI)]
	if d == nil || folderPath(d) == "" {
		return edits
	}
	_, formatted, err := config.Overlay{d.path: []byte(d.text)}.Format(d.path)
	lines := strings.Split(string(formatted), "\n")
	if err != nil || len(lines) != len(d.lines()) {
		return edits
	}
	for i, start := range d.lines() {
		if at := d.lineAt(start); d.slice(at) != lines[i] {
			edits = append(edits, textEdit{d.rangeOf(at), lines[i]})
		}
	}
	return edits
}
