// Package view shows results as text or JSON, and progress and errors beside them.
package view

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/term"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// View is the program's two output streams. It is safe for concurrent use.
type View struct {
	// JSON keeps Out for one JSON document, and sends text for people to Err.
	JSON bool
	// NoColor turns colors off, as NO_COLOR does.
	NoColor  bool
	Out, Err *Stream

	// mu orders the writes to both streams, which may share a terminal.
	mu sync.Mutex
	// status is the progress line on Err, which any other output erases.
	status string
}

// Stream is standard output or standard error.
type Stream struct {
	view *View
	file *os.File
	// ansi says whether the file is a terminal that takes escape sequences.
	ansi func() bool
	used bool
	err  error
}

// New returns a View of two files.
func New(stdout, stderr *os.File) *View {
	v := &View{NoColor: os.Getenv("NO_COLOR") != ""}
	v.Out, v.Err = v.stream(stdout), v.stream(stderr)
	return v
}

func (v *View) stream(file *os.File) *Stream {
	return &Stream{view: v, file: file, ansi: sync.OnceValue(func() bool {
		return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableANSI(file)
	})}
}

// Write writes p as it is. The stream remembers its first failure, for Lost.
func (s *Stream) Write(p []byte) (int, error) {
	s.view.mu.Lock()
	defer s.view.mu.Unlock()
	s.view.showStatus("")
	n, err := s.file.Write(p)
	s.used = true
	if s.err == nil {
		s.err = err
	}
	return n, err
}

// Color reports whether the stream gets colors.
func (s *Stream) Color() bool { return !s.view.NoColor && s.ansi() }

// Printf writes one line of text. Control characters in it are spelled out.
func (s *Stream) Printf(format string, args ...any) {
	s.print(Printable(fmt.Sprintf(format, args...)) + "\n")
}

func (s *Stream) print(text string) { _, _ = io.WriteString(s, text) }

// Text returns the stream for results that people read.
func (v *View) Text() *Stream {
	if v.JSON {
		return v.Err
	}
	return v.Out
}

// Header starts every JSON document.
type Header struct {
	FormatVersion int `json:"format_version"`
}

// Versioned returns the Header of this version.
func Versioned() Header { return Header{engine.FormatVersion} }

// Document writes the command's JSON document, if JSON was asked for.
func (v *View) Document(document any) error {
	if !v.JSON {
		return nil
	}
	return v.encode(document, "  ")
}

// Line writes a JSON document on one line, for a reader that acts on it at once.
func (v *View) Line(document any) error { return v.encode(document, "") }

func (v *View) encode(document any, indent string) error {
	encoder := json.NewEncoder(v.Out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(document); !ReaderGone(err) {
		return err
	}
	return nil
}

// Result writes a command's document with JSON, and otherwise one line of text.
func (v *View) Result(document any, format string, args ...any) error {
	if !v.JSON {
		v.Out.Printf(format, args...)
	}
	return v.Document(document)
}

// Prompt asks a question on Err and leaves the cursor after it.
func (v *View) Prompt(question string) {
	v.Err.print("\n" + v.Err.Paint(Bold, Printable(question)) + " ")
}

// Error reports the error that ends a command. With JSON it is also the
// document, unless there has been one.
func (v *View) Error(err error) {
	document := struct {
		Header
		Error       string              `json:"error"`
		Diagnostics []config.Diagnostic `json:"diagnostics,omitempty"`
	}{Header: Versioned(), Error: err.Error()}
	invalid, ok := errors.AsType[*config.Error](err)
	if ok {
		document.Diagnostics = invalid.Diagnostics
	}
	if ok && invalid.Error() == document.Error {
		invalid.Render(v.Err, v.Err.Color())
	} else {
		v.errorText(err.Error())
	}
	v.mu.Lock()
	used := v.Out.used
	v.mu.Unlock()
	if v.JSON && !used {
		_ = v.Line(document) // the error is on Err in any case
	}
}

func (v *View) errorText(text string) {
	v.Err.print(v.Err.Paint(Red, "Error:") + " " + indented(text, "") + "\n")
}

// Lost returns the error that kept results from Out, such as a full disk.
func (v *View) Lost() error {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.Out.err == nil || ReaderGone(v.Out.err) {
		return nil
	}
	return fmt.Errorf("the output is incomplete: %w", v.Out.err)
}

// ReaderGone reports whether err only means that nobody reads the output any
// more: its pipe was closed, or its terminal hung up.
func ReaderGone(err error) bool {
	failed, ok := errors.AsType[*os.PathError](err)
	return ok && failed.Path == os.Stdout.Name() && (errors.Is(failed, syscall.EPIPE) || errors.Is(failed, errHungUp))
}

// indented makes each line of text printable, and indents all but the first.
func indented(text, indent string) string {
	lines := strings.Split(strings.ReplaceAll(strings.TrimSpace(text), "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n"+indent)
}
