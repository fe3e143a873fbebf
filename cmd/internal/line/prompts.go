package line

import (
	"context"
	"io"
	"slices"
	"sync"

	"github.com/camform/camform/cmd/internal/dialogue"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
)

// dialogues counts a camera's steps that talk to the operator.
func dialogues(camera config.Camera) (n int) {
	for _, step := range camera.Steps {
		if step.Run == "" || camera.Model.Setting(step.Run).IsAdjustment() {
			n++
		}
	}
	return n
}

// turn is one unit's place in the queue for the operator's attention.
type turn struct {
	// left counts the dialogues to come, and over is closed after the last.
	left int
	over chan struct{}
	end  func()
}

func newTurn(camera config.Camera) *turn {
	t := &turn{left: dialogues(camera), over: make(chan struct{})}
	if t.end = sync.OnceFunc(func() { close(t.over) }); t.left == 0 {
		t.end()
	}
	return t
}

// Ask is for engine.Options.Ask. The cameras of a fixture have their prompts in
// the order of their scans, so that a script knows which one it is answering.
func (s *Station) Ask(ctx context.Context, stage engine.Stage) error {
	i := slices.IndexFunc(s.load, func(a *attempt) bool { return a.camera.Name == stage.Camera })
	for _, earlier := range s.load[:i] {
		<-earlier.turn.over // an interruption ends those too
	}
	a := s.load[i]
	s.input.dropEarlyAnswers()
	say, end := s.display.converse()
	var err error
	if s.Tune != nil && s.input.isPerson() && len(stage.Settings) > 0 {
		err = s.Tune(ctx, stage)
	} else {
		err = dialogue.Player{Next: s.answersOf(a, say), Say: say, Forgiving: s.input.isPerson()}.Play(ctx, stage)
	}
	if end(); err == nil && stage.Number == stage.Of {
		if a.turn.left--; a.turn.left == 0 {
			a.turn.end()
		}
	}
	return err
}

// answersOf gives a unit the answers that a script wrote behind its own scan. One
// that has none there takes them from behind the load's last scan.
func (s *Station) answersOf(a *attempt, say func(string)) func(context.Context) (string, error) {
	if a.answers == nil {
		return func(ctx context.Context) (string, error) { return s.input.answer(ctx, say) }
	}
	return func(context.Context) (string, error) {
		if len(a.answers) == 0 {
			return "", io.EOF
		}
		next := a.answers[0]
		a.answers = a.answers[1:]
		return next, nil
	}
}
