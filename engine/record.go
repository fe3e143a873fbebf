package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// record keeps the ledger ahead of one run: at any moment it holds at least the
// wear, and at least the doubts, that the camera has.
type record struct {
	*job
	run ledger.Run
	// note says what the run did, where its changes do not.
	note string
	// prepaid are stores that are counted and not yet sent.
	prepaid []schema.Cell
	stores  int
}

// connection is what undo needs to reach a run's camera again.
type connection struct {
	// Round is the start of the call, which all its cameras share.
	Round  time.Time     `json:"round"`
	Camera config.Camera `json:"camera"`
	Policy config.Policy `json:"policy"`
	// LiveBank is the bank whose live values the run changed, where that is known.
	LiveBank *int `json:"live_bank,omitempty"`
	// Mates are the unreadable settings that shared a frame with the run's changes.
	Mates []recordedMate `json:"mates,omitempty"`
}

func (j *job) newRecord() *record { return &record{job: j} }

// RecordFailure puts on record, for each camera of cfg, an attempt that failed
// before it could be planned, as when a serial number makes the configuration invalid.
func (e *Engine) RecordFailure(ctx context.Context, cfg *config.Config, cause error) error {
	var errs []error
	for i := range cfg.Cameras {
		camera := &cfg.Cameras[i]
		if camera.Model == nil || cause == nil {
			return errors.New("a failure needs a camera with a model, and a cause")
		}
		now, result := time.Now(), newCameraPlan(camera)
		result.fail(cause)
		j := &job{Engine: e, origin: e.commits.start(cfg.Dir), began: now, started: now, camera: camera, result: &result}
		errs = append(errs, j.newRecord().save(ctx))
	}
	return errors.Join(errs...)
}

// update brings the run up to date with the result.
func (r *record) update() {
	c := *r.camera
	r.run.Command, r.run.Station, r.run.Operator, r.run.Version = r.opts.Command, r.opts.Station, r.opts.Operator, Version()
	r.run.Camera, r.run.Model, r.run.Unit, r.run.Port = c.Name, c.Model.Name, c.Unit, c.Port
	r.run.Started, r.run.Fingerprint = r.started, r.result.Fingerprint
	if r.run.ConfigHash == "" {
		r.run.ConfigHash, r.run.GitCommit = c.Hash(), r.origin()
		c.Settings = slices.DeleteFunc(slices.Clone(c.Settings), func(declared config.Setting) bool {
			s := c.Model.Setting(declared.Path)
			return s == nil || !s.Baud && !s.WriteOnly
		})
		via := connection{Round: r.began, Camera: c, Policy: r.policy}
		if r.planned != nil {
			via.LiveBank, via.Mates = r.planned.LiveBank, r.recordedMates()
		}
		r.run.Connection, _ = json.Marshal(via) // these types always marshal
	}
	r.run.Changes = make([]ledger.Change, len(r.result.Changes))
	for i, change := range r.result.Changes {
		from, _ := change.From.MarshalJSON()
		to, _ := change.To.MarshalJSON()
		entry := ledger.Change{Setting: change.Setting, Target: string(change.Target), Bank: change.Bank, From: from, To: to, Outcome: string(change.Outcome)}
		if change.Outcome == OutcomePlanned {
			entry.Outcome = string(OutcomeUnknown) // as a killed run leaves it
		}
		if change.Outcome != OutcomeNotApplied {
			entry.Before = r.planned.Changes[i].Before
		}
		r.run.Changes[i] = entry
	}
}

// begin proves that the ledger can be written, before the camera is.
func (r *record) begin(ctx context.Context) error {
	r.update()
	if err := r.ledger.Begin(ctx, &r.run); err != nil {
		return fmt.Errorf("nothing was written, since it could not go on record: %w", err)
	}
	return nil
}

