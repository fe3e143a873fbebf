package line

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/ledger"
)

// refusal keeps a unit from being programmed.
type refusal struct {
	// reason goes on record, under the short name cause.
	reason error
	cause  string
	// plain is the reason for the operator, if that needs other words.
	plain string
}

// refusedByConfiguration returns the refusal for a serial number with which the configuration has errors.
func refusedByConfiguration(err error) *refusal {
	if missing, ok := errors.AsType[*config.MissingRowError](err); ok {
		return &refusal{reason: missing, cause: "missing row"}
	}
	r := &refusal{reason: view.InOneLine(err), cause: "number not usable"}
	if invalid, ok := errors.AsType[*config.Error](err); ok && len(invalid.Diagnostics) > 0 {
		r.plain = "The configuration does not work with this serial number: " + invalid.Diagnostics[0].Summary + "."
	}
	return r
}

const sameCamera = "same camera"

// sentences tell the operator of the engine's causes. The ledger keeps the whole reason for the engineer.
var sentences = map[string]string{
	"interrupted":          "The line was stopped before this unit was finished.",
	sameCamera:             "This is still the previous camera: swap it, and scan again.",
	"other unit":           "This is not the camera that was scanned.",
	"no port":              "The station's adapter is unplugged or in use.",
	"restarted":            "The camera restarted: check its power.",
	"wrong model":          "This is another kind of camera.",
	"no answer":            "The camera does not answer: check its power and its cable.",
	"garbled answer":       "The camera's answers are garbled: check its cable.",
	"refused":              "The camera refused a setting.",
	"unconfirmed write":    "The camera did not confirm a setting: check its cable.",
	"write not kept":       "The camera does not keep its settings.",
	"changed in the steps": "A setting has changed during the steps: call the engineer.",
	"EEPROM limit":         "This camera has been programmed too often.",
}

// sentence says what became of the unit, in one plain sentence.
func (a *attempt) sentence() string {
	text := strings.Join(strings.Fields(a.Reason), " ")
	switch {
	case a.passed():
		return a.achieved() + "."
	case a.refusal != nil:
		text = cmp.Or(a.refusal.plain, text)
	case !failedStep(a.Steps) && sentences[a.cause] != "":
		return sentences[a.cause]
	}
	text, _, _ = strings.Cut(text, ". ")
	return strings.TrimSuffix(text, ".") + "."
}

func failedStep(steps []ledger.Step) bool {
	return slices.ContainsFunc(steps, func(step ledger.Step) bool { return step.Outcome == ledger.Fail })
}
