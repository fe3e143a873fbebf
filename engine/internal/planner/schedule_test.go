package planner

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

// bruteForce tries every way to cut runs into frames, and returns the least
// time and, at that time, the fewest frames.
func bruteForce(runs []run, limit int, perFrame, perCell time.Duration, bridges func(run) bool) (time.Duration, int) {
	bestTime, bestFrames := time.Duration(1<<62), 0
cuts:
	for cuts := range uint(1) << (len(runs) - 1) {
		var total time.Duration
		first := 0
		for i := range runs {
			if i < len(runs)-1 && cuts>>i&1 == 0 {
				if gap := (run{runs[i].last + 1, runs[i+1].first - 1}); gap.count() > 0 && !bridges(gap) {
					continue cuts
				}
				continue
			}
			cells := runs[i].last - runs[first].first + 1
			if cells > limit {
				continue cuts
			}
			total, first = total+perFrame+time.Duration(cells)*perCell, i+1
		}
		if frames := bits.OnesCount(cuts) + 1; total < bestTime || total == bestTime && frames < bestFrames {
			bestTime, bestFrames = total, frames
		}
	}
	return bestTime, bestFrames
}

func TestSchedulesMatchBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		limit, perFrame, perCell := 2+random.IntN(31), time.Duration(1+random.IntN(24)), time.Duration(random.IntN(3))
		var runs []run
		for address := 0; len(runs) < 1+random.IntN(40) && len(runs) < 10; {
			first := address + random.IntN(3)*random.IntN(7)
			runs = append(runs, run{first, first + random.IntN(2)})
			address = runs[len(runs)-1].last + 1
		}
		forbidden := random.Uint64() & random.Uint64() & random.Uint64() * uint64(random.IntN(2)) // reads have none
		bridges := func(gap run) bool { return forbidden>>(gap.first%50)&(1<<gap.count()-1) == 0 }

		frames := cheapest(runs, limit, perFrame, perCell, bridges)
		var total time.Duration
		for _, f := range frames {
			total += perFrame + time.Duration(f.count())*perCell
		}
		for _, r := range runs {
			if !slices.ContainsFunc(frames, func(f run) bool { return f.first <= r.first && r.last <= f.last && f.count() <= limit }) {
				t.Fatalf("%v is not whole in any of %v", r, frames)
			}
		}
		if wantTime, wantFrames := bruteForce(runs, limit, perFrame, perCell, bridges); total != wantTime || len(frames) != wantFrames {
			t.Fatalf("%v in frames of %d at %d+%dn: %v takes %d, and the best takes %d in %d frames", runs, limit, perFrame, perCell, frames, total, wantTime, wantFrames)
		}
	}
}

// Command 49 has 9 bytes around the data of a frame and of its reply, and a
// write's reply repeats the data.
var command49 = drivers.Costs{MaxRead: 256, MaxWrite: 16, Read: 18, ReadCell: 1, Write: 18, WriteCell: 2}

func TestFramesOfAnAF56(t *testing.T) {
	m, err := schema.Builtin("stc-af56")
	if err != nil {
		t.Fatal(err)
	}
	type values map[string]int
	for _, test := range []struct {
		name   string
		stored bool
		values values
		want   string
	}{
		{"plain settings are spanned", false, values{"user_color[0].red": 1, "user_color[1].red": 1}, "[60+4]"},
		{"but never in EEPROM", true, values{"user_color[0].red": 1, "user_color[1].red": 1}, "[60+1 63+1]"},
		{"nor where a frame is cheaper", false, values{"user_color[0].red": 1, "user_color[4].red": 1}, "[60+1 6C+1]"},
		{"nor over a prohibited byte", false, values{"chroma_suppress.dark_slope": 1, "chroma_suppress.horizontal_edge_start": 1}, "[75+1 77+1]"},
		{"nor over what the camera moves", false, values{"image.contrast": 1, "lens.iris": 1}, "[06+1 0C+2]"},
		{"nor over the selector", false, values{"buttons.function": 1, "buttons.preset_max": 1}, "[03+1 05+1]"},
		{"a live value goes whole", false, values{"lens.zoom": 26}, "[08+2]"},
		{"a stored one only where it changes", true, values{"lens.zoom": 26}, "[08+1]"},
		{"two settings of one byte are one write", true, values{"image.mirror": 1, "exposure.time": 3}, "[04+1]"},
		{"what holds is not written", false, values{"image.contrast": 0}, "[]"},
	} {
		memory := schema.Memory{}
		var goals []Goal
		for path, raw := range test.values {
			s := m.Setting(path)
			area := schema.Area{Zone: s.Zone.Name, Stored: test.stored}
			for address := range s.Zone.Size {
				memory[schema.Cell{Area: area, Address: address}] = 0
			}
			p, err := s.Encode(schema.Raw(raw), nil)
			if err != nil {
				t.Fatal(err)
			}
			goals = append(goals, Goal{Setting: s, Area: area, Pattern: p})
		}
		var got []string
		for _, f := range NewBatch(m, command49, goals).Frames(memory) {
			got = append(got, fmt.Sprintf("%02X+%d", f.First, len(f.Values)))
		}
		if fmt.Sprint(got) != test.want {
			t.Errorf("%s: frames %v, want %s", test.name, got, test.want)
		}
	}
}

func TestSpansReadOnlyWhatIsMissing(t *testing.T) {
	area := schema.Area{Zone: "dsp"}
	cells := []schema.Cell{{Area: area, Address: 0x7B}, {Area: area, Address: 4}, {Area: area, Address: 0x17}, {Area: area, Address: 0x9F}, {Area: area, Address: 4}}
	spans, took := Spans(cells, schema.Memory{cells[3]: 0}, command49)
	if want := []drivers.Span{{Area: area, First: 4, Count: 20}, {Area: area, First: 0x7B, Count: 1}}; !slices.Equal(spans, want) || took != 57 {
		t.Errorf("spans %v in %d, want %v in 57", spans, took, want)
	}
}
