package yield

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
)

// The edges of the plotted area, in a picture of 440 by 200.
const left, right, top, bottom = 52.0, 424.0, 20.0, 174.0

// maxBars is about the most bars of a histogram, from edge to edge.
const maxBars = 48

// chart is ready for the template to draw.
type chart struct {
	Title  string
	X, Y   []tick
	Lines  []line
	Bars   []bar
	Limits []tick
}

type tick struct {
	At    float64
	Label string
}

type line struct {
	Color  int
	Points []point
}

type point struct {
	X, Y float64
	Tip  string
}

// Path returns the line's points as SVG takes them.
func (l line) Path() string {
	var path strings.Builder
	for _, p := range l.Points {
		fmt.Fprintf(&path, "%g,%g ", p.X, p.Y)
	}
	return path.String()
}

type bar struct {
	X, Y, Width, Height float64
	Outside             bool
	Tip                 string
}

// axis places the values from low to high between two edges.
type axis struct{ low, high, from, to float64 }

func (a axis) place(value float64) float64 {
	if a.high == a.low {
		return (a.from + a.to) / 2
	}
	return math.Round(10*(a.from+(value-a.low)/(a.high-a.low)*(a.to-a.from))) / 10
}

// step returns a round distance between ticks, of at least least.
func (a axis) step(least float64) float64 {
	rough := max((a.high-a.low)/5, least, 1e-9)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= rough*0.999 {
			return factor * power
		}
	}
	return 10 * power
}

func (a axis) ticks(least float64, unit string) (ticks []tick) {
	step := a.step(least)
	for n := math.Ceil(a.low/step - 1e-9); n*step <= a.high+step/1e6 && len(ticks) < 10; n++ {
		ticks = append(ticks, tick{a.place(n * step), number(n*step) + unit})
	}
	return ticks
}

// upright returns a vertical axis that ends on ticks.
func upright(low, high, least float64) axis {
	step := axis{low: low, high: high}.step(least)
	return axis{math.Floor(low/step) * step, math.Ceil(high/step-1e-9) * step, bottom, top}
}

// number has four significant digits, and no exponent.
func number(value float64) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return "-"
	}
	if value >= 1000 {
		return view.Number(int64(math.Round(value)))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value+0, 'g', 4, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// overTime draws a line for each station. Where value is NaN a period has no point.
func (t *trend) overTime(title, unit string, stations []string, value func(*station) float64, scale func(low, high float64) axis) chart {
	c, numbers := chart{Title: title}, map[int64]bool{}
	low, high := math.Inf(1), math.Inf(-1)
	for key, p := range t.periods {
		if numbers[key.number] = true; !math.IsNaN(value(p)) {
			low, high = min(low, value(p)), max(high, value(p))
		}
	}
	if low > high {
		return c
	}
	periods := slices.Sorted(maps.Keys(numbers))
	first, last := periods[0], periods[len(periods)-1]
	x, y := axis{float64(first), float64(last), left + 24, right - 24}, scale(low, high)
	c.Y = y.ticks(0, unit)
	for n := first; n <= last; n += (last-first)/4 + 1 {
		c.X = append(c.X, tick{x.place(float64(n)), t.label(n)})
	}
	for i, name := range stations {
		l := line{Color: i % colors}
		for _, n := range periods {
			if p := t.periods[periodKey{n, name}]; p != nil && !math.IsNaN(value(p)) {
				l.Points = append(l.Points, point{x.place(float64(n)), y.place(value(p)), name + ", " + t.label(n) + ": " + number(value(p)) + unit})
			}
		}
		c.Lines = append(c.Lines, l)
	}
	return c
}

// bins are the bars of all histograms of one reading, so that stations can be compared.
type bins struct {
	start, width float64
	x            axis
}

// binsOf makes each bar a whole number of the camera's own steps wide. Otherwise
// some bars would catch more of its possible values than their neighbours.
func binsOf(m *measure) bins {
	values := m.all.sorted()
	low, high := values[0], values[len(values)-1]
	for _, limit := range []float64{m.limits.min, m.limits.max} {
		if !math.IsInf(limit, 0) {
			low, high = min(low, limit), max(high, limit)
		}
	}
	if low == high {
		low, high = low-max(math.Abs(low)/10, 0.1), high+max(math.Abs(high)/10, 0.1)
	}
	step := (high - low) / 12
	for i := 1; i < len(values); i++ {
		step = min(step, values[i]-values[i-1])
	}
	width := step * math.Ceil((high-low)/maxBars/step)
	margin := width + (high-low)/20
	return bins{values[0] - step/2, width, axis{low - margin, high + margin, left, right}}
}

// histogram stacks the values outside the limits on those inside, where a bar has both.
func (b bins) histogram(title, unit string, s *sample, l limits) chart {
	type counts struct{ inside, outside int }
	bars, most := map[int]*counts{}, 0
	for value, count := range s.values {
		in := entry(bars, int(math.Floor((value-b.start)/b.width)))
		if l.hold(value) {
			in.inside += count
		} else {
			in.outside += count
		}
		most = max(most, in.inside+in.outside)
	}
	y := upright(0, float64(most), 1)
	c := chart{Title: title, X: b.x.ticks(0, ""), Y: y.ticks(1, "")}
	for _, n := range slices.Sorted(maps.Keys(bars)) {
		from, base := b.start+float64(n)*b.width, bottom
		for i, count := range []int{bars[n].inside, bars[n].outside} {
			if count > 0 {
				height := max(bottom-y.place(float64(count)), 2) // one stray unit among thousands must show
				base -= height
				tip := fmt.Sprintf("%s from %s to %s %s", view.Count(count, "reading"), number(from), number(from+b.width), unit)
				c.Bars = append(c.Bars, bar{b.x.place(from), base, max(b.x.place(from+b.width)-b.x.place(from)-1, 1), height, i == 1, tip})
			}
		}
	}
	for i, limit := range []float64{l.min, l.max} {
		if !math.IsInf(limit, 0) {
			c.Limits = append(c.Limits, tick{b.x.place(limit), []string{"min ", "max "}[i] + number(limit)})
		}
	}
	return c
}
