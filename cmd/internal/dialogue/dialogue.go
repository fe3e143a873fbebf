// Package dialogue plays a prompt, or a stage of an adjustment, from lines of
// text. That lets a script beside an instrument stand in for the operator.
package dialogue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

const (
	answerOK   = "ok"
	answerFail = "fail"
)

var assignment = regexp.MustCompile(`(?is)^([a-z][a-z0-9_]*(?:\[[^\]]*\])?\.[a-z][a-z0-9_]*)\s*=\s*(.*)$`)

// tidy drops white space, and the byte-order mark that PowerShell puts before its first line.
func tidy(line string) string { return strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF")) }

// IsAnswer reports whether a line is "ok", "fail" or SETTING=VALUE, and so not a scan.
func IsAnswer(line string) bool {
	line = tidy(line)
	return strings.EqualFold(line, answerOK) || strings.EqualFold(line, answerFail) || assignment.MatchString(line)
}

// ParseAssignment reads SETTING=VALUE. The value may be in double quotes, as in a configuration.
func ParseAssignment(text string) (path string, value schema.Value, ok bool) {
	m := assignment.FindStringSubmatch(tidy(text))
	if m == nil {
		return "", schema.Value{}, false
	}
	return strings.ToLower(strings.ReplaceAll(m[1], `"`, "")), ParseValue(m[2]), true
}

// ParseValue reads a value as a person types it. Every setting takes its values as text too.
func ParseValue(text string) schema.Value {
	if unquoted, err := strconv.Unquote(text); err == nil && strings.HasPrefix(text, `"`) {
		text = unquoted
	}
	return schema.Text(text)
}

// Player answers stages from lines of text.
type Player struct {
	// Next returns the next line, or io.EOF at the end of the input.
	Next func(ctx context.Context) (string, error)
	// Say shows a line of text. It may be nil.
	Say func(text string)
	// Forgiving suits a person at a keyboard, who is told of a bad line and may try again.
	// A script cannot see that, and its next "ok" would accept a value that it never
	// meant. So by default a bad line gives the stage up.
	Forgiving bool
}

// Play says what a stage asks for, and follows the lines until "ok", "fail" or
// the end of the input. It suits engine.Options.Ask.
func (p Player) Play(ctx context.Context, stage engine.Stage) error {
	if err := p.introduce(ctx, stage); err != nil {
		return err
	}
	for {
		line, err := p.Next(ctx)
		switch line = tidy(line); {
		case errors.Is(err, io.EOF):
			return fmt.Errorf(`%w: the input ended before an "ok"`, engine.ErrGaveUp)
		case err != nil:
			return err
		case strings.EqualFold(line, answerOK):
			return nil
		case strings.EqualFold(line, answerFail):
			return engine.ErrGaveUp
		case line == "":
			continue
		}
		if err := p.follow(ctx, stage, line); err != nil && !p.Forgiving {
			return err
		} else if err != nil {
			p.say("%v", err)
		}
	}
}

func (p Player) say(format string, args ...any) {
	if p.Say != nil {
		p.Say(fmt.Sprintf(format, args...))
	}
}

func (p Player) introduce(ctx context.Context, stage engine.Stage) error {
	p.say("%s: %s", Heading(stage), stage.Text)
	for _, s := range stage.Settings {
		if err := p.showValue(ctx, stage, s.Path); err != nil {
			return err
		}
	}
	p.say("%s", expected(stage))
	return nil
}

// Heading names a stage and its camera.
func Heading(stage engine.Stage) string {
	heading := fmt.Sprintf("Camera %q, %s", stage.Camera, stage.Name)
	if strings.Contains(stage.Camera, `"`) { // such as nest["top"]
		heading = fmt.Sprintf("Camera %s, %s", stage.Camera, stage.Name)
	}
	if stage.Of > 1 {
		heading += fmt.Sprintf(", stage %d of %d", stage.Number, stage.Of)
	}
	return heading
}

func expected(stage engine.Stage) string {
	if len(stage.Settings) == 0 {
		return `Answer "ok" to go on, or "fail" to give up.`
	}
	return `Answer SETTING=VALUE to try a value, "ok" to go on, or "fail" to give up.`
}

func (p Player) showValue(ctx context.Context, stage engine.Stage, path string) error {
	state, err := stage.Get(ctx, path)
	if err == nil {
		p.say("  %s = %s", state.Setting, state.Live.HCL())
	}
	return err
}

func (p Player) follow(ctx context.Context, stage engine.Stage, line string) error {
	path, value, ok := ParseAssignment(line)
	if !ok || len(stage.Settings) == 0 {
		return fmt.Errorf("%q is no answer to this stage. %s", line, expected(stage))
	}
	if err := stage.Set(ctx, path, value); err != nil {
		return err
	}
	return p.showValue(ctx, stage, path)
}
