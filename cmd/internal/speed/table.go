//go:build linux

package main

import (
	"fmt"
	"strings"
	"time"
)

// table is a table in Markdown.
type table []string

func newTable(columns ...string) table {
	var t table
	t.add(columns...)
	return append(t, strings.Repeat("|---", len(columns))+"|")
}

func (t *table) add(cells ...string) { *t = append(*t, "| "+strings.Join(cells, " | ")+" |") }

func (t *table) print() { fmt.Print(strings.Join(*t, "\n"), "\n\n") }

func ms(d time.Duration) string { return fmt.Sprintf("%.0f", d.Seconds()*1000) }

func ratio(a, b time.Duration) float64 { return a.Seconds() / b.Seconds() }

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f", float64(bytes)/1e6) }

// judged marks a figure that misses its target.
func judged(figure string, met bool) string {
	if met {
		return figure
	}
	return "**" + figure + "**"
}
