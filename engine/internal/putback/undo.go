package putback

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Undo returns the declarations that reverse the run, and warnings.
func (r *Run) Undo() ([]config.Setting, []string) {
	m := r.Notes.Camera.Model
	// If the run changed the bank, going back reloads the live values of the old
	// one. The live values that the run found in the new bank then do not matter.
	oldBank := -1
	for _, c := range r.Changes {
		if s := m.Setting(c.Setting); s != nil && s == m.Selector && !s.WriteOnly && unit.WasSent(c) && c.Target == string(config.Live) && s.Legal(c.Before, nil) {
			oldBank = m.BankOf(c.Before)
		}
	}
	var settings []config.Setting
	var lost []string
	for _, c := range r.Changes {
		s := m.Setting(c.Setting)
		if s == nil || s.Run != nil || !unit.WasSent(c) {
			continue
		}
		bank, _ := m.Bank(c.Bank)
		switch stored := c.Target == string(config.Stored); {
		case !s.Legal(c.Before, nil) && (c.Before == nil || !s.WriteOnly):
			lost = append(lost, s.Path)
		case s.WriteOnly:
		case stored:
			settings = append(settings, only(m, s, s.Zone.StoredArea(bank), c.Before))
			if s.Zone.Banked && bank == oldBank {
				settings = append(settings, only(m, s, s.Zone.LiveArea(), c.Before))
			}
		case oldBank < 0 || !s.Zone.Banked:
			settings = append(settings, only(m, s, s.Zone.LiveArea(), c.Before))
		}
	}
	unreadable, incomplete := r.undoUnreadable()
	var notes []string
	if lost = append(lost, incomplete...); len(lost) > 0 {
		slices.Sort(lost)
		notes = append(notes, "An earlier value of these is unknown or not legal, and is not put back: "+strings.Join(slices.Compact(lost), ", ")+".")
	}
	return append(settings, unreadable...), notes
}

// CheckUnit makes sure that the camera is the one that the run wrote to, unless
// the user has named the unit. It returns what speaks against that, or "".
func (r *Run) CheckUnit(ctx context.Context, book *store.Ledger, reader *connection.Reader) (objection string, err error) {
	m := r.Notes.Camera.Model
	// An equal fingerprint proves nothing, so calibration needs all of it to be as the run left it.
	if unit.WroteCalibration(m, r.Run) {
		now, err := reader.Calibration(ctx)
		switch {
		case err != nil || now == r.Notes.Calibration:
			return "", err
		case r.Notes.Calibration == "":
			return "that run changed calibration, and it is not on record how it left the rest", nil
		}
		return "its calibration is not as that run left it", nil
	}
	left := unit.LeftBy(m, r.Run)
	if left == "" {
		return "", nil
	}
	now, err := reader.Fingerprint(ctx)
	if err != nil || now == left {
		return "", err
	}
	if recalibrated, err := unit.RecalibratedSince(ctx, book, m, r.Run); recalibrated || err != nil {
		return "", err
	}
	return "its fingerprint differs", nil
}

// ForBankInUse returns the camera's declarations. If another bank is in use now
// than in the run, the live values of the run's bank are left out.
func (r *Run) ForBankInUse(ctx context.Context, reader *connection.Reader, c *config.Camera) ([]config.Setting, error) {
	m := c.Model
	if r.Notes.LiveBank == nil || slices.ContainsFunc(c.Settings, func(s config.Setting) bool { return s.Path == m.Selector.Path }) {
		return c.Settings, nil
	}
	err := reader.FetchDeclared(ctx, c)
	now, known := m.Selector.Read(reader.Memory(), m.Selector.Zone.LiveArea())
	return slices.DeleteFunc(slices.Clone(c.Settings), func(declared config.Setting) bool {
		return known && m.BankOf(now) != *r.Notes.LiveBank && declared.Only == config.Live && m.Setting(declared.Path).Zone.Banked
	}), err
}

// ChangedSince warns of the settings in an undo's plan that no longer hold what the run wrote.
func (r *Run) ChangedSince(plan *planner.Plan) []string {
	var since []string
	for _, change := range plan.Changes {
		target, bank := planner.PlaceOf(r.Notes.Camera.Model, change.Setting, change.Area)
		i := slices.IndexFunc(r.Changes, func(c ledger.Change) bool {
			return c.Setting == change.Setting.Path && c.Target == string(target) && c.Bank == bank
		})
		var written schema.Value
		if i < 0 || change.Basis != planner.Read || json.Unmarshal(r.Changes[i].To, &written) != nil || written.String() == change.From.String() {
			continue
		}
		since = append(since, change.Setting.Path)
	}
	if len(since) == 0 {
		return nil
	}
	return []string{"These have changed since that run: " + strings.Join(slices.Compact(since), ", ") + "."}
}
