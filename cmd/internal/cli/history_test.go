package cli

import (
	"testing"
	"time"
)

func TestParseMoment(t *testing.T) {
	now := time.Date(2026, 3, 31, 14, 0, 0, 0, time.FixedZone("", 2*3600))
	for text, want := range map[string][2]string{
		"2026-02-28":           {"2026-02-27 22:00:00", "2026-02-28 22:00:00"},
		"2026-03-01 08:30":     {"2026-03-01 06:30:00", "2026-03-01 06:30:00"},
		"2026-03-01T08:30:05Z": {"2026-03-01 08:30:05", "2026-03-01 08:30:05"},
		"1h30m":                {"2026-03-31 10:30:00", "2026-03-31 10:30:00"},
		"7d":                   {"2026-03-24 12:00:00", "2026-03-24 12:00:00"},
	} {
		start, end, err := parseMoment(text, now)
		if got := [2]string{start.UTC().Format(time.DateTime), end.UTC().Format(time.DateTime)}; err != nil || got != want {
			t.Errorf("%s gives %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "7", "-1h", "-7d", "d", "31.03.2026", "2026-02-30", "yesterday"} {
		if _, _, err := parseMoment(text, now); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
}
