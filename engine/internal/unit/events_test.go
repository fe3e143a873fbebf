package unit

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/schema"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// TestTransitions plays events on one setting, and asks a record that is loaded
// afresh from the ledger what it knows. "|" starts another run, and "anonymous"
// leaves the serial number out of that run.
func TestTransitions(t *testing.T) {
	for _, test := range []struct{ model, path, events, want string }{
		{"kp-fd30", "image.pedestal", "", "nothing"},
		{"kp-fd30", "image.pedestal", "announce-live", "doubt"}, // as a kill leaves it
		{"kp-fd30", "image.pedestal", "announce-live finish", "nothing"},
		{"kp-fd30", "image.pedestal", "announce-live wrote finish", "doubt"},
		{"kp-fd30", "image.pedestal", "announce-stored wrote finish", "doubt"},
		{"kp-fd30", "image.pedestal", "announce-live wrote finish | announce-stored wrote reached finish", "nothing"},
		{"kp-fd30", "image.pedestal", "anonymous announce-live wrote finish |", "doubt"},
		{"kp-fd30", "image.pedestal", "announce-live wrote finish | anonymous", "doubt"},
		{"kp-fd30", "title.position", "announce-stored wrote reached finish", "[1]"},
		{"kp-fd30", "title.position", "announce-stored wrote reached finish | anonymous announce-stored wrote reached finish |", "doubt"},
		{"dxc-990", "image.pedestal", "announce-live wrote committed finish", "[1]"},
		{"dxc-990", "image.pedestal", "announce-live wrote committed finish | announce-live", "doubt"},
		{"dxc-990", "image.pedestal", "announce-live wrote committed finish | lost-track finish", "nothing"},
		{"dxc-990", "image.pedestal", "announce-live wrote committed finish | anonymous lost-track finish |", "doubt"},
		{"dxc-990", "image.pedestal", "announce-live wrote committed finish | distrust finish", "nothing"},
		{"kp-fd30", "image.pedestal", "announce-live wrote finish | distrust finish", "doubt"},
		{"ss-11rm", "image.pedestal", "announce-live wrote finish | reloaded finish", "nothing"},
		{"ss-11rm", "image.pedestal", "announce-live wrote committed finish", "[1]"},
		{"ss-11rm", "image.pedestal", "announce-live wrote committed finish | anonymous committed finish |", "nothing"},
		{"stc-af56", "image.contrast", "announce-live wrote finish", "nothing"},
	} {
		m := must(schema.Builtin(test.model))
		s := m.Setting(test.path)
		book := must(store.Open(t.Context(), filepath.Join(t.TempDir(), "ledger.db")))
		t.Cleanup(func() { _ = book.Close() })
		load := func(events string) *Record {
			camera := &config.Camera{Model: m, Port: "COM1", Unit: "A1"}
			if strings.Contains(events, "anonymous") {
				camera.Unit = ""
			}
			return must(Load(t.Context(), book, camera, KeysOf(camera, "COM1", "")))
		}
		goal := planner.Goal{Setting: s, Area: s.Zone.StoredArea(0), Pattern: schema.Pattern{1}, Stores: true}
		runs := strings.Split(test.events, "|")
		for _, run := range runs {
			r := load(run)
			save := func(memos store.Memos) error {
				return book.Record(t.Context(), store.Batch{Unit: r.Unit, Memos: memos})
			}
			var doubts Doubts
			for event := range strings.FieldsSeq(run) {
				var err error
				switch event {
				case "announce-live", "announce-stored":
					f := s.Fields[0]
					frame := drivers.Frame{Area: schema.Area{Zone: s.Zone.Name, Stored: event == "announce-stored"}, First: f.Address, Values: []uint16{f.Put(0, 1)}}
					doubts = r.DoubtsOfFrame(&planner.Plan{}, planner.Step{}, frame, schema.Memory{})
					err = r.WillWrite([]Doubts{doubts}, save)
				case "wrote":
					r.Wrote(doubts)
				case "reached":
					r.Reached(goal)
				case "committed":
					r.Committed(planner.Step{Goals: []planner.Goal{goal}})
				case "distrust":
					r.Distrust()
				case "reloaded":
					r.Reloaded()
				case "lost-track":
					r.LostTrack()
				case "finish":
					err = r.Finished(save)
				}
				if err != nil {
					t.Fatal(err)
				}
			}
		}
		r, got := load(runs[len(runs)-1]), "nothing"
		if p, known := r.Recall(s, goal.Area); known {
			got = fmt.Sprint(p)
		} else if len(r.Doubts(s, goal.Area)) > 0 {
			got = "doubt"
		}
		if got != test.want {
			t.Errorf("%s %s after %q: %s, want %s", test.model, test.path, test.events, got, test.want)
		}
	}
}
