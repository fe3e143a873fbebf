package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/report"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

const (
	// historyRows is the default limit of a table that is not about one unit.
	historyRows = 50
	toStdout    = "-"
)

type historyFlags struct {
	filter  ledger.Filter
	limit   int
	csv     string
	summary bool
	report  string
}

func newHistoryCommand(a *app) *cobra.Command {
	var f historyFlags
	cmd := &cobra.Command{
		Use:   "history [RUN]",
		Short: "Show what was written to which unit, when and where",
		Long: `History lists the runs on record, the latest first, or shows one run with each of its changes and steps.
With --summary or --report it works out the yield of "camform line" from the same runs.

A time is a date (2026-03-31), a local time (2026-03-31 14:00), RFC 3339, or how long ago (90m, 24h, 7d).`,
		Example: `  camform history --unit 0010442
  camform history --station line3 --outcome fail --since 24h
  camform history --since 2026-03-01 --until 2026-03-31 --csv march.csv
  camform history --since 7d --summary
  camform history --model stc-af56 --report yield.html
  camform history 1207`,
		Args:              cobra.MaximumNArgs(2),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.takeArguments(args, a.json); err != nil {
				return usageError(cmd, err)
			}
			if !cmd.Flags().Changed("limit") && f.csv == "" && !a.json && f.filter.Unit == "" && !f.summary {
				f.limit = historyRows
			}
			return a.history(cmd.Context(), f)
		},
	}
	f.add(cmd)
	return cmd
}

func (f *historyFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	// An empty value, as an unset shell variable gives, must not select every run.
	text := func(target *string) func(string) error {
		return func(value string) error {
			if *target = strings.TrimSpace(value); *target == "" {
				return errors.New("it cannot be empty")
			}
			return nil
		}
	}
	flags.Func("unit", "only the unit with this `serial` number", text(&f.filter.Unit))
	flags.Func("station", "only the station with this `name`", text(&f.filter.Station))
	flags.Func("operator", "only the operator with this `name`", text(&f.filter.Operator))
	flags.Func("model", "only cameras of the model with this `name`", text(&f.filter.Model))
	flags.Func("command", "only the runs of the command with this `name`, such as line or apply", text(&f.filter.Command))
	outcomes := []string{ledger.Pass, ledger.Fail, ledger.Unfinished}
	flags.Func("outcome", "only this `outcome`: pass, fail or unfinished", func(value string) error {
		if f.filter.Outcome = strings.ToLower(value); !slices.Contains(outcomes, f.filter.Outcome) {
			return errors.New("it takes pass, fail or unfinished")
		}
		return nil
	})
	complete(cmd, "outcome", cobra.FixedCompletions(outcomes, cobra.ShellCompDirectiveNoFileComp))
	flags.Func("since", "only runs from this `time` on", func(value string) (err error) {
		f.filter.Since, _, err = parseMoment(value, time.Now())
		return err
	})
	flags.Func("until", "only runs before this `time`; a date includes its day", func(value string) (err error) {
		_, f.filter.Until, err = parseMoment(value, time.Now())
		return err
	})
	flags.IntVar(&f.limit, "limit", 0, "show the latest `N` runs; 0 is all (default: 50 in a table without --unit, else all)")
	flags.StringVar(&f.csv, "csv", "", "export CSV to a `file`, or to standard output")
	flags.Lookup("csv").NoOptDefVal = toStdout
	flags.BoolVar(&f.summary, "summary", false, "show units, attempts, yield and the causes of failure")
	flags.Func("report", "write the summary with its charts to an HTML `file`", text(&f.report))
}

