package tune

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/google/go-cmp/cmp"
)

// families leaves out the models that differ from one of these only in their TV system.
var families = []string{"stc-hd133dv", "stc-af56", "kp-fd30", "dxc-990", "ss-11rm"}

// wandering has every key but those that keep or confirm. Those that a person presses most come several times.
var wandering = strings.Fields(`left left left right right right right < > shift+right up up down down down down down
	tab tab shift+tab pgup pgdown home end enter enter space space u r d s ? / esc esc esc backspace 1 7 - e n q`)

// pressAtRandom presses 1,000 keys, and checks that the screen fits its terminal. It answers no question to leave.
func (r *rig) pressAtRandom(seed uint64, keys []string, press func(key string, rng *rand.Rand)) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range 1000 {
		key := keys[rng.IntN(len(keys))]
		if key == "q" || r.screen.question != nil && r.screen.question.leaving {
			r.settle()
			if len(r.screen.board.changes()) == 0 || r.screen.question != nil {
				key = "esc"
			}
		}
		if press(key, rng); key == "q" {
			r.settle()
			r.press("esc")
		}
		if i%10 == 0 {
			r.screen.width, r.screen.height = 1+rng.IntN(150), 1+rng.IntN(50)
			lines := strings.Split(r.text(), "\n")
			if len(lines) > r.screen.height || slices.ContainsFunc(lines, func(l string) bool { return ansi.StringWidth(l) > r.screen.width }) {
				r.t.Fatalf("it does not fit %dx%d:\n%s", r.screen.width, r.screen.height, r.text())
			}
		}
	}
	r.settle()
}

func TestRandomKeysStoreNothingAndArePutBack(t *testing.T) {
	for i, model := range families {
		t.Run(model, func(t *testing.T) {
			r := newRig(t, model, starters[model])
			before, sent := r.readAll(), 0
			// Most keys come while the job of an earlier one is still under way.
			r.pressAtRandom(seed+uint64(i), wandering, func(key string, rng *rand.Rand) {
				if r.typeAhead(key); rng.IntN(3) == 0 {
					r.settle()
				}
				sent = max(sent, len(r.screen.board.changes()))
			})
			outcome := r.leave()
			if diff := cmp.Diff(before, r.readAll()); diff != "" || sent < 3 {
				t.Errorf("after %d changes, and %+v:\n%s", sent, outcome, diff)
			}
			if wear := r.close(); wear != 0 {
				t.Errorf("%d EEPROM writes", wear)
			}
		})
	}
}

func TestRandomKeysStoreOnlyWhatIsConfirmed(t *testing.T) {
	for i, model := range families {
		t.Run(model, func(t *testing.T) {
			r := newRig(t, model, starters[model])
			var confirmed int64
			r.pressAtRandom(seed+uint64(100+i), append(strings.Fields("y y y k K s"), wandering...), func(key string, _ *rand.Rand) {
				q := r.screen.question
				announced := key == "y" && q != nil && strings.Contains(q.text, "EEPROM") && !strings.Contains(q.text, "No EEPROM write")
				if announced && r.counted() != confirmed {
					t.Fatalf("%d EEPROM writes, of which %d were confirmed", r.counted(), confirmed)
				}
				if r.press(key); announced {
					confirmed = r.counted()
				}
			})
			r.leave()
			// The ledger counts before a write, so the camera's own count is never the higher one.
			if counted, wear := r.counted(), r.close(); counted != confirmed || wear > confirmed || wear == 0 {
				t.Errorf("%d EEPROM writes were confirmed, the ledger has %d, and the camera %d", confirmed, counted, wear)
			}
		})
	}
}
