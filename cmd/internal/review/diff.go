package review

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Diff is how two sides differ.
type Diff struct {
	Old string `json:"old"`
	New string `json:"new"`
	// Compared counts the cameras, and Cameras has those that differ. Between two
	// profiles these stand for models, and Of has the word for what is counted.
	Compared int          `json:"compared"`
	Of       string       `json:"-"`
	Cameras  []CameraDiff `json:"cameras"`
	// Attributes are the differences in the policy and line blocks.
	Attributes []AttributeChange `json:"attributes,omitempty"`
	// Notes say what could not be compared.
	Notes []Note `json:"notes,omitempty"`
}

// Differs reports whether anything does.
func (d *Diff) Differs() bool { return len(d.Cameras)+len(d.Attributes) > 0 }

// Note is a remark about some cameras, or about none in particular.
type Note struct {
	Text    string   `json:"text"`
	Cameras []string `json:"cameras,omitempty"`
}

func (d *Diff) note(text string, cameras ...string) {
	i := slices.IndexFunc(d.Notes, func(n Note) bool { return n.Text == text })
	if i < 0 {
		i, d.Notes = len(d.Notes), append(d.Notes, Note{Text: text})
	}
	d.Notes[i].Cameras = append(d.Notes[i].Cameras, cameras...)
}

// Status says on which sides a camera is.
type Status string

// The statuses.
const (
	Changed Status = "changed"
	Added   Status = "added"
	Removed Status = "removed"
)

// CameraDiff is how one camera differs.
type CameraDiff struct {
	Name       string            `json:"name"`
	Model      string            `json:"model"`
	Port       string            `json:"port,omitempty"`
	Unit       string            `json:"unit,omitempty"`
	Status     Status            `json:"status"`
	Changes    []Change          `json:"changes"`
	Attributes []AttributeChange `json:"attributes,omitempty"`
}

// Change is a setting that differs in one place. From or To is zero where that side does not have it.
type Change struct {
	Place
	From schema.Value `json:"from"`
	To   schema.Value `json:"to"`
	// Origin is that of the new value.
	Origin
	// Recoded says that the value reads the same but has other bits, since a mode has changed.
	Recoded bool `json:"recoded,omitempty"`
	// FromPerUnit and ToPerUnit are as Value.PerUnit.
	FromPerUnit bool `json:"from_per_unit,omitempty"`
	ToPerUnit   bool `json:"to_per_unit,omitempty"`

	// meanings are those of From and To, which are alike for all spellings.
	meanings [2]string
}

func compareSides(before, after *Side) (*Diff, error) {
	d := &Diff{Old: before.name, New: after.name, Of: "camera", Cameras: []CameraDiff{}}
	if before.kind == aProfile && after.kind == aProfile {
		d.Of = "model"
	}
	whole := before.kind <= aRevision && after.kind <= aRevision
	if whole {
		d.Attributes = compareAttributes(before.rules, after.rules)
	}
	for _, side := range []*Side{before, after} {
		if side.absent {
			d.note("The configuration does not exist in " + side.name + ".")
		}
		if len(side.missing) > 0 {
			d.note("The backup "+side.name+" is partial. It lacks the cameras that did not answer.", side.missing...)
		}
	}
	for _, p := range pairUp(before, after) {
		switch only := cmp.Or(p.after, p.before); {
		case p.before != nil && p.after != nil:
			d.add(d.compareCameras(p, whole))
		case slices.Contains(before.missing, p.name) || slices.Contains(after.missing, p.name):
		case before.kind == after.kind || whole:
			d.add(oneSided(p))
		case only.Saved:
			d.note("A camera that is in the backup but not in the configuration is not compared.", p.name)
		default:
			d.note("A camera that is in the configuration but not in the backup is not compared.", p.name)
		}
	}
	if d.Compared == 0 {
		return nil, fmt.Errorf("%s and %s have no camera in common to compare: choose one on each side, with --camera or as camera.NAME", before.name, after.name)
	}
	return d, nil
}

func (d *Diff) add(c CameraDiff) {
	if d.Compared++; c.Status != Changed || len(c.Changes)+len(c.Attributes) > 0 {
		d.Cameras = append(d.Cameras, c)
	}
}

func (p pair) diff(status Status) CameraDiff {
	c := cmp.Or(p.after, p.before)
	return CameraDiff{Name: p.name, Model: c.Model.Name, Port: c.Port, Unit: c.Unit, Status: status, Changes: []Change{}}
}

// oneSided describes a camera that is added or removed. One of a backup has too many values to list.
func oneSided(p pair) CameraDiff {
	c, before, after := p.diff(Removed), p.before, &Camera{}
	if p.before == nil {
		c.Status, before, after = Added, after, p.after
	}
	if !before.Saved && !after.Saved {
		c.Changes, c.Attributes = compareValues(before.Values, after.Values, false), compareAttributes(before.Handling(), after.Handling())
	}
	return c
}

