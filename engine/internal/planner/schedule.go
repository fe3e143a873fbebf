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
	joins := make([]bool, len(runs))   // runs[i] may share a frame with the one before
	for i := 1; i < len(runs); i++ {
		gap := run{runs[i-1].last + 1, runs[i].first - 1}
		// A gap that costs more than a frame is never worth covering.
		joins[i] = gap.count() == 0 || time.Duration(gap.count())*perCell <= perFrame && gap.count() < limit && bridges(gap)
	}
	for end := 1; end <= len(runs); end++ {
		for from := end - 1; from >= 0; from-- {
			cells := run{runs[from].first, runs[end-1].last}.count()
			if from < end-1 && (cells > limit || !joins[from+1]) {
				break
			}
			next := best{table[from].time + perFrame + time.Duration(cells)*perCell, table[from].frames + 1, from}
			if now := table[end]; from == end-1 || next.time < now.time || next.time == now.time && next.frames < now.frames {
				table[end] = next
			}
		}
	}
	var frames []run
	for end := len(runs); end > 0; end = table[end].from {
		frames = append(frames, run{runs[table[end].from].first, runs[end-1].last})
	}
	slices.Reverse(frames)
	return frames
}

// byArea sorts cells, and yields the distinct addresses of each area among them.
func byArea(cells []schema.Cell, visit func(schema.Area, []int)) {
	slices.SortFunc(cells, compareCells)
	cells = slices.Compact(cells)
	for len(cells) > 0 {
		area := cells[0].Area
		var addresses []int
		for len(cells) > 0 && cells[0].Area == area {
			addresses, cells = append(addresses, cells[0].Address), cells[1:]
		}
		visit(area, addresses)
	}
}

// Spans returns the fastest reads of the cells that memory lacks, and their time.
func Spans(cells []schema.Cell, memory schema.Memory, costs drivers.Costs) ([]drivers.Span, time.Duration) {
	var missing []schema.Cell
	for i, cell := range cells {
		if _, known := memory[cell]; !known {
			missing = append(slices.Grow(missing, len(cells)-i), cell)
		}
	}
	var spans []drivers.Span
	var total time.Duration
	byArea(missing, func(area schema.Area, addresses []int) {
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
