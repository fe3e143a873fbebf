package tune

import (
	"maps"
	"slices"

	"github.com/camform/camform/cmd/internal/keep"
	"github.com/camform/camform/schema"
)

// A board is what is known of a camera. The screen gets a copy after each job,
// so that it never shares memory with the work on the wire.
type board struct {
	// live holds what was read, or for a value that cannot be read, what was sent.
	live, stored, declared keep.Values
	// fresh marks the settings that were read since anything may have changed them.
	fresh map[*schema.Setting]bool
	// trials are the settings that have been changed since the last keep.
	trials map[*schema.Setting]trial
	// after holds the tried values while the camera shows the earlier ones. Otherwise it is nil.
	after keep.Values
	// held says that an SS-11RM's controller is stopped.
	held bool
}

// A trial is one setting that tuning has changed, or may have.
type trial struct {
	// before is zero if it was neither read nor declared.
	before schema.Value
	// chosen says that the person changed it. The others follow a mode or a bank.
	chosen bool
	// stored says that before is a tried value which went into the EEPROM, but not into the file.
	stored bool
	// unconfirmed says that the camera may have another value than it is taken to have, as after a failed write.
	unconfirmed bool
}

func newBoard() board {
	return board{live: keep.Values{}, stored: keep.Values{}, fresh: map[*schema.Setting]bool{}, trials: map[*schema.Setting]trial{}}
}

func (b *board) clone() board {
	return board{maps.Clone(b.live), maps.Clone(b.stored), maps.Clone(b.declared), maps.Clone(b.fresh), maps.Clone(b.trials), maps.Clone(b.after), b.held}
}

// overlaid returns the values of several layers. A later one wins where it knows a value.
func overlaid(layers ...keep.Values) keep.Values {
	all := keep.Values{}
	for _, layer := range layers {
		for s, value := range layer {
			if !value.IsZero() {
				all[s] = value
			}
		}
	}
	return all
}

// now returns the camera's values. One that cannot be read, and was not sent, is taken to be as declared.
func (b *board) now() keep.Values {
	assumed := maps.Clone(b.declared)
	maps.DeleteFunc(assumed, func(s *schema.Setting, _ schema.Value) bool { return !s.WriteOnly })
	return overlaid(assumed, b.live)
}

// wanted returns the values with all that was tried, also while the camera shows the earlier ones.
func (b *board) wanted() keep.Values { return overlaid(b.now(), b.after) }

// befores returns the earlier value of each trial.
func (b *board) befores() keep.Values {
	values := keep.Values{}
	for s, t := range b.trials {
		values[s] = t.before
	}
	return values
}

// changes returns the settings that the person has changed and not kept.
func (b *board) changes() []*schema.Setting {
	wanted := b.wanted()
	var changed []*schema.Setting
	for s, t := range b.trials {
		differs := !wanted[s].IsZero() && !wanted.Same(s, wanted[s], t.before)
		if t.chosen && s.Exists(wanted.State) && !moves(s, wanted) && (differs || t.stored || t.unconfirmed && !wanted[s].IsZero()) {
			changed = append(changed, s)
		}
	}
	slices.SortFunc(changed, byPath)
	return changed
}

// unread returns those of some settings, and of the modes that explain them, that must be read.
func (b *board) unread(settings ...*schema.Setting) []*schema.Setting {
	var found []*schema.Setting
	for _, s := range settings {
		for _, o := range slices.Concat([]*schema.Setting{s}, s.Modes(), s.EffectModes()) {
			if o.Run == nil && !o.WriteOnly && !b.fresh[o] && !slices.Contains(found, o) {
				found = append(found, o)
			}
		}
	}
	return found
}

// overwritten returns the tried values that show only while the controller is held.
func (b *board) overwritten() keep.Values {
	values := overlaid(b.live)
	maps.DeleteFunc(values, func(s *schema.Setting, _ schema.Value) bool { return !s.Overwritten })
	return values
}

// moves reports whether reading s again may give another value.
func moves(s *schema.Setting, in keep.Values) bool { return !s.WriteOnly && s.Moves(in.State) }

// missing returns the settings without whose values s cannot be sent. A DXC-990
// takes some settings only in pairs, and cannot be asked for the other one.
func missing(s *schema.Setting, in keep.Values) []*schema.Setting {
	related := slices.Concat([]*schema.Setting{s}, s.Mates(), s.Modes())
	var found []*schema.Setting
	for _, o := range related[1:] {
		if !o.WriteOnly || !in[o].IsZero() || slices.Contains(found, o) {
			continue
		}
		without := slices.DeleteFunc(slices.Clone(related), func(r *schema.Setting) bool { return r == o })
		if slices.ContainsFunc(schema.Check(without, in.State), func(p *schema.Problem) bool { return p.Setting == s && p.Kind == schema.Incomplete }) {
			found = append(found, o)
		}
	}
	return found
}

// irreversible returns those of some changes whose earlier value is unknown.
func (b *board) irreversible(changes []*schema.Setting) []*schema.Setting {
	earlier := overlaid(b.now(), b.befores())
	return slices.DeleteFunc(slices.Clone(changes), func(s *schema.Setting) bool {
		// An SS-11RM's controller brings back the values that it overwrites.
		return !b.trials[s].before.IsZero() || s.Overwritten || !s.Exists(earlier.State)
	})
}

// storesOnReturn reports whether an SS-11RM would write its EEPROM by itself on going back to the earlier values.
func (b *board) storesOnReturn(m *schema.Model) bool {
	now := b.now()
	_, stores := m.SideStore(now.State, overlaid(now, b.befores()).State)
	return stores
}
