package store

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

var errDamaged = errors.New("a record is damaged, so restore the ledger from a copy")

// text spells out the bytes that PostgreSQL refuses. Different bytes stay
// different, and text that was read back is left as it is.
func text(s string) string {
	if utf8.ValidString(s) && !strings.Contains(s, "\x00") {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == 0 || r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&b, `\x%02x`, s[0])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// maxKey lets five keys fit the 2,704 bytes of a PostgreSQL index entry.
const maxKey = 512

// key is text for an indexed column.
func key(s string) string {
	if s = text(s); len(s) > maxKey {
		return fmt.Sprintf("%.64s...%x", s, sha256.Sum256([]byte(s)))
	}
	return s
}

// jsonText is text for a JSON document, in which \xNN would not parse.
func jsonText(document []byte) string {
	return text(strings.ToValidUTF8(string(document), "\uFFFD"))
}

func encode[T any](value T) (string, error) {
	document, err := json.Marshal(value)
	return jsonText(document), err
}

func decode[T any](document string) (T, error) {
	var value T
	if err := json.Unmarshal([]byte(document), &value); err != nil {
		return value, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return value, nil
}

// A cellList holds a few numbers for each of many cells, as one JSON value.
// With a row for each, the 1,500 cells of a full profile would cost more time
// than all else that the ledger does.
type cellList []cellGroup

// A cellGroup is a stretch of a list within one zone and bank. Values holds,
// cell after cell, an address and then that cell's numbers.
type cellGroup struct {
	Zone   string  `json:"zone"`
	Bank   string  `json:"bank,omitempty"`
	Values []int64 `json:"values"`
}

func (list *cellList) add(c Cell, numbers ...int64) {
	c = clean(c)
	if n := len(*list); n == 0 || (*list)[n-1].Zone != c.Zone || (*list)[n-1].Bank != c.Bank {
		*list = append(*list, cellGroup{Zone: c.Zone, Bank: c.Bank})
	}
	last := &(*list)[len(*list)-1]
	last.Values = append(append(last.Values, int64(c.Address)), numbers...)
}

// each visits the cells in the order of adding. Each must have width numbers.
func (list cellList) each(width int, visit func(c Cell, numbers []int64)) error {
	for _, group := range list {
		if len(group.Values)%(1+width) != 0 {
			return fmt.Errorf("%w: a list of cells is cut short", errDamaged)
		}
		for rest := group.Values; len(rest) > 0; rest = rest[1+width:] {
			visit(Cell{Zone: group.Zone, Bank: group.Bank, Address: int(rest[0])}, rest[1:1+width])
		}
	}
	return nil
}

// eachCell is each for a list that is still encoded.
func eachCell(document string, width int, visit func(c Cell, numbers []int64)) error {
	list, err := decode[cellList](document)
	if err != nil {
		return err
	}
	return list.each(width, visit)
}
