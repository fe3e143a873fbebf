package view

import (
	"cmp"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine"
)

// Doctor is the result of the doctor command.
type Doctor struct {
	Header
	Version string             `json:"camform_version"`
	System  string             `json:"system"`
	Time    time.Time          `json:"time"`
	Healthy bool               `json:"healthy"`
	Cameras []engine.Diagnosis `json:"cameras"`
}

// Diagnoses returns the result for what was found just now.
func Diagnoses(cameras []engine.Diagnosis) Doctor {
	healthy := !slices.ContainsFunc(cameras, func(d engine.Diagnosis) bool { return !d.Healthy() })
	return Doctor{Versioned(), engine.Version(), runtime.GOOS + "/" + runtime.GOARCH, time.Now().UTC().Truncate(time.Second), healthy, cameras}
}

// WithoutTraces returns the result as it is shown. Only a report has the wire bytes.
func (d Doctor) WithoutTraces() Doctor {
	d.Cameras = slices.Clone(d.Cameras)
	for i := range d.Cameras {
		d.Cameras[i].Trace = ""
	}
	return d
}

// Print implements Result.
func (d Doctor) Print(s *Stream) error {
	s.print(d.text(s))
	return nil
}

// TextReport returns a file that can be read without camform.
func (d Doctor) TextReport() []byte {
	text := fmt.Appendf(nil, "Report of camform doctor\ncamform %s on %s, %s\nNo setting was written.\n\n", d.Version, d.System, d.Time.Format(time.RFC3339))
	text = append(text, d.text((&Console{NoColor: true}).stream(nil))...)
	for _, c := range d.Cameras {
		if c.Trace != "" {
			text = fmt.Appendf(text, "\nWire trace of %s (> sent, < received, = baud rate, ! timeout or error)\n%s\n", Printable(c.Name), indented(c.Trace, ""))
		}
	}
	return text
}

// JSONReport returns the same for a program.
func (d Doctor) JSONReport() ([]byte, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(d)
	return []byte(text.String()), err
}

var checkStyles = map[engine.CheckOutcome]Style{engine.CheckPassed: Green, engine.CheckWarning: Yellow, engine.CheckSkipped: Dim, engine.CheckFailed: Red}

func (d Doctor) text(s *Stream) string {
	const detailWidth = 76
	var out strings.Builder
	failed, warnings := 0, 0
	for _, c := range d.Cameras {
		out.WriteString(s.Heading(&engine.CameraPlan{Name: c.Name, Model: cmp.Or(c.Model, "unknown model"), Port: c.Port, Unit: c.Unit}) + "\n")
		for _, check := range c.Checks {
			head := fmt.Sprintf("%-7s  %-7s  ", check.Outcome, check.Name)
			lines := strings.Join(Wrap(check.Detail, detailWidth), "\n  "+strings.Repeat(" ", len(head)))
			fmt.Fprintf(&out, "  %s%s%s\n", s.Paint(checkStyles[check.Outcome], string(check.Outcome)), head[len(check.Outcome):], lines)
			if check.Outcome == engine.CheckWarning {
				warnings++
			}
		}
		out.WriteString(oddValues("Illegal", c.Illegal) + oddValues("Moved", c.Moving) + "\n")
		if !c.Healthy() {
			failed++
		}
	}
	verdict := s.Paint(Green, "Nothing is wrong")
	if failed > 0 {
		verdict = s.Paint(Red, "Something is wrong")
	}
	switch {
	case failed > 0 && len(d.Cameras) > 1:
		verdict += fmt.Sprintf(" with %s of %s", Number(failed), Count(len(d.Cameras), "camera"))
	case failed == 0 && warnings > 0:
		verdict += ", apart from " + Count(warnings, "warning")
	}
	return out.String() + verdict + ".\n"
}

func oddValues(title string, values []engine.OddValue) string {
	if len(values) == 0 {
		return ""
	}
	rows := make([][]string, len(values))
	for i, v := range values {
		value, place := v.Value.String(), string(v.Target)
		if !v.Then.IsZero() {
			value += " -> " + v.Then.String()
		}
		if v.Bank != "" {
			place += " in bank " + v.Bank
		}
		rows[i] = []string{v.Setting, value, place}
	}
	return fmt.Sprintf("\n  %s:\n    %s\n", title, strings.Join(columns(rows), "\n    "))
}
