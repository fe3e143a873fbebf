package sentech_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/camform/camform/drivers/internal/driver"
	"github.com/camform/camform/schema"
)

func TestPrintedReads(t *testing.T) {
	for _, tc := range []struct {
		model          string
		count          int
		request, reply string
	}{
		{af56, 0x100, "02 49 00 03 50 00 FF 9B 03", "02 49 01 03 50 00 FF" + strings.Repeat("07", 0x100) + "9C 03"},
		{hd133, 0x800, "02 4A 00 05 50 00 00 07 FF A5 03", "02 4A 08 05 50 00 00 07 FF" + strings.Repeat("07", 0x800) + "AD 03"},
	} {
		p := canned(t, tc.reply)
		got, err := open(t, tc.model, p).Read(t.Context(), span(bank0, 0, tc.count))
		must(t, err)
		wantSent(t, p, tc.request)
		if !slices.Equal(got, slices.Repeat([]uint16{7}, tc.count)) {
			t.Errorf("%s: read %v", tc.model, got)
		}
	}
}

var printedWrite = driver.Frame{Area: bank0, First: 0x10, Values: []uint16{0x23}}

func TestPrintedWrites(t *testing.T) {
	const write49, write4A = "02 49 80 04 50 10 10 23 60 03", "02 4A 80 06 50 00 10 00 10 23 63 03"
	for _, tc := range []struct {
		model, request, reply string
		want                  error
	}{
		{af56, write49, "02 49 00 04 50 10 10 23 E0 03", nil},
		{af56, write49, "02 49 00 00 49 03", nil},
		{af56, write49, "02 02 49 00 02 49 00 04 50 10 10 23 E0 03", nil},
		{af56, write49, "02 49 00 04 50 10 10 24 E1 03", driver.ErrUnconfirmed},
		{af56, write49, write49, driver.ErrUnconfirmed},
		{af56, write49, "", driver.ErrUnconfirmed},
		{af56, write49, "02 FF 00 02 03 00 04 03 02 49 00 04", driver.ErrUnconfirmed},
		{af56, write49, "02 FF 00 02 05 00 06 03 02 49 00 00 49 03", nil},
		{hd133, write4A, "02 4A 00 06 50 00 10 00 10 23 E3 03", nil},
		{hd133, write4A, "02 4A 00 00 4A 03", nil},
	} {
		p := canned(t, tc.reply)
		if err := connected(t, tc.model, p).Write(t.Context(), printedWrite); !errors.Is(err, tc.want) {
			t.Errorf("reply %q: got %v, want %v", tc.reply, err, tc.want)
		}
		wantSent(t, p, tc.request)
	}
}

func TestPrintedVoltages(t *testing.T) {
	for command, tc := range map[string]struct{ request, reply, want string }{
		"A0 06": {"02 A0 00 01 06 A7 03", "02 A0 00 03 06 74 00 1D 03", "0.57 V (116 of 1023)"},
		"A0 07": {"02 A0 00 01 07 A8 03", "02 A0 00 03 07 63 00 0D 03", "0.48 V (99 of 1023)"},
	} {
		p := canned(t, tc.reply)
		if got, err := connected(t, af56, p).Command(t.Context(), &schema.Run{Command: command}); got != tc.want {
			t.Errorf("%s: got %q, %v", command, got, err)
		}
		wantSent(t, p, tc.request)
	}
}

func TestPrintedErrors(t *testing.T) {
	for _, tc := range []struct {
		reply, words string
		want         error
	}{
		{"02 FF 00 02 01 00 02 03", "start byte", driver.ErrUnconfirmed},
		{"02 FF 00 02 02 00 03 03", "end byte", driver.ErrRefused},
		{"02 FF 00 02 03 00 04 03", "checksum", driver.ErrRefused},
		{"02 FF 00 02 04 00 05 03", "command is unknown", driver.ErrWrongModel},
		{"02 FF 00 02 05 00 06 03", "busy", driver.ErrRefused},
		{"02 FF 00 02 06 00 07 03", "timed out", driver.ErrRefused},
		{"02 FF 00 02 08 00 09 03", "overrun", driver.ErrRefused},
		{"02 FF 00 02 09 00 0A 03", "framing", driver.ErrRefused},
		{"02 FF 00 02 0A 00 0B 03", "parity", driver.ErrRefused},
		{"02 FF 00 02 0B 00 0C 03", "too long", driver.ErrRefused},
		{"02 FF 00 02 10 00 11 03", "I2C", driver.ErrUnconfirmed},
		{"02 FF 00 02 07 00 08 03", "07 (undocumented)", driver.ErrUnconfirmed},
	} {
		for model := range families {
			_, err := open(t, model, canned(t, tc.reply)).Read(t.Context(), span(bank0, 0, 1))
			if err == nil || !strings.Contains(err.Error(), tc.words) {
				t.Errorf("read with %s: %v lacks %q", tc.reply, err, tc.words)
			}
			p := canned(t, tc.reply)
			err = connected(t, model, p).Write(t.Context(), printedWrite)
			unsure := errors.Is(err, driver.ErrUnconfirmed)
			if !errors.Is(err, tc.want) || unsure != errors.Is(tc.want, driver.ErrUnconfirmed) || unsure != (len(p.sent) == 1) {
				t.Errorf("write with %s: %v after %d frames, want %v", tc.reply, err, len(p.sent), tc.want)
			}
		}
	}
}
