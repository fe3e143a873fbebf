package schema

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// mode returns the setting that a reference names. "[]" in it stands for key.
func (b *builder) mode(path, key string, at hcl.Range) *Setting {
	s := b.model.Setting(withKey(path, key))
	if s == nil || s.Run != nil || s.IsText() {
		b.fail(at, "%q is not a setting that others can depend on.", path)
		return nil
	}
	return s
}

func (b *builder) linkSelector(at hcl.Range) {
	m := b.model
	if len(m.Banks) == 0 && b.selector == "" {
		return
	}
	if len(m.Banks) == 0 || b.selector == "" {
		b.fail(at, "A model has both banks and a selector, or neither.")
		return
	}
	if m.Selector = b.mode(b.selector, "", at); m.Selector == nil {
		return
	}
	for i, bank := range m.Banks {
		if !m.Selector.domain.legal(i) {
			b.fail(at, "%s has no bit pattern %d to select the bank %q.", m.Selector.Path, i, bank)
			return
		}
	}
}

func (b *builder) linkPins(at hcl.Range) {
	m := b.model
	if len(b.pins) == 0 && len(m.pins) == 0 {
		return
	}
	if len(b.pins) != 1 {
		b.fail(at, "A model with pin settings needs one pins block.")
		return
	}
	spec := b.pins[0]
	if len(spec.Patterns) > 1<<pinPatternBits || slices.ContainsFunc(spec.Patterns, func(mask int) bool { return mask < 1 || mask > 0xFF }) {
		b.fail(spec.Range, "patterns is at most %d masks of a byte.", 1<<pinPatternBits)
		return
	}
	m.PinOverride = b.mode(spec.Override, "", spec.Range)
	m.aimPins(spec.Patterns)
}

// link resolves a setting's conditions, variants and rules.
func (b *builder) link(e entry) {
	spec := e.spec
	e.when = b.condition(spec.When, e.key, e.at)
	e.onlyWhen = b.condition(spec.OnlyWhen, e.key, e.at)
	e.moves = b.condition(spec.MovesWhen, e.key, e.at)
	e.adapterNeeds = b.condition(spec.AdapterNeeds, e.key, e.at)
	if c := e.adapterNeeds; len(c) > 0 && (len(c) > 1 || len(c[0]) != 1 || len(c[0][0].raws) == 0 || !e.WriteOnly || !c[0][0].setting.WriteOnly) {
		b.fail(e.at, "adapter_needs gives the values of one mode, and is for a setting and a mode that cannot be read.")
		return
	}
	if e.Run != nil {
		return // an action has no modes, since no apply orders a write around it
	}
	if e.IsText() && len(spec.Variants)+len(spec.AtMost) > 0 || !e.IsText() && spec.StartsAt != "" {
		b.fail(e.at, "Only a text has starts_at, and a text has no variants and no at_most.")
		return
	}
	if spec.Pin && (e.IsText() || len(spec.Variants) > 0 || e.width() != pinAddressBits+pinZoneBits+pinPatternBits) {
		b.fail(e.at, "A pin setting has %d bits, and no values of its own.", pinAddressBits+pinZoneBits+pinPatternBits)
		return
	}
	narrows := false
	for _, v := range spec.Variants {
		if d := b.domain(e.width(), spec, v); d != nil {
			e.variants = append(e.variants, variant{b.condition(v.When, e.key, e.at), d})
			narrows = narrows || !slices.Equal(mergeRuns(d.raws()), mergeRuns(e.domain.raws()))
		}
	}
	if narrows {
		addRule(variantRule(e.Setting))
	}
	for _, c := range []condition{e.when, e.onlyWhen, e.moves, e.adapterNeeds, e.variantsWhen()} {
		e.modes = appendNew(e.modes, c.settings()...)
	}
	for _, path := range spec.After {
		if mode := b.mode(path, e.key, e.at); mode != nil {
			e.modes = appendNew(e.modes, mode)
		}
	}
	for _, path := range spec.AtMost {
		if high := b.mode(path, e.key, e.at); high != nil {
			addRule(atMostRule(e.Setting, high, spec.Margin))
		}
	}
	if spec.StartsAt != "" {
		if start := b.mode(spec.StartsAt, e.key, e.at); start != nil {
			addRule(fitsRule(e.Setting, start))
		}
	}
}