// announce makes writes durable in the ledger before they are sent.
func (r *record) announce(ctx context.Context, writes ...write) error {
	batch := store.Batch{Run: r.run.ID, Unit: r.unit(), Limits: r.limits()}
	worst := maps.Clone(r.memos)
	paid := slices.Clone(r.prepaid)
	var due []schema.Cell
	for _, w := range writes {
		batch.Entries = append(batch.Entries, w.entries...)
		for _, cell := range w.stores {
			if i := slices.Index(paid, cell); i >= 0 {
				paid = slices.Delete(paid, i, i+1)
			} else {
				due = append(due, cell)
			}
		}
		for cell, mask := range w.doubts {
			worst.Doubt(cell, mask)
		}
	}
	batch.Stores, batch.Memos = r.ledgerCells(due), r.memoRows(r.unitMemos, worst)
	if err := r.ledger.Record(ctx, batch); err != nil {
		return err
	}
	r.prepaid, r.unitMemos = append(r.prepaid, due...), worst
	return r.mirrorToPort(ctx, worst)
}

// sent notes that an announced write has, or may have, reached the camera.
func (r *record) sent(w write) {
	for _, cell := range w.stores {
		if i := slices.Index(r.prepaid, cell); i >= 0 {
			r.prepaid = slices.Delete(r.prepaid, i, i+1)
		}
	}
	r.stores += len(w.stores)
	r.doubt(w)
}

// finish puts the outcome on record. A run that is not on record has failed.
func (r *record) finish(ctx context.Context) {
	if err := r.save(ctx); err != nil {
		r.result.fail(fmt.Errorf("its outcome could not go on record: %w", err))
	}
	r.result.Run, r.result.Stores = r.run.ID, r.stores
}

// save writes the finished run, and takes back the stores that were never sent.
func (r *record) save(ctx context.Context) error {
	r.update()
	r.run.Finished, r.run.Outcome, r.run.Reason = time.Now(), ledger.Pass, r.note
	if r.result.Err != nil {
		r.run.Outcome, r.run.Reason = ledger.Fail, strings.TrimPrefix(r.note+": "+r.result.Error, ": ")
	}
	if r.run.ID == 0 {
		return r.ledger.Begin(context.WithoutCancel(ctx), &r.run)
	}
	if err := r.ledger.Finish(ctx, &r.run, r.unit(), r.ledgerCells(r.prepaid), r.memoRows(r.unitMemos, r.memos)); err != nil {
		return err
	}
	return r.mirrorToPort(context.WithoutCancel(ctx), r.memos)
}

// unit returns the ledger's key for the camera.
func (j *job) unit() ledger.Unit { return j.unitOn(j.portIdentity, j.camera.Unit) }

// portUnit returns the second key under which doubts are remembered:
// the port of a camera with a serial number, or else the port's name as it is
// spelled, which may outlast a renumbering of the device.
func (j *job) portUnit() ledger.Unit {
	if j.camera.Unit != "" {
		return j.unitOn(j.portIdentity, "")
	}
	return j.unitOn(j.camera.Port, "")
}

// unitOn names the station too where the ledger is shared, since a port means something only there.
func (j *job) unitOn(port, serial string) ledger.Unit {
	if j.ledger.Shared() {
		port = j.opts.Station + ":" + port
	}
	return ledger.Unit{Model: j.camera.Model.Base, Serial: serial, Port: port}
}

func (j *job) limits() store.Limits {
	endurance := j.camera.Model.Endurance
	limits := store.Limits{Endurance: endurance, MaxWrites: endurance, MaxPerDay: j.policy.MaxStoresPerDay}
	if share := j.policy.MaxWear; share > 0 && share < 1 {
		limits.MaxWrites = int64(share*float64(endurance) + 1e-6)
	}
	return limits
}

func (j *job) ledgerCell(cell schema.Cell) ledger.Cell {
	m := j.camera.Model
	key := ledger.Cell{Zone: cell.Zone, Address: cell.Address}
	if z := m.Zone(cell.Zone); cell.Stored && len(m.Banks) > 0 && (z == nil || z.Banked) {
		key.Bank = m.Banks[cell.Bank]
	}
	return key
}

func (j *job) ledgerCells(cells []schema.Cell) []ledger.Cell {
	keys := make([]ledger.Cell, len(cells))
	for i, cell := range cells {
		keys[i] = j.ledgerCell(cell)
	}
	return keys
}
