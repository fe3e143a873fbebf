package putback

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/connection"
	"github.com/camform/camform/engine/internal/planner"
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
		if s := m.Setting(c.Setting); s != nil && s == m.Selector && !s.WriteOnly && wasSent(c) && c.Target == string(config.Live) && s.Legal(c.Before, nil) {
			oldBank = m.BankOf(c.Before)
		}
	}
	var settings []config.Setting
	var lost []string
	for _, c := range r.Changes {
		s := m.Setting(c.Setting)
		if s == nil || s.Run != nil || !wasSent(c) {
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

// CheckUnit compares fingerprints, where the run took one and did not change it.
// It returns the fingerprint, if it has read it.
func (r *Run) CheckUnit(ctx context.Context, reader *connection.Reader, port string) (string, error) {
	if r.Fingerprint == "" || r.changedCalibration() {
		return "", nil
	}
	now, err := reader.Fingerprint(ctx)
	if err == nil && now != r.Fingerprint {
		err = fmt.Errorf("the camera on %s is not the unit that run %d wrote to: its fingerprint differs", port, r.ID)
	}
	return now, err
}

func (r *Run) changedCalibration() bool {
	return slices.ContainsFunc(r.Changes, func(c ledger.Change) bool {
		s := r.Notes.Camera.Model.Setting(c.Setting)
		return s != nil && s.Access == schema.Calibration
	})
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

// ChangedSince warns of the settings in an undo's plan that no longer hold what
// the run wrote. For calibration that may mean another unit, which is an error.
func (r *Run) ChangedSince(plan *planner.Plan) (warnings []string, err error) {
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
		if change.Setting.Access == schema.Calibration && err == nil {
			err = fmt.Errorf("%s is calibration and is not what run %d wrote, so this may be another unit", change.Setting.Path, r.ID)
		}
		since = append(since, change.Setting.Path)
	}
	if len(since) > 0 {
		warnings = []string{"These have changed since that run: " + strings.Join(slices.Compact(since), ", ") + "."}
	}
	return warnings, err
}
