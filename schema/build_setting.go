package schema

import (
	"cmp"
	"math/bits"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"
)

const (
	maxSettings    = 10000
	maxSettingBits = 24
	maxTextCells   = 256
)

var pathForm = regexp.MustCompile(`^[a-z][a-z0-9_]*(\[\])?\.[a-z][a-z0-9_]*$`)

// entry is a setting or action that still needs its references resolved.
type entry struct {
	*Setting
	spec        *settingSpec // for an action, only When
	at          hcl.Range
	key         string
	index, keys int  // which of how many keys
	inherited   bool // declared by the first layer
}

// addSettings adds a setting, or one for each of its keys.
func (b *builder) addSettings(z *Zone, spec *settingSpec, first bool) {
	keys, err := parseKeys(spec.Keys)
	stride := spec.Stride*z.Width + spec.BitStride
	switch {
	case err != nil:
		b.fail(spec.Range, "Here %v.", err)
		return
	case strings.Contains(spec.Path, "[]") != (len(keys) > 0), len(keys) > 0 && (stride <= 0 || stride > 1<<20):
		b.fail(spec.Range, `A repeated setting has a path like "group[].name", keys, and a stride or bit_stride.`)
		return
	case len(keys) == 0:
		keys = []string{""}
	}
	access := Access(cmp.Or(spec.Access, string(Plain)))
	if access != Plain && access != Calibration && access != Link {
		b.fail(spec.Range, `The access class is "setting", "calibration" or "link".`)
	}
	template := Setting{
		Description: spec.About, Unit: spec.Unit, Access: access, Zone: z, model: b.model,
		WriteOnly: spec.WriteOnly || spec.Overwritten || b.zones[z].WriteOnly, LiveOnly: spec.LiveOnly || b.zones[z].LiveOnly,
		Overwritten: spec.Overwritten, Restart: spec.Restart || spec.Overwritten, Baud: spec.Baud,
		Fields: b.fields(z, spec.Bits, spec.Range),
	}
	if len(template.Fields) == 0 || !b.setCodec(&template, spec) {
		b.fail(spec.Range, "The bits or values of %s cannot be used.", spec.Path)
		return
	}
	for i, key := range keys {
		s := template
		s.Fields = slices.Clone(s.Fields)
		for j, f := range s.Fields {
			var fits bool
			if s.Fields[j], fits = f.shifted(i*stride, z.Width); !fits || s.Fields[j].Address >= z.Size {
				b.fail(spec.Range, "With the key %q, %s leaves its cell or its zone.", key, spec.Path)
				return
			}
		}
		if spec.Pin {
			b.model.pins = append(b.model.pins, &s)
		}
		b.model.Settings = append(b.model.Settings, &s)
		if !b.register(entry{&s, spec, spec.Range, key, i, len(keys), first}, spec.Path) {
			return
		}
	}
}

func (b *builder) addAction(z *Zone, spec *actionSpec, first bool) {
	wait, err := time.ParseDuration(cmp.Or(spec.Time, "0s"))
	kind := RunKind(spec.Kind)
	named := kind == RunCommand || kind == RunAdjust // by a command, in place of bits
	s := &Setting{
		Description: spec.About, Access: Action, Zone: z, model: b.model, LiveOnly: true,
		WriteOnly: kind == RunSend || named, Fields: b.fields(z, spec.Bits, spec.Range),
		Run: &Run{
			Kind: kind, Command: spec.Command, Time: wait, Results: spec.Results, Failures: spec.Failures,
			Stores: spec.Stores, Discards: spec.Discards, Readings: readingsOf(spec),
		},
	}
	if len(s.Fields) > 1 {
		b.fail(spec.Range, "The bits of an action are in one cell.")
		return
	}
	s.domain = &domain{width: s.width(), boolean: s.width() == 1, on: 1}
	if s.width() > 1 {
		s.domain.ranges = [][2]int{{0, 1<<s.width() - 1}}
	}
	switch {
	case err != nil || wait < 0 || wait > time.Minute:
		b.fail(spec.Range, `The time of an action is at most a minute, such as "100ms".`)
	case !slices.Contains([]RunKind{RunSend, RunTrigger, RunPulse, RunCommand, RunHold, RunAdjust}, kind):
		b.fail(spec.Range, `The kind of an action is "send", "trigger", "pulse", "command", "hold" or "adjust".`)
	case named && (spec.Command == "" || len(s.Fields) > 0), !named && len(s.Fields) != 1:
		b.fail(spec.Range, `An action of kind "command" or "adjust" has a command; every other has bits in one cell.`)
	case named && !first:
		b.fail(spec.Range, "A model that extends another cannot add a command, since the gate cannot tell what it would change or store.")
	case kind == RunHold && b.model.Hold != nil:
		b.fail(spec.Range, "A model has at most one hold.")
	case kind == RunHold:
		b.model.Hold = s
	}
	b.model.Actions = append(b.model.Actions, s)
	b.register(entry{s, &settingSpec{When: spec.When}, spec.Range, "", 0, 1, first}, spec.Path)
}

