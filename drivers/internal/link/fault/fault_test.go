package fault

import (
	"bytes"
	"errors"
	"math/bits"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/camform/camform/drivers/internal/link"
)

// echo returns what it is sent, a byte a millisecond, in virtual time.
type echo struct {
	now          time.Time
	heard, queue []byte
}

func (e *echo) Now() time.Time        { return e.now }
func (e *echo) Sleep(d time.Duration) { e.now = e.now.Add(d) }
func (e *echo) SetBaud(int) error     { return nil }
func (e *echo) Close() error          { return nil }

func (e *echo) Send(p []byte) error {
	e.heard, e.queue = append(e.heard, p...), append(e.queue, p...)
	return nil
}

func (e *echo) Transfer(tx []byte) ([]byte, error) { return slices.Clone(tx), e.Send(tx) }

func (e *echo) Receive(p []byte, deadline time.Time) (int, error) {
	if len(e.queue) == 0 || !deadline.After(e.now) {
		e.Sleep(max(0, deadline.Sub(e.now)))
		return 0, os.ErrDeadlineExceeded
	}
	e.Sleep(time.Millisecond)
	p[0], e.queue = e.queue[0], e.queue[1:]
	return 1, nil
}

// talk sends each word byte by byte and collects what
// arrives until a timeout. It joins the replies with "|".
func talk(s link.Stream, words ...string) (string, error) {
	replies, buf := make([]string, len(words)), make([]byte, 3)
	for i, word := range words {
		for _, b := range []byte(word) {
			if err := s.Send([]byte{b}); err != nil {
				return strings.Join(replies, "|"), err
			}
		}
		for deadline := s.Now().Add(time.Second); ; {
			n, err := s.Receive(buf, deadline)
			if err != nil {
				break
			}
			replies[i] += string(buf[:n])
		}
	}
	return strings.Join(replies, "|"), nil
}

func oneBitApart(a, b string) bool {
	distance := 0
	for i := range min(len(a), len(b)) {
		distance += bits.OnesCount8(a[i] ^ b[i])
	}
	return len(a) == len(b) && distance == 1
}

func TestEachKindOnAStream(t *testing.T) {
	is := func(want ...string) func(string) bool {
		return func(got string) bool { return slices.Contains(want, got) }
	}
	replies := map[Kind]func(string) bool{
		RequestLost:      is("a||c"),
		RequestCorrupted: is("a|\xf8yz|c"),
		ReplyLost:        is("a||c"),
		ReplyLate:        is("a||xyzc"),
		ReplyRepeated:    is("a|xyzxyz|c"),
		ReplyStale:       is("a|xyz|xyzc"),
		ReplyCut:         is("a|x|c", "a|xy|c"),
		ReplyCorrupted:   func(got string) bool { return oneBitApart(got, "a|xyz|c") },
		StrayBytes:       func(got string) bool { return len(got) > 7 && strings.HasSuffix(got, "xyz|c") },
		StrayStart:       is("a|\x02xyz|c"),
		Unplugged:        is("a||"),
	}
	heard := map[Kind]string{RequestLost: "ac", RequestCorrupted: "a\xf8yzc", Unplugged: "a"}
	for _, kind := range Kinds() {
		for seed := range uint64(20) {
			camera, in := &echo{}, New(Plan{Seed: seed, At: map[int]Kind{1: kind}})
			got, err := talk(in.Stream(camera), "a", "xyz", "c")
			if !replies[kind](got) || errors.Is(err, link.ErrPort) != (kind == Unplugged) {
				t.Fatalf("%s: got %q, %v", kind, got, err)
			}
			if want, damaged := heard[kind]; damaged && string(camera.heard) != want || !damaged && string(camera.heard) != "axyzc" {
				t.Fatalf("%s: the camera heard %q", kind, camera.heard)
			}
			if !slices.Equal(in.Injected(), []Event{{1, kind}}) {
				t.Fatalf("%s: injected %v", kind, in.Injected())
			}
		}
	}
}

func TestALateReplyComesBeforeOrAfterTheNextRequest(t *testing.T) {
	polled := map[int]bool{}
	for seed := range uint64(20) {
		s := New(Plan{Seed: seed, At: map[int]Kind{0: ReplyLate}}).Stream(&echo{})
		_, _ = talk(s, "ab")
		n, _ := s.Receive(make([]byte, 8), s.Now())
		polled[n] = true
	}
	if !polled[0] || !polled[2] {
		t.Errorf("polls found %v bytes", polled)
	}
}

func TestAnEmptyPollEndsNoExchange(t *testing.T) {
	in := New(Plan{})
	s := in.Stream(&echo{})
	_ = s.Send([]byte("a"))
	_, _ = s.Receive(make([]byte, 1), s.Now())
	if got, _ := talk(s, "b", "c"); got != "ab|c" || in.Exchanges() != 2 {
		t.Errorf("got %q in %d exchanges", got, in.Exchanges())
	}
}

func TestRateIsSeeded(t *testing.T) {
	run := func(seed uint64, kinds ...Kind) []Event {
		in := New(Plan{Seed: seed, Rate: 0.2, Kinds: kinds})
		if _, err := talk(in.Stream(&echo{}), slices.Repeat([]string{"abc"}, 1000)...); err != nil {
			t.Fatal(err)
		}
		return in.Injected()
	}
	first := run(1)
	if len(first) < 150 || len(first) > 250 || !slices.Equal(first, run(1)) || slices.Equal(first, run(2)) {
		t.Errorf("%d faults in 1000 exchanges, or not by the seed", len(first))
	}
	if cut := run(1, ReplyCut); len(cut) == 0 || slices.ContainsFunc(cut, func(e Event) bool { return e.Kind != ReplyCut }) {
		t.Errorf("asked for cut replies, got %v", cut)
	}
}

func TestEachKindOnABus(t *testing.T) {
	for _, kind := range Kinds() {
		camera, in := &echo{}, New(Plan{At: map[int]Kind{0: kind}})
		rx, err := in.Bus(camera).Transfer([]byte("abc"))
		blank := bytes.Equal(rx, []byte{0, 0, 0}) || bytes.Equal(rx, []byte{255, 255, 255})
		heard := string(camera.heard) == "abc"
		ok := heard && string(rx) == "abc" && len(in.Injected()) == 0
		if slices.Contains(BusKinds(), kind) {
			_, reopened := in.Bus(&echo{}).Transfer([]byte("d"))
			ok = map[Kind]bool{
				RequestLost:    blank && !heard,
				ReplyLost:      blank && heard,
				ReplyCorrupted: heard && oneBitApart(string(rx), "abc") && rx[0] != 'a',
				Unplugged:      !heard && errors.Is(err, link.ErrPort) && errors.Is(reopened, link.ErrPort),
			}[kind]
		}
		if !ok {
			t.Errorf("%s: the camera heard %q, and the reply is % X, %v", kind, camera.heard, rx, err)
		}
	}
}
