package view

import (
	"fmt"
	"strings"

	"github.com/camform/camform/engine/ledger"
)

// Readings returns a step's readings with their limits, as in "zoom_voltage 0.57 V (min 0.4, max 0.7)".
func Readings(step ledger.Step) string {
	parts := make([]string, len(step.Readings))
	for i, r := range step.Readings {
		var limits []string
		if r.Name == step.Limited && step.Min != nil {
			limits = append(limits, fmt.Sprintf("min %g", *step.Min))
		}
		if r.Name == step.Limited && step.Max != nil {
			limits = append(limits, fmt.Sprintf("max %g", *step.Max))
		}
		if parts[i] = strings.TrimSpace(fmt.Sprintf("%s %g %s", r.Name, r.Value, r.Unit)); len(limits) > 0 {
			parts[i] += " (" + strings.Join(limits, ", ") + ")"
		}
	}
	return strings.Join(parts, ", ")
}
