package yield

import (
	"encoding/json"
	"fmt"
	"iter"
	"math"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/ledger"
)

// Summary is the result of history --summary.
type Summary struct {
	Tally
	// Command is the one whose runs were counted.
	Command string
}

// Summarize counts the attempts of one command.
func Summarize(command string, attempts iter.Seq2[ledger.Attempt, error]) (*Summary, error) {
	s := &Summary{Command: command}
	return s, count(attempts, s)
}

// Percent rounds down, so that only a line without a failure shows 100%.
func Percent(part, whole int) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", math.Floor(1000*float64(part)/float64(whole))/10)
}

func share(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) }

// MarshalJSON gives yields from 0 to 1. Without a unit they are 0.
func (s *Summary) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		view.Header
		Command   string    `json:"command"`
		Units     int       `json:"units"`
		Attempts  int       `json:"attempts"`
		FirstPass float64   `json:"first_pass_yield"`
		Final     float64   `json:"final_yield"`
		Failures  []Failure `json:"failures"`
	}{view.Versioned(), s.Command, s.Units, s.Attempts, share(s.FirstPasses, s.Units), share(s.FinalPasses, s.Units), s.Failures()})
}

// Print implements view.Result.
func (s *Summary) Print(out *view.Stream) error {
	if s.Attempts == 0 {
		out.Printf("No such run of %s with a serial number is on record.", s.Command)
		return nil
	}
	out.Printf("%s in %s, counting the runs of %s.", view.Count(s.Units, "unit"), view.Count(s.Attempts, "attempt"), s.Command)
	out.Printf("")
	out.Printf("First-pass yield  %6s  (%s passed at the first attempt)", Percent(s.FirstPasses, s.Units), view.Number(s.FirstPasses))
	out.Printf("Final yield       %6s  (%s passed at the last attempt)", Percent(s.FinalPasses, s.Units), view.Number(s.FinalPasses))
	out.Printf("")
	rows, failed := [][]string{{"FAILURES", "SHARE", "CAUSE"}}, s.Failed()
	for _, f := range s.Failures() {
		rows = append(rows, []string{fmt.Sprintf("%8s", view.Number(f.Count)), fmt.Sprintf("%4.0f%%", 100*share(f.Count, failed)), f.Cause})
	}
	if failed == 0 {
		out.Printf("No attempt failed.")
	} else {
		out.Table(rows)
	}
	return nil
}