// takeArguments takes a run's number, and the FILE of "--csv FILE", which
// the flag parser leaves over since it is optional.
func (f *historyFlags) takeArguments(args []string, json bool) error {
	for _, arg := range args {
		id, err := strconv.ParseInt(arg, 10, 64)
		switch {
		case err != nil && f.csv == toStdout && arg != "":
			f.csv = arg
		case err != nil || id < 1 || f.filter.ID != 0:
			return fmt.Errorf("%q is not a run's number; for a serial number, use --unit", arg)
		default:
			f.filter.ID = id
		}
	}
	f.summary, f.filter.Model = f.summary || f.report != "", modelName(f.filter.Model)
	switch kind := strings.ToLower(filepath.Ext(f.report)); {
	case f.report != "" && kind != ".html" && kind != ".htm":
		return fmt.Errorf("the report is a web page: end the name %q in .html", f.report)
	case f.summary && f.csv != "":
		return errors.New("--csv lists runs, so it does not go with --summary or --report")
	case f.limit < 0:
		return errors.New("--limit takes a whole number from 1, or 0 for all runs")
	case f.csv != "" && json:
		return errors.New("choose either --csv or --json")
	case !f.filter.Until.IsZero() && !f.filter.Since.Before(f.filter.Until):
		return errors.New("--since must be earlier than --until")
	}
	return nil
}

// modelName spells a built-in model's name as the ledger does. Any other name is a user's own.
func modelName(name string) string {
	if lower := strings.ToLower(name); slices.Contains(schema.Names(), lower) {
		return lower
	}
	return name
}

// parseMoment returns the span that text names: a whole day, or one instant.
func parseMoment(text string, now time.Time) (start, end time.Time, err error) {
	text = strings.TrimSpace(text)
	if day, err := time.ParseInLocation(time.DateOnly, text, now.Location()); err == nil {
		return day, day.AddDate(0, 0, 1), nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04"} {
		if t, err := time.ParseInLocation(layout, strings.Replace(strings.ToUpper(text), " ", "T", 1), now.Location()); err == nil {
			return t, t, nil
		}
	}
	if count, ok := strings.CutSuffix(text, "d"); ok {
		if days, err := strconv.ParseUint(count, 10, 16); err == nil {
			t := now.AddDate(0, 0, -int(days))
			return t, t, nil
		}
	}
	if ago, err := time.ParseDuration(text); err == nil && ago >= 0 {
		return now.Add(-ago), now.Add(-ago), nil
	}
	return start, end, errors.New("write a date (2026-03-31), a time (2026-03-31T14:00:00+02:00) or how long ago (24h, 7d)")
}

func (a *app) history(ctx context.Context, f historyFlags) error {
	if f.csv != "" && f.csv != toStdout {
		if err := a.claimOutput("--csv", f.csv); err != nil {
			return err
		}
	}
	if f.report != "" {
		if err := a.claimOutput("--report", f.report); err != nil {
			return err
		}
	}
	e, err := a.openLedger(ctx)
	if err != nil {
		return err
	}
	book := e.Ledger()
	var journal []ledger.Entry
	if f.filter.ID != 0 {
		if err := requireRun(ctx, book, f.filter); err != nil {
			return err
		}
		if journal, err = book.Journal(ctx, f.filter.ID); err != nil {
			return err
		}
	}
	if f.summary {
		return a.summarize(ctx, e, f)
	}
	if f.limit > 0 {
		f.filter.Limit = f.limit + 1 // the one more shows that there are more
	}
	h := &report.History{Runs: book.History(ctx, f.filter), Limit: f.limit, Journal: journal, Details: f.filter.ID != 0}
	switch {
	case f.csv == toStdout:
		err = h.WriteCSV(a.console.Out)
	case f.csv != "":
		err = h.SaveCSV(f.csv)
	default:
		err = a.view().Show(h)
	}
	if h.Cut {
		a.console.Err.Printf("Cut after the latest %s. Use --limit 0 for all.", view.Count(f.limit, "run"))
	}
	return err
}

func requireRun(ctx context.Context, book ledger.Reader, filter ledger.Filter) error {
	for _, err := range book.History(ctx, filter) {
		return err
	}
	return fmt.Errorf(`there is no run %d: "camform history" lists them; for a serial number, use --unit`, filter.ID)
}
