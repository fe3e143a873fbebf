package store

import (
	"slices"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// A tally counts the stores of one unit, as of one moment. Those of the last
// day are kept batch by batch, for the daily limit and for taking back; older
// ones shrink to a sum for each cell, so a tally does not grow with age.
type tally struct {
	now       int64 // Unix time
	endurance int64
	older     map[Cell]count
	recent    []storeBatch
}

type count struct {
	writes, lastDay int64
	last            int64 // Unix time
}

func (n count) plus(at int64) count {
	return count{writes: n.writes + 1, lastDay: n.lastDay, last: max(n.last, at)}
}

type storeBatch struct {
	run, at int64
	cells   []Cell
}

// tallyDocument is the column camform_units.wear.
type tallyDocument struct {
	Older  cellList        `json:"older,omitempty"` // writes, time of the last
	Recent []batchDocument `json:"recent,omitempty"`
}

type batchDocument struct {
	Run   int64    `json:"run"`
	At    int64    `json:"at"`
	Cells cellList `json:"cells"` // once for each store
}

func decodeTally(document string, now int64) (*tally, error) {
	stored, err := decode[tallyDocument](document)
	if err != nil {
		return nil, err
	}
	t := &tally{now: now, older: map[Cell]count{}}
	if err := stored.Older.each(2, func(c Cell, n []int64) { t.older[c] = count{writes: n[0], last: n[1]} }); err != nil {
		return nil, err
	}
	for _, b := range stored.Recent {
		batch := storeBatch{run: b.Run, at: b.At}
		if err := b.Cells.each(0, func(c Cell, _ []int64) { batch.cells = append(batch.cells, c) }); err != nil {
			return nil, err
		}
		if now-batch.at <= secondsPerDay {
			t.recent = append(t.recent, batch)
			continue
		}
		for _, c := range batch.cells {
			t.older[c] = t.older[c].plus(batch.at)
		}
	}
	return t, nil
}

func (t *tally) encode() (string, error) {
	var stored tallyDocument
	for _, c := range sortedCells(t.older) {
		stored.Older.add(c, t.older[c].writes, t.older[c].last)
	}
	for _, batch := range t.recent {
		b := batchDocument{Run: batch.run, At: batch.at}
		for _, c := range batch.cells {
			b.Cells.add(c)
		}
		if len(b.Cells) > 0 {
			stored.Recent = append(stored.Recent, b)
		}
	}
	return encode(stored)
}

// counts returns the count of every cell that was ever stored.
func (t *tally) counts() map[Cell]count {
	size := len(t.older)
	for _, batch := range t.recent {
		size = max(size, len(batch.cells))
	}
	counts := make(map[Cell]count, size)
	for c, n := range t.older {
		counts[c] = n
	}
	for _, batch := range t.recent {
		for _, c := range batch.cells {
			n := counts[c].plus(batch.at)
			n.lastDay++
			counts[c] = n
		}
	}
	return counts
}

func (t *tally) summary() (most, total int64) {
	for _, n := range t.counts() {
		most, total = max(most, n.writes), total+n.writes
	}
	return most, total
}

func (t *tally) cells() []CellWear {
	counts := t.counts()
	cells := make([]CellWear, 0, len(counts))
	for _, c := range sortedCells(counts) {
		n := counts[c]
		cells = append(cells, CellWear{Cell: c, Writes: n.writes, LastDay: n.lastDay, Last: time.Unix(n.last, 0).UTC()})
	}
	return cells
}

// check returns the highest present count among stores, and an error for the
// first of them that would pass a limit.
func (t *tally) check(stores []Cell, limits Limits) (mostWorn int64, err error) {
	counts, adding := t.counts(), occurrences(stores)
	for _, c := range stores {
		c = clean(c)
		n, more := counts[c], adding[c]
		mostWorn = max(mostWorn, n.writes)
		switch {
		case err != nil:
		case limits.MaxWrites > 0 && n.writes+more > limits.MaxWrites:
			err = &LimitError{Policy: policyWear, Cell: c, Count: n.writes, Adding: more, Limit: limits.MaxWrites}
		case limits.MaxPerDay > 0 && n.lastDay+more > limits.MaxPerDay:
			err = &LimitError{Policy: policyPerDay, Cell: c, Count: n.lastDay, Adding: more, Limit: limits.MaxPerDay}
		}
	}
	return mostWorn, err
}

func (t *tally) add(run int64, stores []Cell) {
	batch := storeBatch{run: run, at: t.now, cells: make([]Cell, len(stores))}
	for i, c := range stores {
		batch.cells[i] = clean(c)
	}
	t.recent = append(t.recent, batch)
}

// takeBack removes only stores that this run added, so no mistake of a caller
// can cancel the stores of another.
func (t *tally) takeBack(run int64, unsent []Cell) {
	left := occurrences(unsent)
	for i, batch := range slices.Backward(t.recent) {
		if batch.run == run {
			t.recent[i].cells = slices.DeleteFunc(batch.cells, func(c Cell) bool {
				left[c]--
				return left[c] >= 0
			})
		}
	}
}

func occurrences(cells []Cell) map[Cell]int64 {
	times := make(map[Cell]int64, len(cells))
	for _, c := range cells {
		times[clean(c)]++
	}
	return times
}
