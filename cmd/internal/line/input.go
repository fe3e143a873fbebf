package line

import (
	"context"
	"io"
	"os"

	"github.com/camform/camform/cmd/internal/dialogue"
)

// input sorts the lines of standard input into scans and answers. It reads only
// when it is asked to, and is not safe for concurrent use.
type input struct {
	lines *scanner
	// hasAnswers says that the line has prompts or adjustments. Otherwise "ok" is a serial number like any other.
	hasAnswers bool
	// terminal is set if the lines come from a person.
	terminal *os.File
	// waiting are scans that came while a prompt was open, and ended is why there will be no more.
	waiting []scan
	ended   error
}

func (in *input) read(ctx context.Context) (line scan, isAnswer bool, err error) {
	if in.ended == nil {
		line, in.ended = in.lines.next(ctx)
	}
	return line, in.hasAnswers && line.flaw == nil && dialogue.IsAnswer(line.serial), in.ended
}

// scan returns the next scan, and the answers that came before it. Those belong to the scan before.
func (in *input) scan(ctx context.Context) (next scan, answers []string, err error) {
	if len(in.waiting) > 0 && ctx.Err() == nil {
		next, in.waiting = in.waiting[0], in.waiting[1:]
		return next, nil, nil
	}
	for {
		next, isAnswer, err := in.read(ctx)
		if err != nil || !isAnswer {
			return next, answers, err
		}
		answers = append(answers, next.serial)
	}
}

func (in *input) isPerson() bool { return in.terminal != nil }

// dropEarlyAnswers comes before a prompt is shown. A person must see a prompt to
// answer it, or an "ok" that was entered twice would pass the next step too.
func (in *input) dropEarlyAnswers() {
	for in.isPerson() && in.ended == nil && (in.lines.in.Buffered() > 0 || hasTypedAhead(in.terminal)) {
		var line scan
		if line, in.ended = in.lines.read(); line.serial != "" && !dialogue.IsAnswer(line.serial) {
			in.waiting = append(in.waiting, line)
		}
	}
}

// answer returns the next answer for the latest scan. A script that has gone on to the
// next scan has no more. A person is told that the scan waits, since the prompt is still shown.
func (in *input) answer(ctx context.Context, say func(string)) (string, error) {
	for in.isPerson() || len(in.waiting) == 0 {
		line, isAnswer, err := in.read(ctx)
		if err != nil || isAnswer {
			return line.serial, err
		}
		if in.waiting = append(in.waiting, line); in.isPerson() {
			say(line.serial + ` is no answer, so it waits as the next scan. Answer "ok" or "fail".`)
		}
	}
	return "", io.EOF
}
