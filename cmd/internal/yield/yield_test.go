package yield

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/camform/camform/cmd/internal/browsertest"
	"github.com/camform/camform/engine/ledger"
)

func all(attempts []ledger.Attempt) iter.Seq2[ledger.Attempt, error] {
	return func(yield func(ledger.Attempt, error) bool) {
		for i, a := range attempts {
			if a.Run = int64(i + 1); !yield(a, nil) {
				return
			}
		}
	}
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestEachUnitCountsOnce(t *testing.T) {
	pass := func(unit, model string) ledger.Attempt {
		return ledger.Attempt{Unit: unit, Model: model, Outcome: ledger.Pass}
	}
	fail := func(unit, cause string) ledger.Attempt {
		return ledger.Attempt{Unit: unit, Model: "a", Outcome: ledger.Fail, Cause: cause}
	}
	summary, err := Summarize("line", all([]ledger.Attempt{
		fail("1", "zoom pin"), pass("1", "b"), fail("1", "zoom pin"), pass("1", "a"), // mended, beside another model's number 1
		pass("2", "a"), fail("2", "focus"), // failed when it was tested again
		pass("3", "a"), pass("3", "a"),
		fail("4", "chart"), pass("4", "a"),
	}))
	same(t, err, nil)
	document, err := json.Marshal(summary)
	same(t, err, nil)
	same(t, string(document), `{"format_version":1,"command":"line","units":5,"attempts":10,"first_pass_yield":0.6,"final_yield":0.8,`+
		`"failures":[{"cause":"zoom pin","count":2},{"cause":"chart","count":1},{"cause":"focus","count":1}]}`)
	same(t, Percent(9999, 10_000), "99.9%")
}

func TestStatisticsSurviveManyDifferentValues(t *testing.T) {
	var s sample
	l := limits{-0.5, 0.9}
	for i := range 100_000 {
		s.add((float64(i*7919%100_000)+0.5)/100_000, l)
	}
	counted := 0
	for _, count := range s.values {
		counted += count
	}
	same(t, []int{counted, s.outside}, []int{100_000, 10_000})
	// An even spread from 0 to 1 has the mean 1/2 and the variance 1/12.
	if want := 0.4 / (3 * math.Sqrt(1.0/12)); len(s.values) > maxValues || math.Abs(s.cpk(l)-want) > 1e-4 {
		t.Errorf("%d values are kept, and Cpk is %v; want %v", len(s.values), s.cpk(l), want)
	}
}

func zoomPin(volts float64) []ledger.Step {
	return []ledger.Step{{Name: "zoom pin", Readings: []ledger.Reading{{Name: "zoom_voltage", Value: volts, Unit: "V"}}, Limited: "zoom_voltage", Min: new(0.4), Max: new(0.7)}}
}

func open(t *testing.T, attempts []ledger.Attempt) *browsertest.Page {
	t.Helper()
	report, err := NewReport("line", all(attempts))
	same(t, err, nil)
	var html bytes.Buffer
	same(t, report.WriteHTML(&html), nil)
	for _, wrong := range []string{"NaN", "Inf", "ZgotmplZ"} {
		if strings.Contains(html.String(), wrong) {
			t.Errorf("the page has %q", wrong)
		}
	}
	return browsertest.Open(t, html.Bytes())
}

var monday = time.Date(2026, 3, 2, 6, 0, 0, 0, time.Local)

func TestPageOfAFewUnits(t *testing.T) {
	const markup = `<img src=x onerror="document.title='run'">`
	var attempts []ledger.Attempt
	for i, volts := range []float64{0.5, 0.55, 0.6} {
		attempts = append(attempts, ledger.Attempt{Unit: fmt.Sprint(i), Model: "stc-af56", Station: "line1", Outcome: ledger.Pass, Started: monday.Add(time.Duration(i) * time.Minute), Took: time.Duration(i+1) * time.Second, Steps: zoomPin(volts)})
	}
	attempts[0].Steps = append(attempts[0].Steps, ledger.Step{Name: markup, Readings: []ledger.Reading{{Name: "level"}}})
	page := open(t, append(attempts, ledger.Attempt{Unit: "9", Station: "line1", Outcome: ledger.Fail, Cause: markup, Started: monday}))
	same(t, page.Texts(".tiles dd"), []string{"4", "4", "75.0%", "75.0%", "2.0 s"})
	same(t, page.Texts("#pareto tbody th"), []string{markup})
	// The mean is 0.55 and the deviation 0.05, so each limit is three deviations away.
	same(t, page.Texts(".statistics b"), []string{"Cpk -", "Cpk 1.00"})
	same(t, browsertest.Eval[int](page, `document.images.length + document.querySelectorAll("#stations").length`), 0)
	page.CheckLayout()
}

func TestPageOfThreeStations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var attempts []ledger.Attempt
	for i := range 6000 {
		at := i % 3
		volts := math.Round((0.55+0.04*float64(at)+0.03*random.NormFloat64())*100) / 100
		a := ledger.Attempt{
			Unit: fmt.Sprint(i), Model: "stc-af56", Station: []string{"line1", "line2", "line10"}[at], Outcome: ledger.Pass, Steps: zoomPin(volts),
			Started: monday.Add(time.Duration(i) * 5 * time.Minute), Took: time.Duration(4000+600*at+i/10+random.IntN(2000)) * time.Millisecond,
		}
		if volts > 0.7 {
			a.Outcome, a.Cause = ledger.Fail, "zoom pin"
		} else if i%40 == 0 {
			a.Outcome, a.Cause = ledger.Fail, []string{"no answer", "focus", "no answer", "setting not kept"}[i/40%4]
		}
		attempts = append(attempts, a)
	}
	page := open(t, attempts)
	same(t, page.Texts("#stations tbody th"), []string{"line1", "line2", "line10"})
	same(t, page.Texts(".measure figcaption"), []string{"All stations", "Station line1", "Station line2", "Station line10"})
	same(t, page.Texts("#pareto tbody th")[0], "no answer")
	same(t, slices.Index(page.Texts("#pareto tbody td:last-child"), "100%"), 3)
	// 6,000 units five minutes apart reach from the first morning into the 22nd day.
	same(t, browsertest.Eval[[]int](page, `[...document.querySelectorAll("#trends g")].map(g => g.querySelectorAll("circle").length)`), slices.Repeat([]int{22}, 6))
	page.CheckLayout()
}
