package view

import (
	"cmp"

	"golang.org/x/term"
)

// IsTerminal reports whether a person is watching the stream.
func (s *Stream) IsTerminal() bool { return s.file != nil && term.IsTerminal(int(s.file.Fd())) }

// Screen returns the size of the stream's terminal, if it can be drawn on. One that has no size is taken for 80x24.
func (s *Stream) Screen() (width, height int, ok bool) {
	if !s.ansi() {
		return 0, 0, false
	}
	width, height, _ = term.GetSize(int(s.file.Fd()))
	return cmp.Or(width, 80), cmp.Or(height, 24), true
}
