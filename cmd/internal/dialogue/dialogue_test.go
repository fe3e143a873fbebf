package dialogue

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/camform/camform/engine"
	"github.com/camform/camform/schema"
)

// play answers a stage that adjusts gain.min, and returns the values that were set.
func play(t *testing.T, input string, forgiving bool) (string, error) {
	m, err := schema.Builtin("ss-11rm")
	if err != nil {
		t.Fatal(err)
	}
	var set []string
	s := m.Setting("gain.min")
	stage := engine.Stage{
		Settings: []*schema.Setting{s},
		Get:      func(context.Context, string) (engine.SettingState, error) { return engine.SettingState{}, nil },
		Set: func(_ context.Context, path string, value schema.Value) error {
			_, err := s.Encode(value, nil)
			if err == nil {
				set = append(set, path+"="+value.String())
			}
			return err
		},
	}
	err = Player{Next: Lines(strings.NewReader(input)), Forgiving: forgiving}.Play(t.Context(), stage)
	return strings.Join(set, " "), err
}

func TestAnswersAsPeopleSaveThem(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("gain.min=7\r\nok\r\n")
	for _, input := range []string{"gain.min=7\nok", "\uFEFFGain.Min = \"7\" \r\n\r\n OK\r\n", "gain.min=7\rok\r", wide} {
		if set, err := play(t, input, false); set != "gain.min=7" || err != nil {
			t.Errorf("%q sets %q: %v", input, set, err)
		}
	}
}

func TestOnlyOKGoesOn(t *testing.T) {
	for input, want := range map[string]string{
		"":                        "the input ended",
		"gain.min=7\n":            "the input ended",
		"fail\nok\n":              "gave up",
		"yes\nok\n":               `"yes" is no answer`,
		"gain.min=256\nok\n":      "out of range",
		strings.Repeat("x", 5000): "cannot read the answers",
	} {
		if _, err := play(t, input, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v, want %q", input, err, want)
		}
	}
	if set, err := play(t, "yes\ngain.min=256\ngain.min=9\nok\n", true); set != "gain.min=9" || err != nil {
		t.Errorf("a person may try again, but set %q: %v", set, err)
	}
}

func TestWaitingForALineCanBeInterrupted(t *testing.T) {
	in, out := io.Pipe()
	defer out.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Lines(in)(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestAScanIsNoAnswer(t *testing.T) {
	for line, want := range map[string]bool{"ok": true, "FAIL": true, `blemish["1"].x = 5`: true, "OK123": false, "SN=5": false, "1.5=2": false} {
		if IsAnswer(line) != want {
			t.Errorf("IsAnswer(%q) is not %t", line, want)
		}
	}
}
