package report

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
)

const (
	// tableRows is how many rows are held to align their columns.
	tableRows = 200
	// maxCell is a little under the 32,767 characters of an Excel cell.
	maxCell = 32_000
)

// History presents runs as they are read, in constant memory.
type History struct {
	Runs iter.Seq2[ledger.Run, error]
	// Limit is the most runs to present; 0 is all.
	Limit int
	// Journal is that of the one run, where only one is presented.
	Journal []ledger.Entry
	// Details presents all that is on record of each run, in place of a table.
	Details bool
	// Cut says afterwards that the limit left runs out.
	Cut bool
}

func (h *History) each(use func(ledger.Run) error) error {
	count := 0
	for run, err := range h.Runs {
		if err != nil {
			return err
		}
		if h.Cut = h.Limit > 0 && count == h.Limit; h.Cut {
			break
		}
		count++
		if err := use(run); err != nil {
			return err
		}
	}
	return nil
}

// Print shows a table with a row for each run, or the details.
func (h *History) Print(out *view.Stream) error {
	if h.Details {
		return h.printDetails(out)
	}
	rows := [][]string{{"RUN", "STARTED", "UNIT", "MODEL", "CAMERA", "STATION", "OPERATOR", "COMMAND", "OUTCOME", "CHANGES", "REASON"}}
	err := h.each(func(r ledger.Run) (err error) {
		if len(rows) > tableRows {
			out.Table(rows)
			rows = rows[:1]
			_, err = io.WriteString(out, "\n") // fails once nobody reads any more
		}
		rows = append(rows, []string{
			strconv.FormatInt(r.ID, 10), r.Started.Local().Format(time.DateTime), cmp.Or(r.Unit, "-"), r.Model, r.Camera,
			r.Station, r.Operator, r.Command, r.Outcome, strconv.Itoa(len(r.Changes)), r.Reason,
		})
		return err
	})
	if len(rows) > 1 {
		out.Table(rows)
	} else if err == nil {
		out.Printf("No such run is on record.")
	}
	return err
}

func (h *History) printDetails(out *view.Stream) error {
	return h.each(func(r ledger.Run) error {
		rows := [][]string{{"Run", strconv.FormatInt(r.ID, 10)}}
		for _, row := range [][]string{
			{"Outcome", r.Outcome}, {"Cause", r.Cause}, {"Reason", r.Reason}, {"Unit", r.Unit}, {"Model", r.Model}, {"Camera", r.Camera}, {"Port", r.Port},
			{"Station", r.Station}, {"Operator", r.Operator}, {"Command", r.Command}, {"Started", stamp(r.Started)}, {"Finished", stamp(r.Finished)},
			{"Version", r.Version}, {"Configuration hash", r.ConfigHash}, {"Git commit", r.GitCommit}, {"Fingerprint", r.Fingerprint},
		} {
			if row[1] != "" {
				rows = append(rows, row)
			}
		}
		for _, warning := range r.Warnings {
			rows = append(rows, []string{"Warning", warning})
		}
		out.Table(rows)
		out.Printf("")
		printSteps(out, r.Steps)
		if len(r.Changes) == 0 {
			out.Printf("It has no changes.")
			return nil
		}
		rows = [][]string{{"SETTING", "WHERE", "FROM", "TO", "OUTCOME"}}
		for _, c := range r.Changes {
			rows = append(rows, []string{c.Setting, place(c.Target, c.Bank), valueText(c.From), valueText(c.To), c.Outcome})
		}
		out.Table(rows)
		h.printJournal(out)
		return nil
	})
}

func printSteps(out *view.Stream, steps []ledger.Step) {
	rows := [][]string{{"STEP", "OUTCOME", "READINGS"}}
	for _, step := range steps {
		rows = append(rows, []string{step.Name, step.Outcome, view.Readings(step)})
	}
	if len(steps) > 0 {
		out.Table(rows)
		out.Printf("")
	}
}

func (h *History) printJournal(out *view.Stream) {
	rows := [][]string{{"CELL", "WHERE", "OLD", "NEW"}}
	for _, entry := range h.Journal {
		target, old := config.Live, "?"
		if entry.Stored {
			target = config.Stored
		}
		if entry.OldKnown {
			old = fmt.Sprintf("0x%02X", entry.Old)
		}
		rows = append(rows, []string{fmt.Sprintf("%s 0x%02X", entry.Zone, entry.Address), place(string(target), entry.Bank), old, fmt.Sprintf("0x%02X", entry.New)})
	}
	if len(rows) > 1 {
		out.Printf("")
		out.Table(rows)
	}
}

// WriteJSON writes one document, with a line for each run. After an error it is
// left open, so that nothing takes it for whole.
func (h *History) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `{"format_version": %d, "runs": [`, engine.FormatVersion)
	separator := "\n"
	err := h.each(func(r ledger.Run) error {
		data, err := json.Marshal(r)
		if err == nil {
			_, err = fmt.Fprintf(out, "%s  %s", separator, data)
		}
		separator = ",\n"
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprint(out, "\n]")
	if journal, err := json.Marshal(h.Journal); err == nil && len(h.Journal) > 0 {
		fmt.Fprintf(out, `, "journal": %s`, journal)
	}
	fmt.Fprintf(out, ", \"truncated\": %t}\n", h.Cut)
	return out.Flush()
}

// WriteCSV writes a row for each run.
func (h *History) WriteCSV(w io.Writer) error {
	s := newSheet(w, "run", "unit", "model", "camera", "port", "station", "operator", "command", "started", "finished",
		"outcome", "reason", "version", "config_hash", "git_commit", "fingerprint", "changes", "cause", "steps", "warnings")
	err := h.each(func(r ledger.Run) error {
		s.row(strconv.FormatInt(r.ID, 10), r.Unit, r.Model, r.Camera, r.Port, r.Station, r.Operator, r.Command, stamp(r.Started), stamp(r.Finished),
			r.Outcome, r.Reason, r.Version, r.ConfigHash, r.GitCommit, r.Fingerprint, changesCell(r), r.Cause, stepsCell(r.Steps), strings.Join(r.Warnings, " | "))
		return s.csv.Error()
	})
	if err != nil {
		return err
	}
	return s.close()
}

func stepsCell(steps []ledger.Step) string {
	parts := make([]string, len(steps))
	for i, step := range steps {
		parts[i] = strings.TrimSpace(step.Name + ": " + step.Outcome + " " + view.Readings(step))
	}
	return strings.Join(parts, " | ")
}

func changesCell(r ledger.Run) string {
	var parts []string
	size := 0
	for i, c := range r.Changes {
		part := fmt.Sprintf("%s (%s) %s -> %s %s", c.Setting, place(c.Target, c.Bank), valueText(c.From), valueText(c.To), c.Outcome)
		if size += len(part) + len(" | "); size > maxCell {
			parts = append(parts, fmt.Sprintf("and %d more: see camform history %d", len(r.Changes)-i, r.ID))
			break
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " | ")
}

func valueText(value json.RawMessage) string {
	if len(value) == 0 || string(value) == "null" {
		return "?"
	}
	var text string
	if json.Unmarshal(value, &text) == nil {
		return strconv.Quote(text)
	}
	return string(value)
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format(time.RFC3339)
}
