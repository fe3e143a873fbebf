package engine

// This file alone turns evidence into a status.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/writer"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

const nothingDeclared = "No setting is declared for this camera, so none was checked. Does its block lack a profile?"

// evidence is what the stages have returned for one camera. Those that did not run leave zero.
type evidence struct {
	identity   identity
	difference difference
	admission  admission
	written    writer.Result
	left       parting
	// steps are those of a production line that were taken.
	steps []ledger.Step
}

func (found evidence) hasWrites() bool { return len(found.difference.plan.Steps) > 0 }

// judge returns a camera's plan, before any write.
func (t task) judge(found evidence, err error) CameraPlan {
	camera, m := t.Camera, t.Camera.Model
	c := CameraPlan{Name: camera.Name, Port: camera.Port, Unit: camera.Unit, Changes: []Change{}, Fingerprint: cmp.Or(found.left.fingerprint, found.identity.fingerprint)}
	if m != nil {
		c.Model, c.Endurance, c.EnduranceAssumed = m.Name, m.Endurance, m.EnduranceAssumed
	}
	if c.OtherUnit = found.identity.describe(t); c.OtherUnit != "" {
		c.Warnings = []string{c.OtherUnit}
	}
	c.Warnings = append(c.Warnings, found.admission.warnings...)
	if d := found.difference; d.plan != nil {
		if c.NothingDeclared = len(camera.Settings)+len(t.steps()) == 0; c.NothingDeclared {
			c.Warnings = append(c.Warnings, nothingDeclared)
		}
		c.Changes, c.Sends = changesOf(m, d.plan.Changes, found.written), changesOf(m, d.plan.Sends, found.written)
		c.Unverified, c.Warnings = d.plan.Unverified, slices.Concat(c.Warnings, d.plan.Advice, d.plan.Consequences)
		c.Frames, c.Stores, c.MostWorn = d.plan.Frames, len(d.plan.Stores), d.mostWorn
		c.Seconds = d.time.Round(time.Millisecond).Seconds()
	}
	c.Status = statusOf(c, Changes)
	c.fail(err)
	return c
}

// proposal returns a camera's plan with all that Apply needs.
func (t task) proposal(found evidence, err error) CameraPlan {
	c := t.judge(found, err)
	c.basis = &basis{t.terms, found.difference.seen}
	return c
}

// judgeApply returns what became of an apply.
func (t task) judgeApply(found evidence, err error) CameraPlan {
	c := t.judge(found, nil)
	if t.approved != nil {
		c.Reverses = t.approved.Reverses
	}
	if errors.Is(err, ErrStale) {
		c.Changes, c.Sends = slices.Clone(t.approved.Changes), slices.Clone(t.approved.Sends)
	} else if t.approved != nil && found.difference.plan != nil {
		c.Warnings = slices.Concat(t.approved.Warnings, slices.DeleteFunc(c.Warnings, func(w string) bool { return slices.Contains(t.approved.Warnings, w) }))
	}
	for _, changes := range [][]Change{c.Changes, c.Sends} {
		for i := range changes {
			if found.written.Outcomes == nil {
				changes[i].Outcome = OutcomeNotApplied
			}
		}
	}
	c.Status, c.Warnings = statusOf(c, Applied), slices.Concat(c.Warnings, found.written.Warnings)
	c.fail(err)
	return c
}

// judgeAudit lists only what is known to differ.
func (t task) judgeAudit(found evidence, err error) CameraPlan {
	c, m, plan := t.judge(evidence{identity: found.identity}, err), t.Camera.Model, found.difference.plan
	c.MostWorn = found.difference.mostWorn
	for _, declared := range t.Camera.Settings {
		if s := m.Setting(declared.Path); s != nil && !slices.Contains(c.Declared, s.Path) {
			c.Declared = append(c.Declared, s.Path)
		}
	}
	if err != nil {
		return c
	}
	c.Unverified, c.Warnings = plan.Unverified, append(c.Warnings, plan.Advice...)
	if c.NothingDeclared = len(c.Declared) == 0; c.NothingDeclared {
		c.Warnings = append(c.Warnings, nothingDeclared)
	} else if !planner.StoringOf(m).Readable() && len(c.Unverified) < len(c.Declared) && !t.Camera.LiveOnly {
		c.Warnings = append(c.Warnings, "The stored state of the "+m.Name+" cannot be read, so only its live values were compared.")
	}
	var unstored []string
	for _, change := range plan.Changes {
		switch path := change.Setting.Path; {
		case change.Repair:
		case change.Basis == planner.Read, change.Basis == planner.Recorded && change.Setting.WriteOnly:
			c.Changes = append(c.Changes, changeOf(m, change, found.written))
		case change.Basis == planner.Unknown && !change.Setting.WriteOnly:
			if unstored = append(unstored, path); !slices.Contains(c.Unverified, path) {
				c.Unverified = append(c.Unverified, path)
			}
		}
	}
	if found.identity.record.Adjusting() { // the camera is not in a state that anybody has declared
		c.Unverified = slices.Clone(c.Declared)
	}
	if len(unstored) > 0 {
		c.Warnings = append(c.Warnings, "The ledger knows of a live-only write or an unconfirmed store of "+strings.Join(unstored, ", ")+": a power cycle may change that.")
	}
	if c.Status = statusOf(c, Changes); c.Status == InSync && c.OtherUnit != "" {
		c.Status = Unverified // this camera is right, but the unit was not seen
	}
	return c
}

// statusOf returns the status of a camera that has not failed. Its changes are
// still to be made, or are Applied.
func statusOf(c CameraPlan, changes Status) Status {
	switch {
	case len(c.Changes) > 0 && changes == Changes:
		return Changes
	case len(c.Unverified) > 0:
		return Unverified
	case len(c.Changes) > 0:
		return Applied
	}
	return InSync
}

// fail keeps the first error, since later ones follow from it.
func (c *CameraPlan) fail(err error) {
	if errors.Is(err, context.Canceled) {
		err = interrupted{err}
	}
	if err != nil && c.Err == nil {
		c.Status, c.Err, c.Error = Failed, err, err.Error()
	}
}

type interrupted struct{ cause error }

func (interrupted) Error() string   { return "interrupted" }
func (i interrupted) Unwrap() error { return i.cause }

var outcomes = map[writer.Outcome]Outcome{writer.NotApplied: OutcomeNotApplied, writer.Unknown: OutcomeUnknown, writer.Applied: OutcomeApplied}

func changesOf(m *schema.Model, planned []*planner.Change, written writer.Result) []Change {
	changes := make([]Change, len(planned))
	for i, p := range planned {
		changes[i] = changeOf(m, p, written)
	}
	return changes
}

// changeOf returns a change as users see it. It is still planned if nothing was written.
func changeOf(m *schema.Model, p *planner.Change, written writer.Result) Change {
	c := Change{Setting: p.Setting.Path, Assumed: p.From, To: p.To, Outcome: OutcomePlanned}
	if c.Target, c.Bank = planner.PlaceOf(m, p.Setting, p.Area); p.Basis == planner.Read {
		c.From, c.Assumed = p.From, schema.Value{}
	}
	if p.TypedFrom != p.From || p.TypedTo != p.To {
		c.typedFrom, c.typedTo = p.TypedFrom, p.TypedTo
	}
	if written.Outcomes != nil {
		c.Outcome = outcomes[written.Outcomes[p]]
	}
	return c
}
