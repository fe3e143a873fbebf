package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine"
)

// Applied shows what became of a plan. For a camera that failed it lists each
// change with its outcome.
func (s *Stream) Applied(result *engine.Plan) {
	t := totalOf(result.Cameras)
	if t.cameras == 0 && t.failed == 0 {
		return // the plan has said it all
	}
	var out strings.Builder
	out.WriteString("\n")
	stores := 0
	for i := range result.Cameras {
		c := &result.Cameras[i]
		stores += c.Stores
		switch {
		case c.Status == engine.Failed:
			fmt.Fprintf(&out, "%s: %s%s\n%s", s.Heading(c), s.Paint(Red, "failed"), runNumber(c), s.changeLines(c)+s.notes(c))
		case c.HasWork():
			fmt.Fprintf(&out, "%s: %s%s\n", cameraName(c.Name), s.success(c), runNumber(c))
		}
	}
	switch {
	case t.failed == 0:
		fmt.Fprintf(&out, "%s %s.", s.Paint(Green, "Apply complete:"), t.work())
	case t.cameras > 0:
		fmt.Fprintf(&out, "%s%s Applied %s.", s.Paint(Red, "Apply incomplete:"), t.failures(), t.work())
	default:
		out.WriteString(s.Paint(Red, "Apply incomplete:") + t.failures())
	}
	fmt.Fprintf(&out, " %s.\n", Count(stores, "EEPROM write"))
	if slices.ContainsFunc(result.Cameras, stoppedHalfway) {
		out.WriteString("Once the cause is gone, plan and apply again to finish.\n")
	}
	s.print(out.String())
}

func (s *Stream) success(c *engine.CameraPlan) string {
	switch {
	case len(c.Unverified) > 0:
		return s.Paint(Yellow, "sent") + ", with " + Count(len(c.Unverified), "setting") + " unverified"
	case len(c.Changes) == 0:
		return s.Paint(Green, "sent")
	}
	return s.Paint(Green, "applied")
}

func runNumber(c *engine.CameraPlan) string {
	if c.Run == 0 {
		return ""
	}
	return fmt.Sprintf(" (run %d)", c.Run)
}

func stoppedHalfway(c engine.CameraPlan) bool {
	return c.Status == engine.Failed && slices.ContainsFunc(c.Changes, func(change engine.Change) bool {
		return change.Outcome != engine.OutcomeNotApplied
	})
}

// Failures reports why cameras failed, once for each cause.
func (s *Stream) Failures(plan *engine.Plan) {
	var causes []string
	cameras := map[string][]string{}
	for _, c := range plan.Cameras {
		if c.Status != engine.Failed {
			continue
		}
		if cameras[c.Error] == nil {
			causes = append(causes, c.Error)
		}
		cameras[c.Error] = append(cameras[c.Error], cameraName(c.Name))
	}
	for _, cause := range causes {
		s.errorText(some(cameras[cause], fewNames) + ": " + cause)
	}
}

// Finished is the document of a plan or of its result, whose text has been shown
// by then. err is what else went wrong, if anything.
func Finished(plan *engine.Plan, err error) Result {
	document := struct {
		Header
		Cameras []engine.CameraPlan `json:"cameras"`
		Error   string              `json:"error,omitempty"`
	}{Header: Versioned(), Cameras: plan.Cameras}
	if err != nil {
		document.Error = err.Error()
	}
	return document
}
