package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// pastRun is a run of the ledger with the way to its camera.
type pastRun struct {
	ledger.Run
	via connection
}

// PlanUndo plans reversing a run: an ordinary plan, for Apply, that gives the
// settings that the run changed their values from before it. Run 0 means this
// station's last apply that changed anything, on all its cameras.
func (e *Engine) PlanUndo(ctx context.Context, run int64, selection Selection) (*Plan, error) {
	runs, err := e.findRuns(ctx, run, selection)
	if err != nil {
		return nil, err
	}
	cameras := make([]config.Camera, len(runs))
	for i, r := range runs {
		cameras[i] = r.via.Camera
	}
	picked, err := selection.pick(cameras)
	if err != nil {
		return nil, err
	}
	cfg := &config.Config{Policy: runs[0].via.Policy}
	notes := make([][]string, len(picked))
	for n, i := range picked {
		camera := cameras[i]
		if selection.Unit != "" && selection.Unit != camera.Unit {
			return nil, fmt.Errorf("run %d was not made on unit %s", runs[i].ID, selection.Unit)
		}
		if selection.Port != "" {
			camera.Port = selection.Port
		} else if e.ledger.Shared() && runs[i].Station != e.opts.Station {
			return nil, fmt.Errorf("run %d was made on station %s: say with --port where its camera is on this one", runs[i].ID, runs[i].Station)
		}
		camera.Settings, notes[n] = runs[i].reversal()
		cfg.Cameras = append(cfg.Cameras, camera)
	}
	return e.visit(cfg, func(j *job) {
		past := &runs[picked[j.index]]
		j.planWith(ctx, func(reader *drivers.Reader) error {
			if past.Fingerprint == "" || past.changedCalibration() {
				return nil
			}
			if err := j.fingerprint(ctx, reader); err != nil || j.result.Fingerprint == past.Fingerprint {
				return err
			}
			return fmt.Errorf("the camera on %s is not the unit that run %d wrote to: its fingerprint differs", j.camera.Port, past.ID)
		})
		j.result.Warnings = append(notes[j.index], j.result.Warnings...)
		j.result.Reverses = past.ID
		past.compare(j.result)
	}), nil
}

// findRuns returns one run, or the runs of the last apply that has a selected camera.
func (e *Engine) findRuns(ctx context.Context, id int64, selection Selection) ([]pastRun, error) {
	filter := ledger.Filter{ID: id}
	if id == 0 {
		filter = ledger.Filter{Changed: true, Station: e.opts.Station, Unit: selection.Unit}
	}
	var runs []pastRun
	for run, err := range e.ledger.History(ctx, filter) {
		if err != nil {
			return nil, err
		}
		if id == 0 && len(selection.Cameras) > 0 && !slices.ContainsFunc(selection.Cameras, func(p string) bool { return matches(p, run.Camera) }) {
			continue
		}
		// Another apply may have run side by side with this one, but not an hour before it.
		if len(runs) > 0 && run.Started.Before(runs[0].via.Round.Add(-time.Hour)) {
			break
		}
		if !slices.ContainsFunc(run.Changes, wasSent) {
			return nil, fmt.Errorf("run %d changed no setting, so there is nothing to undo", run.ID)
		}
		if len(runs) > 0 && run.Started.Before(runs[0].via.Round.Truncate(time.Microsecond)) {
			continue
		}
		past := pastRun{Run: run}
		if err := json.Unmarshal(run.Connection, &past.via); err != nil {
			return nil, fmt.Errorf("run %d cannot be undone: %w", run.ID, err)
		}
		if len(runs) == 0 || past.via.Round.Equal(runs[0].via.Round) {
			runs = append(runs, past)
		}
	}
	switch {
	case len(runs) > 0:
		slices.SortFunc(runs, func(a, b pastRun) int { return strings.Compare(a.Camera, b.Camera) })
		return runs, nil
	case id != 0:
		return nil, fmt.Errorf("the ledger has no run %d; camform history lists them", id)
	}
	return nil, errors.New("the ledger has no such run that changed a setting, so there is nothing to undo")
}

func wasSent(c ledger.Change) bool { return c.Outcome != string(OutcomeNotApplied) }

func (r *pastRun) changedCalibration() bool {
	return slices.ContainsFunc(r.Changes, func(c ledger.Change) bool {
		s := r.via.Camera.Model.Setting(c.Setting)
		return s != nil && s.Access == schema.Calibration
	})
}

