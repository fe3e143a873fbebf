package line

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
)

func TestScans(t *testing.T) {
	long := strings.Repeat("9", 100_000)
	for input, want := range map[string][]string{
		"":                                    nil,
		"\r\n \n\t\r\uFEFF\n":                 nil,
		"007\r008\n009\r\n010\n\r011":         {"007", "008", "009", "010", "011"},
		"\uFEFF A 1\u00a0\t\r\n":              {"A 1"},
		"\xFF\xFE0\x007\x00\r\x00\n\x008\x00": {"07", "8"},
		long + "\nA":                          {"flawed " + long[:maxScan+1] + "...", "A"},
		"A\xE4\nB":                            {"flawed A\xE4", "B"},
	} {
		s := newScanner(iotest.OneByteReader(strings.NewReader(input)))
		var got []string
		next, err := s.next(t.Context())
		for ; err == nil; next, err = s.next(t.Context()) {
			if next.flaw != nil {
				next.serial = "flawed " + next.serial
			}
			got = append(got, next.serial)
		}
		if !errors.Is(err, io.EOF) || !slices.Equal(got, want) {
			t.Errorf("%.40q gives %q and %v, want %q", input, got, err, want)
		}
	}
}

// A read that waited for more would deadlock the bubble.
func TestLoneCRActsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		defer w.Close()
		go func() { _, _ = io.WriteString(w, "1\r") }()
		s := newScanner(r)
		if got, err := s.next(t.Context()); got.serial != "1" || err != nil {
			t.Fatalf("got %q and %v", got.serial, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		go func() { synctest.Wait(); cancel() }()
		if _, err := s.next(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("an interrupted wait gives %v", err)
		}
	})
}
