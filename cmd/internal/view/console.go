package view

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/term"
)

// Console is the program's two output streams. It is safe for concurrent use.
type Console struct {
	// NoColor turns colors off, as NO_COLOR does.
	NoColor  bool
	Out, Err *Stream

	// mu orders the writes to both streams, which may share a terminal.
	mu sync.Mutex
	// status is the progress line on Err, which any other output erases.
	status string
}

// Stream is standard output or standard error. Without a file it drops what it is given.
type Stream struct {
	console *Console
	file    *os.File
	// ansi says whether the file is a terminal that takes escape sequences.
	ansi func() bool
	used bool
	err  error
}

// NewConsole returns a Console of two files.
func NewConsole(stdout, stderr *os.File) *Console {
	c := &Console{NoColor: os.Getenv("NO_COLOR") != ""}
	c.Out, c.Err = c.stream(stdout), c.stream(stderr)
	return c
}

func (c *Console) stream(file *os.File) *Stream {
	return &Stream{console: c, file: file, ansi: sync.OnceValue(func() bool {
		return file != nil && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableANSI(file)
	})}
}

// Write writes p as it is. The stream remembers its first failure, for Lost.
func (s *Stream) Write(p []byte) (int, error) {
	if s.file == nil {
		return len(p), nil
	}
	s.console.mu.Lock()
	defer s.console.mu.Unlock()
	s.console.showStatus("")
	n, err := s.file.Write(p)
	s.used = true
	if s.err == nil {
		s.err = err
	}
	return n, err
}

// Color reports whether the stream gets colors.
func (s *Stream) Color() bool { return !s.console.NoColor && s.ansi() }

// Printf writes one line of text. Control characters in it are spelled out.
func (s *Stream) Printf(format string, args ...any) {
	s.print(Printable(fmt.Sprintf(format, args...)) + "\n")
}

func (s *Stream) print(text string) { _, _ = io.WriteString(s, text) }

// Prompt asks a question on Err and leaves the cursor after it.
func (c *Console) Prompt(question string) {
	c.Err.print("\n" + c.Err.Paint(Bold, Printable(question)) + " ")
}

func (s *Stream) errorText(text string) {
	s.print(s.Paint(Red, "Error:") + " " + indented(text, "") + "\n")
}

func (c *Console) outUsed() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.Out.used
}

// Lost returns the error that kept results from Out, such as a full disk.
func (c *Console) Lost() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.Out.err == nil || ReaderGone(c.Out.err) {
		return nil
	}
	return fmt.Errorf("the output is incomplete: %w", c.Out.err)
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
