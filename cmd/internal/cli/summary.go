package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/camform/camform/cmd/internal/line"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/cmd/internal/yield"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema/textfile"
)

// summarize does history --summary and --report.
func (a *app) summarize(ctx context.Context, e *engine.Engine, f historyFlags) (err error) {
	filter := f.filter
	if filter.Limit = f.limit; filter.Command == "" {
		if filter.Command, err = countedCommand(ctx, e, filter); err != nil {
			return err
		}
	}
	attempts := e.Attempts(ctx, filter, f.report != "")
	if f.report == "" {
		summary, err := yield.Summarize(filter.Command, attempts)
		if err != nil {
			return err
		}
		return a.view().Show(summary)
	}
	page, err := yield.NewReport(filter.Command, attempts)
	if err != nil {
		return err
	}
	page.Selection = describeFilter(filter)
	if err := textfile.WriteFunc(f.report, page.WriteHTML); err != nil {
		return fmt.Errorf("the report was not written: %w", err)
	}
	a.console.Err.Printf("Wrote %s.", f.report)
	return a.view().Show(&page.Summary)
}

// countedCommand chooses whose runs are attempts. They are those of line alone, so
// that a unit that failed a step does not come to pass by a later apply. Only in a
// ledger that no line has used are they those of apply, as a script may run it.
func countedCommand(ctx context.Context, e *engine.Engine, filter ledger.Filter) (string, error) {
	for _, command := range []string{line.Command, "apply"} {
		for _, err := range e.Attempts(ctx, ledger.Filter{ID: filter.ID, Command: command}, false) {
			return command, err
		}
	}
	return line.Command, nil
}

func describeFilter(f ledger.Filter) (parts []string) {
	add := func(given bool, words, value string) {
		if given {
			parts = append(parts, words+" "+value)
		}
	}
	add(f.ID != 0, "run", fmt.Sprint(f.ID))
	add(f.Unit != "", "unit", f.Unit)
	add(f.Model != "", "model", f.Model)
	add(f.Station != "", "station", f.Station)
	add(f.Operator != "", "operator", f.Operator)
	add(f.Outcome != "", "outcome", f.Outcome)
	add(!f.Since.IsZero(), "since", f.Since.Local().Format(time.DateTime))
	add(!f.Until.IsZero(), "before", f.Until.Local().Format(time.DateTime))
	add(f.Limit > 0, "the latest", view.Number(f.Limit))
	return parts
}