func withKey(path, key string) string { return strings.Replace(path, "[]", "["+key+"]", 1) }

func (b *builder) register(e entry, path string) bool {
	e.Path = withKey(path, e.key)
	switch {
	case e.index == 0 && !pathForm.MatchString(path):
		b.fail(e.at, `%q is not like "group.name" or "group[].name", in lower case.`, path)
	case b.model.byPath[e.Path] != nil:
		b.fail(e.at, "%s is already declared, and cannot be changed.", e.Path)
	case len(b.entries) >= maxSettings:
		b.fail(e.at, "A model has at most %d settings.", maxSettings)
	default:
		b.model.byPath[e.Path] = e.Setting
		for _, address := range e.Addresses() {
			e.Zone.at[address] = append(e.Zone.at[address], e.Setting)
		}
		b.entries = append(b.entries, e)
		return true
	}
	return false
}

// setCodec gives s its character set or its domain.
func (b *builder) setCodec(s *Setting, spec *settingSpec) bool {
	if spec.Charset != nil {
		return b.setCharset(s, spec)
	}
	if s.width() > maxSettingBits {
		b.fail(spec.Range, "A setting has at most %d bits.", maxSettingBits)
		return false
	}
	if spec.Like != "" {
		i := slices.IndexFunc(b.entries, func(e entry) bool { return e.spec.Path == spec.Like })
		if i < 0 || b.entries[i].width() != s.width() {
			b.fail(spec.Range, "like must name an earlier setting with as many bits.")
			return false
		}
		like := b.entries[i].spec
		spec.On, spec.Values, spec.Numbers, spec.Zero, spec.Ends = like.On, like.Values, like.Numbers, like.Zero, like.Ends
		spec.Scale, spec.Log, spec.Variants = like.Scale, like.Log, like.Variants
		spec.AlsoValues, spec.AlsoScale = like.AlsoValues, like.AlsoScale
	}
	s.domain = b.domain(s.width(), spec, variantSpec{Values: spec.Values, Numbers: spec.Numbers, Scale: spec.Scale})
	return s.domain != nil && b.addSpellings(s, spec)
}

// setCharset splits the cells of a text into characters, the first in the high bits.
func (b *builder) setCharset(s *Setting, spec *settingSpec) bool {
	if len(s.Fields) > maxTextCells {
		b.fail(spec.Range, "A text has at most %d cells.", maxTextCells)
		return false
	}
	perCell := cmp.Or(spec.PerCell, 1)
	var characters []Field
	for _, f := range s.Fields {
		width := bits.OnesCount16(f.Mask)
		if perCell < 1 || width%perCell != 0 {
			b.fail(spec.Range, "per_cell must divide the bits of each cell.")
			return false
		}
		width /= perCell
		for i := perCell - 1; i >= 0; i-- {
			characters = append(characters, Field{f.Address, (1<<width - 1) << (i*width + bits.TrailingZeros16(f.Mask))})
		}
	}
	for run, first := range spec.Charset {
		last := first + utf8.RuneCountInString(run) - 1
		if first < 0 || last < first || slices.ContainsFunc(characters, func(f Field) bool { return last > int(f.Get(f.Mask)) }) {
			b.fail(spec.Range, "The codes of the characters %q do not fit their bits.", shorten(run))
			return false
		}
	}
	s.Fields, s.charset = characters, newCharset(spec.Charset)
	if _, ok := s.charset.codes[' ']; !ok {
		b.fail(spec.Range, "A charset needs a space, which pads the text.")
		return false
	}
	return true
}

func readingsOf(spec *actionSpec) []Reading {
	var readings []Reading
	for _, name := range spec.Readings {
		readings = append(readings, Reading{Name: name, Unit: spec.Unit})
	}
	return readings
}