// compareCameras compares the settings, and those attributes that both sides can have.
// Ports, units and labels count only between two whole configurations.
func (d *Diff) compareCameras(p pair, whole bool) CameraDiff {
	c, before, after := p.diff(Changed), p.before.Values, p.after.Values
	attributesOf := func(c *Camera) []Attribute {
		list := modelAttributes(c.Model)
		if whole {
			list = append(list, c.Whereabouts()...)
		}
		if !p.before.Saved && !p.after.Saved {
			list = append(list, c.Handling()...)
		}
		return list
	}
	var lacking []string
	switch {
	case p.before.Saved && p.after.Saved:
		if p.before.Fingerprint != p.after.Fingerprint {
			d.note("The per-unit data differs, so the backups are of two units, or of one that was calibrated in between.", p.name)
		}
	case p.before.Saved:
		after, before, lacking = p.after.against(p.before)
	case p.after.Saved:
		before, after, lacking = p.before.against(p.after)
	case len(p.before.PerUnit)+len(p.after.PerUnit) > 0:
		d.note("Values that depend on the serial number are compared as they are written, with their variables and locals, but without any file that they read themselves. To compare them for one unit, add --unit.", p.name)
	}
	for _, side := range []*Camera{p.before, p.after} {
		if side.Saved && side.Model.Store != schema.StoreSeparate && len(side.Values) > 0 {
			d.note("The stored values of the "+side.Model.Name+" cannot be read, so only live ones are compared.", p.name)
			break
		}
	}
	if len(lacking) > 0 {
		d.note("These settings are not compared, since the backup does not hold them or they wait for --unit: "+strings.Join(lacking, ", ")+".", p.name)
	}
	c.Changes = compareValues(before, after, p.before.Model.Name == p.after.Model.Name)
	c.Attributes = compareAttributes(attributesOf(p.before), attributesOf(p.after))
	return c
}

// compareValues goes through two sorted lists.
func compareValues(before, after []Value, sameModel bool) []Change {
	changes := []Change{}
	for len(before)+len(after) > 0 {
		var from, to Value
		switch {
		case len(after) == 0 || len(before) > 0 && before[0].Place != after[0].Place && before[0].compare(after[0].Place) < 0:
			from, before = before[0], before[1:]
		case len(before) == 0 || before[0].Place != after[0].Place:
			to, after = after[0], after[1:]
		default:
			from, to, before, after = before[0], after[0], before[1:], after[1:]
			if same(from, to, sameModel) {
				continue
			}
		}
		changes = append(changes, Change{
			Place: cmp.Or(to.Place, from.Place), From: from.Value, To: to.Value, Origin: to.Origin,
			Recoded:     from.Value == to.Value && from.bits != nil && to.bits != nil,
			FromPerUnit: from.PerUnit, ToPerUnit: to.PerUnit, meanings: [2]string{from.meaning(), to.meaning()},
		})
	}
	return changes
}

// same reports whether two values of one setting are the same to the camera.
func same(a, b Value, sameModel bool) bool {
	switch {
	case a.bits == nil || b.bits == nil:
		return a.PerUnit == b.PerUnit && a.Value.String() == b.Value.String()
	case a.moves() || b.moves():
		return true
	case sameModel && !slices.Equal(a.bits, b.bits):
		return false
	case a.Value == b.Value:
		return true
	case (a.byMode == nil) != (b.byMode == nil) && sameModel && a.state != nil && b.state != nil:
		// Only one side declares the mode, so both values are read in that.
		known, open := a, b
		if a.byMode != nil {
			known, open = b, a
		}
		open.encode(known.state)
		return open.meaning() == known.meaning()
	}
	// Equal bits are not enough: an HD133 has the same for 1/120s at 60 Hz as for 1/100s at 50 Hz.
	return a.meaning() == b.meaning()
}

// moves reports whether this is a live value of a backup that the camera
// changes by itself, as an AF56 does its focus position under auto focus.
func (v Value) moves() bool {
	return v.Target == config.Live && v.typed.IsZero() && v.setting.Moves(v.state)
}

// Groups returns the cameras that differ, with those that change alike together.
func (d *Diff) Groups() [][]CameraDiff {
	return Group(d.Cameras, func(c CameraDiff) string {
		key := fmt.Appendln(nil, c.Status)
		for _, change := range c.Changes {
			key = fmt.Appendf(key, "%q %q\n", change.Place, change.meanings)
		}
		attributes, _ := json.Marshal(c.Attributes) // it holds only texts
		return string(append(key, attributes...))
	})
}

// Group puts the items that have one key together, in the order of their first ones.
func Group[T any](items []T, keyOf func(T) string) [][]T {
	var groups [][]T
	index := map[string]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, known := index[key]; !known {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], item)
	}
	return groups
}
