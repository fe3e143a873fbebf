// Package unit owns what the ledger remembers of one physical camera, where the
// camera itself cannot be asked: the values last stored in it, and the bits that
// may be stored otherwise than they read, which are called doubts.
//
// A Record changes only through the events in events.go.
package unit

import (
	"context"
	"maps"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/engine/internal/store"
	"github.com/camform/camform/engine/ledger"
	"github.com/camform/camform/schema"
)

// Keys say where the ledger keeps a camera. One camera may be worked on with its
// serial number today and without it tomorrow, so doubts are kept twice.
type Keys struct {
	// Unit is the serial number, or else the port's device.
	Unit ledger.Unit
	// Port is the second place. It is the port's device if there is a serial number.
	// Otherwise it is the port as it is spelled, which may outlast a renumbering.
	Port ledger.Unit
}

// KeysOf returns the keys of a camera on a device. In a shared ledger, station
// is put before each port, since a port's name means something only there.
func KeysOf(c *config.Camera, device, station string) Keys {
	keys := Keys{ledger.Unit{Model: c.Model.Base, Serial: c.Unit, Port: station + device}, ledger.Unit{Model: c.Model.Base, Port: station + device}}
	if c.Unit == "" {
		keys.Port.Port = station + c.Port
	}
	return keys
}

// Record is what is known of one unit. It is not safe for concurrent use.
type Record struct {
	Keys
	camera *config.Camera
	model  *schema.Model
	now    state
	// savedUnit and savedPort are what the ledger holds under the two keys.
	savedUnit, savedPort state
}

type state struct {
	memos Memos
	// committed says how the last commit named the camera.
	committed naming
}

// naming says whether a run had a serial number. It can be both after the
// records of a unit and of its port are merged.
type naming uint16

const (
	anonymous naming = 1 << iota
	named
)

func (r *Record) naming() naming {
	if r.camera.Unit == "" {
		return anonymous
	}
	return named
}

// Load returns the record of a camera.
func Load(ctx context.Context, book *store.Ledger, camera *config.Camera, keys Keys) (*Record, error) {
	r := &Record{Keys: keys, camera: camera, model: camera.Model, savedUnit: state{memos: Memos{}}, savedPort: state{memos: Memos{}}}
	var err error
	if !planner.StoringOf(r.model).Readable() {
		if r.savedUnit, err = r.fetch(ctx, book, keys.Unit); err == nil && keys.Port != keys.Unit {
			r.savedPort, err = r.fetch(ctx, book, keys.Port)
		}
	}
	r.now = state{maps.Clone(r.savedUnit.memos), r.savedUnit.committed | r.savedPort.committed}
	for cell, memo := range r.savedPort.memos {
		r.now.memos.doubt(Doubts{cell: memo.doubt})
	}
	// A commit under the camera's other key has stored all that can be read, and this record missed it.
	if r.now.committed&^r.naming() != 0 {
		for _, s := range r.model.Settings {
			if !s.WriteOnly {
				r.now.memos.forgetValue(s, s.Zone.StoredArea(0))
			}
		}
	}
	return r, err
}

// Recall returns what was last stored in s, unless that is unknown or in doubt.
func (r *Record) Recall(s *schema.Setting, area schema.Area) (schema.Pattern, bool) {
	return r.now.memos.Recall(s, area)
}

// Doubts returns the addresses at which s may be stored otherwise than it reads.
func (r *Record) Doubts(s *schema.Setting, area schema.Area) []int {
	var doubts []int
	for _, address := range s.Addresses() {
		if r.now.memos[schema.Cell{Area: area, Address: address}].doubt&s.Mask(address) != 0 {
			doubts = append(doubts, address)
		}
	}
	return doubts
}

// Adjusting reports whether an adjustment has begun and not ended.
func (r *Record) Adjusting() bool { return r.now.memos[adjustingRow].doubt != 0 }
