package conformance

import (
	"slices"
	"testing"

	"github.com/camform/camform/drivers/internal/link/fault"
	"github.com/camform/camform/engine"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

func (r *rig) diagnose() engine.Diagnosis {
	return r.engine.Diagnose(r.context(r.t.Context()), r.config(nil))[0]
}

func TestTheDoctorChangesNothingAndFindsNothingWrong(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		r := newRig(t, m, e, 7)
		before := r.memory()
		if d := r.diagnose(); !d.Healthy() || d.Trace == "" {
			t.Errorf("%+v, with illegal values %v and moving ones %v", d.Checks, d.Illegal, d.Moving)
		}
		for run, err := range e.Ledger().History(t.Context(), ledger.Filter{}) {
			t.Errorf("it went on record: %+v, error %v", run, err)
		}
		if strays := r.strays(nil, before, r.memory()); r.sim.Writes() != 0 || r.totalWear() != 0 || len(strays) > 0 {
			t.Errorf("%d writes, %d stores, changed cells %q", r.sim.Writes(), r.totalWear(), strays)
		}
		r.wantNoViolations(nil)
	})
}

func TestTheDoctorListsAValueThatMoves(t *testing.T) {
	eachModel(t, func(t *testing.T, m *schema.Model, e *engine.Engine) {
		s := m.Setting("image.pedestal")
		if s == nil || s.WriteOnly {
			t.Skip("it has no pedestal that can be read")
		}
		clean := &trial{rig: newRig(t, m, e, 7)}
		counter := inject(clean, fault.Plan{})
		clean.diagnose()

		moving := &trial{rig: newRig(t, m, e, 7)}
		cell := schema.Cell{Area: s.Zone.LiveArea(), Address: s.Fields[0].Address}
		at(moving, counter.Exchanges()/2+1, func() { moving.set(cell, s.Fields[0].Put(moving.factory.all[cell], 9)) })
		d := moving.diagnose()
		if d.Healthy() || !slices.ContainsFunc(d.Moving, func(v engine.OddValue) bool { return v.Setting == s.Path && v.Value != v.Then }) || len(d.Moving) != 1 {
			t.Errorf("%+v, with the moving values %v", d.Checks, d.Moving)
		}
	})
}
