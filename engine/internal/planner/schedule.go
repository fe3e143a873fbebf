package planner

import (
	"slices"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

// run is the addresses from first to last.
type run struct{ first, last int }

func (r run) count() int { return r.last - r.first + 1 }

// cheapest groups sorted runs into the frames that take the least time. Of
// equally fast groupings it takes the one with the fewest frames. No run is split,
// a frame holds at most limit cells, and it covers a gap only if bridges allows.
func cheapest(runs []run, limit int, perFrame, perCell time.Duration, bridges func(gap run) bool) []run {
	type best struct {
		time         time.Duration
		frames, from int
	}
	table := make([]best, len(runs)+1) // table[i] covers runs[:i]
	// worse compares two runs as the start of a frame, which does not depend on where that ends.
	worse := func(a, b int) bool {
		extra := table[a].time - table[b].time + time.Duration(runs[b].first-runs[a].first)*perCell
		return extra > 0 || extra == 0 && table[a].frames >= table[b].frames
	}
	var starts []int // the runs at which the last frame may still start, the best first
	for i, r := range runs {
		if i > 0 {
			// A gap that costs more than a frame is never worth covering.
			gap := run{runs[i-1].last + 1, r.first - 1}
			if n := gap.count(); n > 0 && (time.Duration(n)*perCell > perFrame || n >= limit || !bridges(gap)) {
				starts = starts[:0]
			}
		}
		for len(starts) > 0 && worse(starts[len(starts)-1], i) {
			starts = starts[:len(starts)-1]
		}
		starts = append(starts, i)
		for len(starts) > 1 && (run{runs[starts[0]].first, r.last}).count() > limit {
			starts = starts[1:]
		}
		from := starts[0]
		cells := run{runs[from].first, r.last}.count()
		table[i+1] = best{table[from].time + perFrame + time.Duration(cells)*perCell, table[from].frames + 1, from}
	}
	var frames []run
	for end := len(runs); end > 0; end = table[end].from {
		frames = append(frames, run{runs[table[end].from].first, runs[end-1].last})
	}
	slices.Reverse(frames)
	return frames
}

// byArea yields, in the order of compareCells, the distinct addresses of each area among the cells that memory lacks.
func byArea(cells []schema.Cell, memory schema.Memory, visit func(schema.Area, []int)) {
	type group struct {
		area      schema.Area
		addresses []int
	}
	var groups []group
	at := -1
	for _, cell := range cells {
		if _, known := memory[cell]; known {
			continue
		}
		if at < 0 || groups[at].area != cell.Area { // cells mostly come area by area
			if at = slices.IndexFunc(groups, func(g group) bool { return g.area == cell.Area }); at < 0 {
				at, groups = len(groups), append(groups, group{area: cell.Area})
			}
		}
		groups[at].addresses = append(groups[at].addresses, cell.Address)
	}
	slices.SortFunc(groups, func(a, b group) int { return compareCells(schema.Cell{Area: a.area}, schema.Cell{Area: b.area}) })
	for _, g := range groups {
		slices.Sort(g.addresses)
		visit(g.area, slices.Compact(g.addresses))
	}
}

// Spans returns the fastest reads of the cells that memory lacks, and their time.
func Spans(cells []schema.Cell, memory schema.Memory, costs drivers.Costs) ([]drivers.Span, time.Duration) {
	var spans []drivers.Span
	var total time.Duration
	byArea(cells, memory, func(area schema.Area, addresses []int) {
		runs := make([]run, len(addresses))
		for i, address := range addresses {
			runs[i] = run{address, address}
		}
		for _, r := range cheapest(runs, costs.MaxRead, costs.Read, costs.ReadCell, func(run) bool { return true }) {
			spans = append(spans, drivers.Span{Area: area, First: r.first, Count: r.count()})
			total += costs.Read + time.Duration(r.count())*costs.ReadCell
		}
	})
	return spans, total
}
