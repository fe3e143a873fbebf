package putback

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/names"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/unit"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Run is a run of the ledger, with the notes that it left.
type Run struct {
	ledger.Run
	Notes Notes
}

// Notes are what a run leaves in the ledger for undo and for later runs, as its Connection.
type Notes struct {
	// Round is the start of the apply, which all its cameras share.
	Round time.Time `json:"round"`
	// Camera says how to reach it. It keeps only the declarations that no read could give.
	Camera config.Camera `json:"camera"`
	Policy config.Policy `json:"policy"`
	// LiveBank is the bank whose live values the run changed, where that is known.
	LiveBank *int `json:"live_bank,omitempty"`
	// Mates are the earlier values of unreadable settings that share a frame with
	// a change. A DXC-990's earlier mode cannot be sent again without them.
	Mates []mate `json:"mates,omitempty"`
	// Sighting says whether the run's fingerprint is the one that it left the unit with.
	Sighting unit.Sighting `json:"sighting,omitempty"`
	// Calibration is a hash of all calibration as the run left it, if it wrote any.
	Calibration string `json:"calibration,omitempty"`
	// Reverses is the run that this one undid. A released camform does not note it.
	Reverses int64 `json:"reverses,omitempty"`
}

type mate struct {
	Setting string         `json:"setting"`
	Bank    int            `json:"bank"`
	Before  schema.Pattern `json:"before"`
}

// NewNotes returns the notes of a run before its first write. It may have no plan.
func NewNotes(round time.Time, c config.Camera, policy config.Policy, plan *planner.Plan, record planner.Record) Notes {
	c.Settings = slices.DeleteFunc(slices.Clone(c.Settings), func(declared config.Setting) bool {
		s := c.Model.Setting(declared.Path)
		return s == nil || !s.Baud && !s.WriteOnly
	})
	notes := Notes{Round: round, Camera: c, Policy: policy}
	if plan == nil {
		return notes
	}
	notes.LiveBank = plan.LiveBank
	for _, change := range plan.Changes {
		if !change.Area.Stored || change.Before == nil {
			continue
		}
		for _, s := range change.Setting.Mates() {
			if p, known := record.Recall(s, change.Area); known {
				notes.Mates = append(notes.Mates, mate{s.Path, change.Area.Bank, p})
			}
		}
	}
	return notes
}

// FindRuns returns the run with the filter's ID. Without one, it returns the
// runs of the latest apply that passes the filter and has one of the cameras.
func FindRuns(ctx context.Context, book ledger.Reader, filter ledger.Filter, cameras []string) ([]Run, error) {
	var runs []Run
	for run, err := range book.History(ctx, filter) {
		if err != nil {
			return nil, err
		}
		if filter.ID == 0 && len(cameras) > 0 && !slices.ContainsFunc(cameras, func(p string) bool { return names.Match(p, run.Camera) }) {
			continue
		}
		// The runs of another apply may lie between those of this one. Look back an hour for more.
		if len(runs) > 0 && run.Started.Before(runs[0].Notes.Round.Add(-time.Hour)) {
			break
		}
		if !slices.ContainsFunc(run.Changes, unit.WasSent) {
			return nil, fmt.Errorf("run %d changed no setting, so there is nothing to undo", run.ID)
		}
		if len(runs) > 0 && run.Started.Before(runs[0].Notes.Round.Truncate(time.Microsecond)) {
			continue
		}
		past := Run{Run: run}
		if err := json.Unmarshal(run.Connection, &past.Notes); err != nil {
			return nil, fmt.Errorf("run %d cannot be undone: %w", run.ID, err)
		}
		if len(runs) == 0 || past.Notes.Round.Equal(runs[0].Notes.Round) {
			runs = append(runs, past)
		}
	}
	switch {
	case len(runs) > 0:
		slices.SortFunc(runs, func(a, b Run) int { return strings.Compare(a.Camera, b.Camera) })
		return runs, nil
	case filter.ID != 0:
		return nil, fmt.Errorf("the ledger has no run %d; camform history lists them", filter.ID)
	}
	return nil, errors.New("the ledger has no such run that changed a setting, so there is nothing to undo")
}
