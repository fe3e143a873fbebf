// Package report presents audits and the ledger's history: as text, as JSON,
// and as files for browsers, CI systems, spreadsheets and Prometheus.
package report

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Finding is one thing that an audit says of a camera or a setting.
type Finding string

// The findings. A camera can have OtherUnit, LiveDrift, StoredDrift and Unverified at once.
const (
	Unreachable Finding = "unreachable"
	Failed      Finding = "error"
	OtherUnit   Finding = "other_unit"
	LiveDrift   Finding = "live_drift"
	StoredDrift Finding = "stored_drift"
	Unverified  Finding = "unverified"
	InSync      Finding = "in_sync"
)

// findings is every Finding, the gravest first.
var findings = []Finding{Unreachable, Failed, OtherUnit, LiveDrift, StoredDrift, Unverified, InSync}

var legend = map[Finding]struct{ label, mark, meaning string }{
	Unreachable: {"unreachable", "×", "no port, or no answer"},
	Failed:      {"error", "!", "could not be checked"},
	OtherUnit:   {"other unit", "≠", "is not the unit on record"},
	LiveDrift:   {"live drift", "L", "differs now"},
	StoredDrift: {"stored drift", "S", "differs in the EEPROM"},
	Unverified:  {"unverified", "?", "no read can prove it"},
	InSync:      {"in sync", "✓", "read and found right"},
}

// Label returns the finding in words.
func (f Finding) Label() string { return legend[f].label }

// Mark returns a sign that tells the finding without color.
func (f Finding) Mark() string { return legend[f].mark }

// Meaning explains the finding.
func (f Finding) Meaning() string { return legend[f].meaning }

// Audit is the result of one audit. Its JSON form extends that of a plan.
type Audit struct {
	FormatVersion int       `json:"format_version"`
	Version       string    `json:"version"`
	Started       time.Time `json:"started"`
	Seconds       float64   `json:"seconds"`
	// Site is the name that --site gave the audit, and Commit the git commit of the configuration.
	Site   string `json:"site,omitempty"`
	Commit string `json:"commit,omitempty"`
	// Summary counts the cameras that have each finding.
	Summary map[Finding]int `json:"summary"`
	Cameras []Camera        `json:"cameras"`
}

// Camera is one camera's part of an Audit.
type Camera struct {
	engine.CameraPlan
	// Findings is never empty, and has the gravest first.
	Findings []Finding `json:"findings"`
	Drifts   []Drift   `json:"-"`
	// Labels are those of the configuration, such as the camera's location.
	Labels map[string]string `json:"labels,omitempty"`
}

// Drift is one setting that differs in one place.
type Drift struct {
	Finding                             Finding
	Setting, Bank, Found, Wanted, Means string
}

// NewAudit interprets what engine.Audit returned for cfg.
func NewAudit(cfg *config.Config, plan *engine.Plan, started time.Time, took time.Duration) *Audit {
	a := &Audit{
		FormatVersion: engine.FormatVersion, Version: engine.Version(), Started: started.Truncate(time.Second),
		Seconds: took.Round(time.Millisecond).Seconds(), Summary: map[Finding]int{}, Cameras: make([]Camera, len(plan.Cameras)),
	}
	for _, f := range findings {
		a.Summary[f] = 0
	}
	for i, result := range plan.Cameras {
		a.Cameras[i] = newCamera(result, &cfg.Cameras[i])
		for _, f := range a.Cameras[i].Findings {
			a.Summary[f]++
		}
	}
	return a
}

func newCamera(result engine.CameraPlan, declared *config.Camera) Camera {
	c := Camera{CameraPlan: result, Labels: declared.Labels}
	switch {
	case errors.Is(c.Err, drivers.ErrPort), errors.Is(c.Err, drivers.ErrSilent):
		c.Findings = []Finding{Unreachable}
	case c.Status == engine.Failed:
		c.Findings = []Finding{Failed}
	default:
		for _, change := range c.Changes {
			c.Drifts = append(c.Drifts, newDrift(change, c.Changes, declared.Settings))
		}
		if c.OtherUnit != "" {
			c.Findings = []Finding{OtherUnit}
		}
		for _, f := range []Finding{LiveDrift, StoredDrift, Unverified} {
			if len(c.settings(f)) > 0 {
				c.Findings = append(c.Findings, f)
			}
		}
		if c.Findings == nil {
			c.Findings = []Finding{InSync}
		}
	}
	return c
}

func newDrift(change engine.Change, all []engine.Change, declared []config.Setting) Drift {
	typed := change.AsTyped()
	d := Drift{Finding: StoredDrift, Setting: change.Setting, Bank: change.Bank, Found: shown(typed.From), Wanted: shown(typed.To)}
	if change.Target == config.Live {
		d.Finding = LiveDrift
	}
	switch {
	case change.From.IsZero():
		d.Found, d.Means = shown(typed.Assumed), "cannot be read; this is what camform last stored"
	case change.Target == config.Live:
		d.Means = "differs now"
	case change.Bank != "" && slices.ContainsFunc(declared, func(s config.Setting) bool { return s.Path == change.Setting && s.Bank == change.Bank }):
		d.Means = "takes effect when that bank is loaded"
	case slices.ContainsFunc(all, func(live engine.Change) bool {
		return live.Target == config.Live && live.Setting == change.Setting && live.From == change.From
	}):
		d.Means = "stays after a power cycle"
	default:
		d.Means = "will change at the next power cycle"
	}
	return d
}

// shown keeps an empty text visible.
func shown(v schema.Value) string { return cmp.Or(v.String(), v.HCL()) }

// Place says which copy of the setting differs.
func (d Drift) Place() string {
	if d.Finding == LiveDrift {
		return string(config.Live)
	}
	return place(string(config.Stored), d.Bank)
}

func place(target, bank string) string {
	if bank == "" {
		return target
	}
	return target + ", bank " + bank
}

// Verdict returns the camera's findings in words.
func (c Camera) Verdict() string {
	if c.onlyAnswers() {
		return "answers"
	}
	labels := make([]string, len(c.Findings))
	for i, f := range c.Findings {
		labels[i] = f.Label()
	}
	return strings.Join(labels, ", ")
}

// onlyAnswers reports whether the camera is in sync only because nothing is declared for it.
func (c Camera) onlyAnswers() bool { return c.NothingDeclared && c.Findings[0] == InSync }

// Checked reports whether the camera was compared with its configuration.
func (c Camera) Checked() bool { return c.Status != engine.Failed }

// settings returns the settings that have LiveDrift, StoredDrift or Unverified, each once.
func (c Camera) settings(f Finding) []string {
	if f == Unverified {
		return c.Unverified
	}
	var paths []string
	for _, d := range c.Drifts {
		if d.Finding == f && !slices.Contains(paths, d.Setting) {
			paths = append(paths, d.Setting)
		}
	}
	return paths
}

// bySetting returns the findings of each setting that is declared or drifts,
// the gravest first.
func (c Camera) bySetting() map[string][]Finding {
	found := make(map[string][]Finding, len(c.Declared))
	rest := c.Findings
	if c.Checked() {
		rest = []Finding{InSync}
		for _, f := range []Finding{LiveDrift, StoredDrift, Unverified} {
			for _, path := range c.settings(f) {
				found[path] = append(found[path], f)
			}
		}
	}
	for _, path := range c.Declared {
		if found[path] == nil {
			found[path] = rest
		}
	}
	return found
}
