package sentech_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/sentech"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/drivers/internal/link"
	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/schema"
)

// screen returns rows of text, with the display on and blinking at 1 Hz.
func screen(text map[int]string) driver.Frame {
	cells := make([]uint16, 0x184)
	for row := range 12 {
		for i, c := range fmt.Sprintf("%-28s", text[row]) {
			code := strings.IndexRune("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", c)
			switch {
			case c == ' ':
				code = 0xFE
			case c >= 'a':
				code = 0x10A + int(c-'a')
			}
			cells[row*0x20+i] = uint16(code)
		}
	}
	cells[0x180] = 0b110
	return driver.Frame{Area: schema.Area{Zone: "display"}, Values: cells}
}

// The printed example lacks the final FF, which also changes its length and
// checksum. It leaves sizes and colors as they are, where Write sets them.
func TestPrintedDisplay(t *testing.T) {
	for model, tc := range map[string]struct{ printed, written string }{
		af56: {
			"02 50 80 0A 00 1E 7E 88 60 D0 00 01 02 03 34 03",
			"02 50 80 0D 00 1E 98 03 7E 88 60 D0 00 01 02 03 FF D1 03",
		},
		hd133: {
			"02 50 80 0A 00 1E 7E 88 60 C0 00 01 02 03 24 03",
			"02 50 80 12 00 1E 20 B2 00 38 78 98 03 7E 88 60 C0 00 01 02 03 FF 48 03",
		},
	} {
		if got, end := sentech.RowFrame(model == hd133, 3, []uint16{0, 1, 2, 3}); fmt.Sprintf("% X", got) != tc.printed || end != 0xFF {
			t.Errorf("%s: got % X and %02X, want %s and FF", model, got, end, tc.printed)
		}
		p := canned(t, "02 50 00 00 50 03")
		must(t, connected(t, model, p).Write(t.Context(), screen(map[int]string{3: "0123"})))
		wantSent(t, p, tc.written)
	}
}

func TestLongTextIsResumed(t *testing.T) {
	parts, err := sentech.Render49(screen(map[int]string{0: "0123456789ABCDEFGHIJK lm"}))
	must(t, err)
	want := []string{
		"00 1E 98 00 7E 88 00 D0 00 01 02 03 04 05 06 FF",
		"D0 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13 14 FF",
		"7F D0 FE 15 16 FF",
	}
	if !slices.EqualFunc(parts, want, func(p []byte, s string) bool { return fmt.Sprintf("% X", p) == s }) {
		t.Errorf("got % X, want %q", parts, want)
	}
}

func TestScreenSurvivesEachFault(t *testing.T) {
	text := map[int]string{0: "aBcDeFgHiJkLmNoPqRsTuVwXyZ01", 5: " cam 7", 11: "Last Row"}
	styled := screen(text)
	styled.Values[5*0x20+0x1C], styled.Values[5*0x20+0x1D], styled.Values[5*0x20+0x1E] = 3, 0b1001, 1
	copy(styled.Values[0x181:], []uint16{0b1001, 0b111, 0b011})
	for model, f := range families {
		n, _ := f.costs(9600, 0).Sequence(styled)
		for _, kind := range slices.DeleteFunc(fault.Kinds(), func(k fault.Kind) bool { return k == fault.Unplugged }) {
			for exchange := range 1 + n {
				r := newRig(t, model, fault.Plan{Seed: uint64(exchange), At: map[int]fault.Kind{exchange: kind}})
				must(t, r.Write(t.Context(), styled))
				d := r.sim.Display()
				if row := d.Rows[5]; !d.On || d.BlinkRate != 2 || d.Rows[0].Text != text[0] || d.Rows[11].Text != text[11] ||
					row.Text != "    cam 7" || row.Width != 2 || row.Height != 3 || !row.Blink[4] || d.Rows[0].Blink[0] {
					t.Fatalf("%s, %s at %d: the screen is %+v", model, kind, exchange, d)
				}
				if model == hd133 && (d.BackgroundColor != 4 || !d.WhiteOutline || d.RGB.Background != 3 || !d.RGB.Outline || !d.Reverse || !d.BlueBack || d.WhiteBack) {
					t.Fatalf("%s at %d: the colors are %+v", kind, exchange, d)
				}
			}
		}
	}
}

func TestEarlierStyleDoesNotLinger(t *testing.T) {
	plain, styled := screen(map[int]string{0: "A"}), screen(map[int]string{0: "B", 1: "C"})
	styled.Values[0x1D] = 0b1111
	copy(styled.Values[0x181:], []uint16{0b1111, 0b101, 0b111})
	used, fresh := newRig(t, hd133, fault.Plan{}), newRig(t, hd133, fault.Plan{})
	must(t, used.Write(t.Context(), styled))
	must(t, used.Write(t.Context(), plain))
	must(t, fresh.Write(t.Context(), plain))
	if got, want := used.sim.Display(), fresh.sim.Display(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestBadScreensAreNotSent(t *testing.T) {
	for words, change := range map[string][2]uint16{"last column": {0x1C, 27}, "no character": {0, 0xFF}, "prohibited": {0x182, 2}} {
		f, p := screen(map[int]string{0: "AB"}), canned(t, "")
		f.Values[change[0]] = change[1]
		if err := connected(t, hd133, p).Write(t.Context(), f); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
		wantSent(t, p)
	}
}

// muteDisplay drops the replies to command 50.
type muteDisplay struct {
	link.Stream
	mute bool
}

func (m *muteDisplay) Send(p []byte) error {
	m.mute = p[1] == 0x50
	return m.Stream.Send(p)
}

func (m *muteDisplay) Receive(p []byte, deadline time.Time) (int, error) {
	for {
		if n, err := m.Stream.Receive(p, deadline); !m.mute || err != nil {
			return n, err
		}
	}
}

func TestScreenReachesACameraThatDoesNotAnswerIt(t *testing.T) {
	r := newRig(t, af56, fault.Plan{})
	text := map[int]string{0: "aBcDeFgHiJkLmNoPqRsTuVwXyZ01", 11: "Last Row"}
	must(t, open(t, af56, &muteDisplay{Stream: r.port}).Write(t.Context(), screen(text)))
	if d := r.sim.Display(); d.Rows[0].Text != text[0] || d.Rows[11].Text != text[11] {
		t.Errorf("the screen is %+v", d)
	}
}
