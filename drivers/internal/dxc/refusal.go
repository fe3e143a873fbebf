package dxc

import (
	"errors"
	"fmt"
	"strings"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

// refusal is an error word from the camera, which has then ignored the command.
type refusal struct {
	command, word string
	// settings are those that the command was to change.
	settings []*schema.Setting
	adapter  bool
}

// refusalOf returns the camera's error word in err, or "".
func refusalOf(err error) string {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.word
	}
	return ""
}

func (*refusal) Unwrap() error { return driver.ErrRefused }

func (r *refusal) Error() string {
	var paths, hints []string
	for _, s := range r.settings {
		paths = append(paths, s.Path)
		hints = append(hints, r.hints(s)...)
	}
	if r.adapter && r.word != outOfRange {
		hints = append(hints, "Behind a CMA-D3, the white balance area and window are set by way of ATW, so they need white_balance.mode declared too. Its rear switches govern several outputs; connect to the camera's own REMOTE to change those.")
	}
	subject := r.command
	if len(paths) > 0 {
		subject = fmt.Sprintf("%s (%s)", strings.Join(paths, " and "), r.command)
	}
	return strings.Join(append([]string{fmt.Sprintf("the camera refused %s with %s: %s.", subject, r.word, r.reason())}, hints...), " ")
}

func (r *refusal) reason() string {
	switch r.word {
	case unknownCommand:
		return "it does not know the command; leave it out of the configuration"
	case outOfRange:
		return "the value is out of range in its present mode; declare the mode too, or choose another value"
	}
	return "its present mode does not allow that; declare the mode that it depends on too"
}

func (r *refusal) hints(s *schema.Setting) []string {
	if r.word == outOfRange {
		return []string{fmt.Sprintf("%s takes %s.", s.Path, s.Takes())}
	}
	if !isModeRefusal(r.word) {
		return nil
	}
	var hints, modes []string
	for _, note := range s.Notes() {
		if strings.Contains(note, " where ") {
			hints = append(hints, s.Path+": "+note)
		}
	}
	for _, mode := range s.Modes() {
		modes = append(modes, mode.Path)
	}
	if len(hints) == 0 && len(modes) > 0 {
		hints = append(hints, fmt.Sprintf("%s depends on %s.", s.Path, strings.Join(modes, " and ")))
	}
	return hints
}
