package tune

// This file turns steps and typed text into the next value of a setting.

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/camform/camform/cmd/internal/dialogue"
	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

// stepKeys gives the direction of each key that steps. A size of 2 is a large step.
var stepKeys = map[string]int{
	"left": -1, "right": 1, "shift+left": -2, "shift+right": 2, "ctrl+left": -2, "ctrl+right": 2, "<": -2, ">": 2,
}

func startsNumber(text string) bool { return strings.ContainsAny(text[:1], "0123456789-") }

// stepsOf returns the values that a setting goes through, and the place of its value among them, or -1.
func (p *stepper) stepsOf(s *schema.Setting, values keep.Values) (steps []schema.Pattern, at int) {
	key := stepsKey{setting: s}
	for _, mode := range s.Modes() {
		key.modes += values[mode].HCL() + " "
	}
	steps, cached := p.steps[key]
	if !cached {
		steps = s.Steps(values.State)
		p.steps[key] = steps
	}
	now, err := s.Encode(values[s], values.State)
	if err != nil || values[s].IsZero() {
		return steps, -1
	}
	return steps, slices.IndexFunc(steps, func(step schema.Pattern) bool { return slices.Equal(step, now) })
}

// changeable returns the selected setting if it can be changed now, and else says why not.
// If it is still being read, wait is true.
func (p *stepper) changeable() (s *schema.Setting, wait bool) {
	switch s = p.selected(); {
	case s == nil:
	case s.Run != nil:
		p.say(view.Yellow, "%s is an action. Enter runs it.", s.Path)
	case s.Access == schema.Link:
		p.say(view.Yellow, "%s changes the connection itself, so it is not tuned. Declare it, and apply.", s.Path)
	case len(p.board.unread(s)) > 0:
		return nil, p.lost == nil
	case !s.Exists(p.values().State):
		p.say(view.Yellow, "%s", s.NoEffect(p.values().State))
	case moves(s, p.values()):
		p.say(view.Yellow, "The camera moves %s by itself in this mode. It goes by %s.", s.Path, names(s.Modes()))
	default:
		return s, false
	}
	return nil, false
}

// step moves the selected value. One that is unknown starts from the factory's, or else from the middle.
func (p *stepper) step(size int) (handled bool) {
	s, wait := p.changeable()
	if s == nil {
		return !wait
	}
	values := p.values()
	steps, at := p.stepsOf(s, values)
	if size%2 == 0 {
		size = size / 2 * max(2, (len(steps)+1)/16)
	}
	to := max(0, min(at+size, len(steps)-1))
	switch {
	case len(steps) == 0:
		p.say(view.Yellow, "%s is a text. Enter lets you type it.", s.Path)
		return true
	case at < 0 && s.Default != nil && s.Legal(s.Default, values.State):
		p.choose(s, s.Decode(s.Default, values.State))
		return true
	case at < 0:
		to = (len(steps) - 1) / 2
	}
	// A value that is only assumed is sent even at the end of its range.
	if to != at || p.board.live[s].IsZero() {
		p.choose(s, s.Decode(steps[to], values.State))
	}
	return true
}

func (p *stepper) choose(s *schema.Setting, value schema.Value) {
	p.forget(s)
	p.pending[s], p.order = value, append(p.order, s)
}

// typed takes a value as the person has typed it, and reports whether it is legal.
func (p *stepper) typed(s *schema.Setting, text string) bool {
	if !s.IsText() {
		text = strings.TrimSpace(text)
	}
	state := p.values().State
	pattern, err := s.Encode(dialogue.ParseValue(text), state)
	if err != nil {
		p.say(view.Red, "Error: %v", err)
		return false
	}
	p.choose(s, s.Decode(pattern, state))
	return true
}

// maxEntry is more than any value needs.
const maxEntry = 200

// insert adds typed or pasted text to the entry, if there is one.
func (p *stepper) insert(text string) {
	if text = view.Printable(strings.Trim(text, "\r\n")); p.entry != nil && len(p.entry.text)+len(text) <= maxEntry {
		p.entry.text += text
	}
}

// edit handles a key that changes the entry's text.
func (p *stepper) edit(key tea.KeyPressMsg) {
	switch letters := []rune(p.entry.text); key.String() {
	case "backspace", "ctrl+h":
		p.entry.text = string(letters[:max(0, len(letters)-1)])
	case "ctrl+u":
		p.entry.text = ""
	default:
		p.insert(key.Text)
	}
}