// reversal returns the declarations that undo the run, and warnings.
func (r *pastRun) reversal() ([]config.Setting, []string) {
	m := r.via.Camera.Model
	// Going back to another bank reloads its live values, so the run's do not count.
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
	var notes []string
	if len(lost) > 0 {
		slices.Sort(lost)
		notes = append(notes, "An earlier value of these is unknown or not legal, and is not put back: "+strings.Join(slices.Compact(lost), ", ")+".")
	}
	return append(settings, r.unreadableReversal()...), notes
}

// unreadableReversal declares the write-only settings as they were recorded
// before the run. It goes by their bits, since an earlier mode gave those
// another meaning, and it takes along those that share their frames.
func (r *pastRun) unreadableReversal() []config.Setting {
	m := r.via.Camera.Model
	before, active, changed := r.unreadableBefore()
	if !changed {
		return nil
	}
	var settings []config.Setting
	if s := m.Selector; s != nil && s.WriteOnly {
		p, known := before.Recall(s, s.Zone.StoredArea(0))
		if !known {
			p = m.SelectorFor(active)
		}
		settings = append(settings, config.Setting{Path: s.Path, Value: s.Exact(p)})
	}
	for bank := range max(len(m.Banks), 1) {
		state := func(s *schema.Setting) (schema.Pattern, bool) { return before.Recall(s, s.Zone.StoredArea(bank)) }
		declared := slices.DeleteFunc(slices.Clone(m.Settings), func(s *schema.Setting) bool {
			p, known := state(s)
			return !known || s == m.Selector || !s.Exists(state) || !s.Legal(p, state)
		})
		for problems := schema.Check(declared, state); len(problems) > 0; problems = schema.Check(declared, state) {
			declared = slices.DeleteFunc(declared, func(s *schema.Setting) bool { return s == problems[0].Setting })
		}
		for _, s := range declared {
			p, _ := state(s)
			setting := only(m, s, s.Zone.StoredArea(bank), p)
			setting.Only = ""
			settings = append(settings, setting)
		}
	}
	return settings
}

// unreadableBefore returns the write-only bits before the run, and its bank.
func (r *pastRun) unreadableBefore() (before planner.Memos, active int, changed bool) {
	camera := r.via.Camera
	m, before := camera.Model, planner.Memos{}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s == m.Selector {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				active = m.BankOf(p)
			}
		}
	}
	areaOf := func(s *schema.Setting, name string) schema.Area {
		bank, named := m.Bank(name)
		if !named && s != m.Selector {
			bank = active
		}
		return s.Zone.StoredArea(bank)
	}
	for _, declared := range camera.Settings {
		if s := m.Setting(declared.Path); s != nil && s.WriteOnly && !s.LiveOnly {
			if p, err := s.Encode(declared.Value, nil); err == nil {
				before.Remember(s, areaOf(s, declared.Bank), p)
			}
		}
	}
	for _, c := range r.Changes {
		if s := m.Setting(c.Setting); s != nil && s.WriteOnly && c.Target == string(config.Stored) {
			if before.Forget(s, areaOf(s, c.Bank)); len(c.Before) == len(s.Fields) && wasSent(c) {
				before.Remember(s, areaOf(s, c.Bank), c.Before)
				changed = true
			}
		}
	}
	return before, active, changed
}

// compare warns of settings that no longer hold what the run wrote. For
// calibration that may mean another unit, so there it refuses.
func (r *pastRun) compare(plan *CameraPlan) {
	var since []string
	for _, change := range plan.Changes {
		i := slices.IndexFunc(r.Changes, func(c ledger.Change) bool {
			return c.Setting == change.Setting && c.Target == string(change.Target) && c.Bank == change.Bank
		})
		var written schema.Value
		if i < 0 || change.From.IsZero() || json.Unmarshal(r.Changes[i].To, &written) != nil || written.String() == change.From.String() {
			continue
		}
		if r.via.Camera.Model.Setting(change.Setting).Access == schema.Calibration {
			plan.fail(fmt.Errorf("%s is calibration and is not what run %d wrote, so this may be another unit", change.Setting, r.ID))
		}
		since = append(since, change.Setting)
	}
	if len(since) > 0 {
		plan.Warnings = append(plan.Warnings, "These have changed since that run: "+strings.Join(slices.Compact(since), ", ")+".")
	}
}
