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
		camera := selection.relocate(cameras[i])
		if selection.Unit != "" && selection.Unit != camera.Unit {
			return nil, fmt.Errorf("run %d was not made on unit %s", runs[i].ID, selection.Unit)
		}
		if selection.Port == "" && e.ledger.Shared() && runs[i].Station != e.opts.Station {
			return nil, fmt.Errorf("run %d was made on station %s: say with --port where its camera is on this one", runs[i].ID, runs[i].Station)
		}
		camera.Settings, notes[n] = runs[i].reversal()
		cfg.Cameras = append(cfg.Cameras, camera)
	}
	return e.visit(cfg, func(j *job) {
		past := &runs[picked[j.index]]
		if len(j.camera.Settings) == 0 {
			j.result.fail(fmt.Errorf("run %d cannot be undone, since the earlier values of what it sent are unknown; camform history lists other runs", past.ID))
		}
		j.planWith(ctx, func(reader *drivers.Reader) error {
			if err := j.checkSameUnit(ctx, reader, past); err != nil {
				return err
			}
			return j.spareOtherBank(ctx, reader, past)
		})
		j.result.Warnings = append(notes[j.index], j.result.Warnings...)
		j.result.Reverses = past.ID
		past.compare(j.result)
	}), nil
}

// checkSameUnit compares fingerprints, where the run took one and did not change it.
func (j *job) checkSameUnit(ctx context.Context, reader *drivers.Reader, past *pastRun) error {
	if past.Fingerprint == "" || past.changedCalibration() {
		return nil
	}
	if err := j.fingerprint(ctx, reader); err != nil || j.result.Fingerprint == past.Fingerprint {
		return err
	}
	return fmt.Errorf("the camera on %s is not the unit that run %d wrote to: its fingerprint differs", j.camera.Port, past.ID)
}

// spareOtherBank drops the live values of the run's bank if another is in use now.
func (j *job) spareOtherBank(ctx context.Context, reader *drivers.Reader, past *pastRun) error {
	m := j.camera.Model
	if past.via.LiveBank == nil || j.declares(m.Selector) {
		return nil
	}
	if err := j.observe(ctx, reader); err != nil {
		return err
	}
	if now, known := m.Selector.Read(reader.Memory(), m.Selector.Zone.LiveArea()); known && m.BankOf(now) != *past.via.LiveBank {
		j.camera.Settings = slices.DeleteFunc(j.camera.Settings, func(declared config.Setting) bool {
			return declared.Only == config.Live && m.Setting(declared.Path).Zone.Banked
		})
	}
	return nil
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
