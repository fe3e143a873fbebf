package line

import (
	"context"
	"io"

	"github.com/camform/camform/cmd/internal/dialogue"
)

// input sorts the lines of standard input into scans and answers. It reads only
// when it is asked to, and is not safe for concurrent use.
type input struct {
	lines *scanner
	// hasAnswers says that the line has prompts or adjustments. Otherwise "ok" is a serial number like any other.
	hasAnswers bool
	// person says that the lines come from a terminal.
	person bool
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

// answer returns the next answer for the latest scan. A script that has gone on to
// the next scan has no more. A person's early scan only waits, since the prompt is still shown.
func (in *input) answer(ctx context.Context) (string, error) {
	for in.person || len(in.waiting) == 0 {
		line, isAnswer, err := in.read(ctx)
		if err != nil || isAnswer {
			return line.serial, err
		}
		in.waiting = append(in.waiting, line)
	}
	return "", io.EOF
}
