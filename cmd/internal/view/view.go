// Package view shows results as text or JSON, and progress and errors beside them.
package view

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// View is the form of a command's output: text for people, or JSON for programs.
type View interface {
	// Show presents the command's result.
	Show(Result) error
	// Emit presents one of several results, for a reader that acts on it at once.
	Emit(Result) error
	// Story takes text that leads up to the result. In JSON the result says it all, so that drops it.
	Story() *Stream
	// Dialogue takes text that a person must see in either form.
	Dialogue() *Stream
	// Error reports the error that ends a command.
	Error(error)
}

// Result is something that a command has to say. Its JSON form is its encoding
// by package json, unless it is a jsonWriter.
type Result interface {
	// Print shows it as text.
	Print(*Stream) error
}

// jsonWriter is a Result that is too large to hold, and so writes its own JSON.
type jsonWriter interface{ WriteJSON(io.Writer) error }

// Text returns the text form.
func Text(c *Console) View { return textView{c} }

// JSON returns the JSON form, which keeps standard output for documents.
func JSON(c *Console) View { return jsonView{c} }

type textView struct{ *Console }

func (v textView) Show(r Result) error { return r.Print(v.Out) }
func (v textView) Emit(r Result) error { return r.Print(v.Out) }
func (v textView) Story() *Stream      { return v.Out }
func (v textView) Dialogue() *Stream   { return v.Out }

func (v textView) Error(err error) {
	if invalid, ok := errors.AsType[*config.Error](err); ok && invalid.Error() == err.Error() {
		invalid.Render(v.Err, v.Err.Color())
	} else {
		v.Err.errorText(err.Error())
	}
}

type jsonView struct{ *Console }

func (v jsonView) Emit(r Result) error { return v.encode(r, "") }
func (v jsonView) Story() *Stream      { return v.stream(nil) }
func (v jsonView) Dialogue() *Stream   { return v.Err }

func (v jsonView) Show(r Result) error {
	if large, ok := r.(jsonWriter); ok {
		return large.WriteJSON(v.Out)
	}
	if err := v.encode(r, "  "); !ReaderGone(err) {
		return err
	}
	return nil
}

func (v jsonView) encode(r Result, indent string) error {
	encoder := json.NewEncoder(v.Out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	return encoder.Encode(r)
}

// Error also makes the error the command's document, unless there has been one.
func (v jsonView) Error(err error) {
	textView(v).Error(err)
	document := struct {
		Header
		Error       string              `json:"error"`
		Diagnostics []config.Diagnostic `json:"diagnostics,omitempty"`
	}{Header: Versioned(), Error: err.Error()}
	if invalid, ok := errors.AsType[*config.Error](err); ok {
		document.Diagnostics = invalid.Diagnostics
	}
	if !v.outUsed() {
		_ = v.Emit(document) // the error is on standard error in any case
	}
}

// Header starts every JSON document. Embedding it makes a Result, whose text is
// the line that was given to Saying, or nothing.
type Header struct {
	FormatVersion int `json:"format_version"`
	text          string
}

// Versioned returns a Header without text.
func Versioned() Header { return Header{FormatVersion: engine.FormatVersion} }

// Saying returns the Header of a result whose text is one line.
func Saying(format string, args ...any) Header {
	return Header{engine.FormatVersion, fmt.Sprintf(format, args...)}
}

// Print implements Result.
func (h Header) Print(s *Stream) error {
	if h.text != "" {
		s.Printf("%s", h.text)
	}
	return nil
}

// withText is a document whose text form is a function. It is embedded like a Header.
type withText struct {
	Header
	print func(*Stream)
}

func printing(show func(*Stream)) withText { return withText{Versioned(), show} }

func (w withText) Print(s *Stream) error {
	w.print(s)
	return nil
}

// InOneLine shortens the errors of a configuration, by leaving out their source lines.
func InOneLine(err error) error {
	invalid, ok := errors.AsType[*config.Error](err)
	if !ok {
		return err
	}
	var reasons []string
	for _, d := range invalid.Diagnostics {
		if d.Line > 0 {
			d.Summary += fmt.Sprintf(" (%s line %d)", d.File, d.Line)
		}
		reasons = append(reasons, d.Summary+". "+d.Detail)
	}
	return errors.New(strings.Join(reasons, " "))
}
