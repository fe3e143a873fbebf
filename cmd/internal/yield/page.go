package yield

import (
	"cmp"
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

const (
	// colors is how many the style sheet has for stations.
	colors = 8
	// maxRanks is how many causes the Pareto chart names.
	maxRanks = 15
)

type page struct {
	*Report
	Style                   template.CSS
	Version, From, To, Made string
	Period, Cycle           string
	Stations                []stationRow
	Trends                  []chart
	Pareto                  []rank
	Measures                []measureSection
}

type stationRow struct {
	*Tally
	Name, Cycle, MainCause string
	Color                  int
}

// rank is a row of the Pareto chart. Its shares are in percent of all failures.
type rank struct {
	Failure
	Share, Cumulative float64
}

type measureSection struct {
	Step, Reading, Model, Unit, Limits string
	LimitsVary                         bool
	Samples                            []sampleFigure
}

type sampleFigure struct {
	Chart                chart
	Count, Outside       int
	Mean, Deviation, Cpk string
	// Weak says that Cpk is below 1.33, the usual least for a capable process.
	Weak bool
}

// WriteHTML writes one page, which needs no other file and no network.
func (r *Report) WriteHTML(w io.Writer) error {
	parsed, err := template.New("page").Funcs(template.FuncMap{"number": view.Number[int], "percent": Percent}).Parse(pageHTML)
	if err != nil {
		return err
	}
	const stamp = "2006-01-02 15:04"
	p := page{
		Report: r, Style: template.CSS(pageCSS), Version: engine.Version(), Made: time.Now().Format(stamp + " MST"),
		From: r.first.Local().Format(stamp), To: r.last.Local().Format(stamp),
		Period: periodLengths[r.trend.length].name, Cycle: r.cycle.String(), Pareto: r.pareto(),
	}
	names := slices.SortedFunc(maps.Keys(r.stations), natural.Compare)
	for i, name := range names {
		at := r.stations[name]
		row := stationRow{Tally: &at.Tally, Name: name, Cycle: at.cycle.String(), Color: i % colors}
		if failures := at.Failures(); len(failures) > 0 {
			row.MainCause = failures[0].Cause
		}
		p.Stations = append(p.Stations, row)
	}
	p.Trends = []chart{
		r.trend.overTime("First-pass yield", "%", names, func(s *station) float64 { return 100 * float64(s.FirstPasses) / float64(s.Units) },
			func(low, _ float64) axis { return upright(min(low, 95), 100, 1) }),
		r.trend.overTime("Mean cycle time of passed attempts", " s", names, func(s *station) float64 { return s.cycle.seconds() },
			func(_, high float64) axis { return upright(0, max(high, 0.01), 0) }),
	}
	for _, key := range slices.SortedFunc(maps.Keys(r.measures), func(a, b measureKey) int {
		return cmp.Or(cmp.Compare(a.model, b.model), natural.Compare(a.step, b.step), cmp.Compare(a.reading, b.reading), cmp.Compare(a.unit, b.unit))
	}) {
		p.Measures = append(p.Measures, r.measures[key].section(key))
	}
	return parsed.Execute(w, p)
}

func (m mean) String() string {
	if m.count == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f s", m.seconds())
}

func (r *Report) pareto() (ranks []rank) {
	failures, failed, sum := r.Failures(), r.Failed(), 0
	for i, f := range failures {
		if i == maxRanks && len(failures) > maxRanks+1 {
			f = Failure{view.Count(len(failures)-i, "other cause"), failed - sum}
		}
		sum += f.Count
		if ranks = append(ranks, rank{f, 100 * share(f.Count, failed), 100 * share(sum, failed)}); sum == failed {
			break
		}
	}
	return ranks
}

func (m *measure) section(key measureKey) measureSection {
	section := measureSection{Step: key.step, Reading: key.reading, Model: key.model, Unit: key.unit, LimitsVary: m.limitsVary, Limits: m.limits.describe(key.unit)}
	bins := binsOf(m)
	add := func(title string, s *sample) {
		figure := sampleFigure{Chart: bins.histogram(title, key.unit, s, m.limits), Count: s.count, Outside: s.outside, Mean: number(s.mean), Deviation: number(s.deviation()), Cpk: "-"}
		if cpk := s.cpk(m.limits); !math.IsNaN(cpk) && !math.IsInf(cpk, 0) {
			figure.Cpk, figure.Weak = fmt.Sprintf("%.2f", cpk), cpk < 1.33
		}
		section.Samples = append(section.Samples, figure)
	}
	if len(m.stations) > 1 {
		add("All stations", &m.all)
	}
	for _, name := range slices.SortedFunc(maps.Keys(m.stations), natural.Compare) {
		add("Station "+name, m.stations[name])
	}
	return section
}

func (l limits) describe(unit string) string {
	switch low, high := !math.IsInf(l.min, 0), !math.IsInf(l.max, 0); {
	case low && high:
		return strings.TrimSpace("limits " + number(l.min) + " to " + number(l.max) + " " + unit)
	case low:
		return strings.TrimSpace("at least " + number(l.min) + " " + unit)
	case high:
		return strings.TrimSpace("at most " + number(l.max) + " " + unit)
	}
	return "no limits"
}
