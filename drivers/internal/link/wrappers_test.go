package link

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// fakeLink lives in virtual time. As a Stream it echoes; as a Bus it answers
// 80 03 and takes 4 ms to do so.
type fakeLink struct {
	elapsed time.Duration
	data    []byte
	starts  []time.Duration
}

func (f *fakeLink) Now() time.Time        { return time.Unix(0, 0).UTC().Add(f.elapsed) }
func (f *fakeLink) Sleep(d time.Duration) { f.elapsed += d }
func (f *fakeLink) SetBaud(int) error     { return Unavailable("gone") }
func (f *fakeLink) Close() error          { return nil }
func (f *fakeLink) Send(p []byte) error   { f.data = p; return nil }

func (f *fakeLink) Receive(p []byte, deadline time.Time) (int, error) {
	if n := copy(p, f.data); n > 0 {
		f.data = f.data[n:]
		return n, nil
	}
	f.Sleep(deadline.Sub(f.Now()))
	return 0, os.ErrDeadlineExceeded
}

func (f *fakeLink) Transfer(tx []byte) ([]byte, error) {
	f.data, f.starts = tx, append(f.starts, f.elapsed)
	f.Sleep(4 * time.Millisecond)
	return []byte{0x80, 0x03}, nil
}

func TestFramed(t *testing.T) {
	const ms = time.Millisecond
	for port, want := range map[string]struct {
		wire, rx []byte
		starts   []time.Duration
	}{
		"sim://a?seed=1":            {[]byte{0x20, 0x0F}, []byte{0x01, 0xC0}, []time.Duration{20 * ms, 44 * ms}},
		"sim://a?order=msb&gap=2ms": {[]byte{0x04, 0xF0}, []byte{0x80, 0x03}, []time.Duration{5 * ms, 14 * ms}},
	} {
		raw := &fakeLink{}
		bus, err := Framed(raw, address(t, port))
		must(t, err)
		tx := []byte{0x04, 0xF0}
		for range 2 {
			bus.Sleep(5 * ms) // counts toward the gap
			rx, err := bus.Transfer(tx)
			must(t, err)
			if !slices.Equal(raw.data, want.wire) || !slices.Equal(rx, want.rx) {
				t.Errorf("%s: sent % X and got % X", port, raw.data, rx)
			}
		}
		if !slices.Equal(raw.starts, want.starts) {
			t.Errorf("%s: frames start at %v, want %v", port, raw.starts, want.starts)
		}
	}
	if _, err := Framed(&fakeLink{}, address(t, "sim://a?gap=soon")); err == nil {
		t.Error("a bad gap passed")
	}
}

type writes []string

func (w *writes) Write(p []byte) (int, error) {
	*w = append(*w, string(p))
	return len(p), nil
}

func TestTrace(t *testing.T) {
	var got writes
	line, buf := &fakeLink{}, make([]byte, 8)
	s := TraceStream(line, &got, "left")
	must(t, s.Send([]byte{0x02, 0x4A}))
	for _, wait := range []time.Duration{0, 0, time.Second} {
		_, _ = s.Receive(buf, s.Now().Add(wait))
	}
	wantPortError(t, s.SetBaud(9600), "gone")
	_, err := TraceBus(line, &got, "right").Transfer([]byte{4, 8})
	must(t, err)
	want := writes{
		"1970-01-01T00:00:00.000000Z left > 02 4A\n",
		"1970-01-01T00:00:00.000000Z left < 02 4A\n",
		"1970-01-01T00:00:01.000000Z left ! timeout\n",
		"1970-01-01T00:00:01.000000Z left = 9600 baud\n",
		"1970-01-01T00:00:01.000000Z left ! gone\n",
		"1970-01-01T00:00:01.000000Z right > 04 08\n",
		"1970-01-01T00:00:01.004000Z right < 80 03\n",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestSleepIsNeverShort(t *testing.T) {
	for d := time.Duration(0); d < 5*time.Millisecond; d += 300 * time.Microsecond {
		start := time.Now()
		RealClock{}.Sleep(d)
		if got := time.Since(start); got < d {
			t.Errorf("slept %v of %v", got, d)
		}
	}
}

func BenchmarkSleep2ms(b *testing.B) {
	for b.Loop() {
		RealClock{}.Sleep(2 * time.Millisecond)
	}
}