// checkBits makes sure that a setting's bits are its own to use.
func (b *builder) checkBits(e entry) {
	z := e.Zone
	for i, f := range e.Fields {
		if slices.ContainsFunc(e.Fields[:i], func(g Field) bool { return g.Address == f.Address && g.Mask&f.Mask != 0 }) {
			b.fail(e.at, "%s names %s twice.", e.Path, f)
			return
		}
		prohibited := slices.ContainsFunc(z.prohibited[f.Address], func(p prohibition) bool { return p.mask&f.Mask != 0 })
		for _, other := range z.at[f.Address] {
			if other == e.Setting {
				break // later ones check themselves against this one
			}
			shares := other.Mask(f.Address)&f.Mask != 0
			if shares && (!e.inherited || (other.Run == nil || e.Run == nil) && !e.onlyWhen.excludes(other.onlyWhen)) {
				b.fail(e.at, "%s overlaps %s in %s %s.", e.Path, other.Path, z.Name, f)
				return
			}
			if (other.WriteOnly && !other.Overwritten) != (e.WriteOnly && !e.Overwritten) {
				b.fail(e.at, "%s and %s share a cell, so either both can be read or neither.", e.Path, other.Path)
				return
			}
		}
		if prohibited || !e.inherited && f.Mask&^z.undocumented[f.Address] != 0 {
			b.fail(e.at, "%s lies over %s %s, which is %s. No model file can lift that.", e.Path, z.Name, f, z.Protection(f.Address, f.Mask))
			return
		}
		// A cell that is not read first is written with 0 in its other bits.
		blind := e.WriteOnly && !e.Overwritten
		if rest := z.Protected(f.Address) & 0xFF; blind && (len(z.prohibited[f.Address]) > 0 || rest != 0 && !b.zones[z].WriteOnly) {
			b.fail(e.at, "%s cannot be read, so writing it would guess the other bits of %s %02X, which are %s.",
				e.Path, z.Name, f.Address, z.Protection(f.Address, z.Protected(f.Address)))
			return
		}
	}
	if e.Overwritten && b.model.Hold == nil {
		b.fail(e.at, "%s is overwritten, so the model needs an action of kind \"hold\".", e.Path)
	}
}

// checkOrder makes sure that modes can be written before what depends on them.
func (b *builder) checkOrder(e entry) {
	ancestors := map[*Setting]bool{}
	for queue := slices.Clone(e.modes); len(queue) > 0; queue = queue[1:] {
		if !ancestors[queue[0]] {
			ancestors[queue[0]] = true
			queue = append(queue, queue[0].modes...)
		}
	}
	if ancestors[e.Setting] {
		b.fail(e.at, "%s depends on itself.", e.Path)
	}
	for _, mode := range e.variantsWhen().settings() {
		if len(mode.variants) > 0 {
			b.fail(e.at, "The variants of %s depend on %s, which has variants itself.", e.Path, mode.Path)
		}
	}
}

// setDefault takes one default for all keys, or a list with one for each.
func (b *builder) setDefault(e entry) {
	if !given(e.spec.Default) {
		return
	}
	element := e.spec.Default
	if isList(element) {
		if e.keys != element.LengthInt() || e.key == "" {
			b.fail(e.at, "%s needs one default, or one for each key.", e.Path)
			return
		}
		element = element.Index(cty.NumberIntVal(int64(e.index)))
	}
	value, _ := ValueOf(element)
	var err error
	if e.Default, err = e.Encode(value, nil); err != nil {
		b.fail(e.at, "In the default, %v", err)
	}
}
