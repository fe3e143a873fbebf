package schema

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
)

// Limits far above any camera's, which keep a faulty file from taking all memory.
const (
	maxZones = 64
	maxCells = 1 << 19
)

// builder turns the specs of a model's layers into a checked Model.
type builder struct {
	model    *Model
	diags    hcl.Diagnostics
	selector string
	pins     []pinsSpec
	cells    int                 // named so far
	zones    map[*Zone]*zoneSpec // each zone's first declaration
	entries  []entry
	rules    []ruleSpec
	warnings []warningSpec
	sides    []sideStoreSpec
}

func (b *builder) fail(at hcl.Range, detail string, args ...any) {
	b.diags = b.diags.Extend(invalid(at, detail, args...))
}

// add takes in one layer. Only the first says how the camera is reached and stores.
func (b *builder) add(spec *modelSpec, l layer, first bool) {
	m, at := b.model, l.block.DefRange
	m.Title = cmp.Or(spec.Title, m.Name)
	if len(spec.Bauds) > 0 {
		m.Bauds = spec.Bauds
	}
	if first {
		m.Driver, m.Store = spec.Driver, Store(spec.Store)
		m.Endurance, m.EnduranceAssumed = spec.Endurance, spec.EnduranceAssumed
		b.selector, b.pins, b.zones = spec.Selector, spec.Pins, map[*Zone]*zoneSpec{}
		var err error
		if m.Banks, err = parseKeys(spec.Banks); err != nil {
			b.fail(at, "In banks, %v.", err)
		}
	} else if spec.Driver+spec.Store+spec.Selector != "" || spec.Endurance != 0 || given(spec.Banks) || spec.Pins != nil {
		b.fail(at, "A model takes its driver, store, endurance, banks, selector and pins from the one that it extends.")
	}
	room := 0 // growing a list step by step costs a short command more than filling it
	for _, z := range spec.Zones {
		room += 2 * (len(z.Settings) + len(z.Actions))
	}
	b.entries = slices.Grow(b.entries, room)
	for i := range spec.Zones {
		b.addZone(&spec.Zones[i], first)
	}
	b.rules = append(b.rules, spec.Rules...)
	b.warnings = append(b.warnings, spec.Warnings...)
	b.sides = append(b.sides, spec.SideStores...)
}

func (b *builder) addZone(spec *zoneSpec, first bool) {
	z := b.model.Zone(spec.Name)
	switch {
	case z == nil && !first:
		// A new zone could name the same memory as an old one, without its prohibitions.
		b.fail(spec.Range, "The model that it extends has no zone %q.", spec.Name)
		return
	case z == nil && (!keyForm.MatchString(spec.Name) || len(b.model.Zones) == maxZones):
		b.fail(spec.Range, "A model has at most %d zones, each named with lower-case letters, digits and _.", maxZones)
		return
	case z == nil:
		if z = b.newZone(spec); z == nil {
			return
		}
	case spec.Last+spec.Live+spec.Stored+spec.Fingerprint+spec.Undocumented != "" || spec.Width != 0 ||
		spec.Banked || spec.WriteOnly || spec.LiveOnly:
		b.fail(spec.Range, "The zone %q is already laid out. Only settings, actions and prohibitions can be added to it.", z.Name)
		return
	}
	for _, notation := range slices.Sorted(maps.Keys(spec.Prohibited)) {
		for _, f := range b.fields(z, notation, spec.Range) {
			z.prohibited[f.Address] = append(z.prohibited[f.Address], prohibition{f.Mask, spec.Prohibited[notation]})
		}
	}
	for _, sequence := range spec.Sequences {
		b.addSequence(z, sequence, first)
	}
	for i := range spec.Settings {
		b.addSettings(z, &spec.Settings[i], first)
	}
	for i := range spec.Actions {
		b.addAction(z, &spec.Actions[i], first)
	}
}

func (b *builder) newZone(spec *zoneSpec) *Zone {
	z := &Zone{
		Name: spec.Name, Width: cmp.Or(spec.Width, 8), Banked: spec.Banked,
		at: map[int][]*Setting{}, sequences: map[int]*Sequence{},
		prohibited: map[int][]prohibition{},
	}
	last, live := b.addresses(spec.Last, spec.Range), b.addresses(cmp.Or(spec.Live, "0"), spec.Range)
	if len(last) != 1 || len(live) != 1 || z.Width < 1 || z.Width > 16 {
		b.fail(spec.Range, `A zone needs one last address, such as last = "FF", at most one live number, and cells of 1 to 16 bits.`)
		return nil
	}
	z.Size, z.Live, z.Stored = last[0]+1, live[0], b.addresses(spec.Stored, spec.Range)
	areas := 1
	if z.Banked {
		areas = len(b.model.Banks)
	}
	if areas == 0 || b.model.Store == StoreSeparate && !spec.LiveOnly && len(z.Stored) != areas {
		b.fail(spec.Range, "The zone %q needs one stored number for each bank, or one if it is not banked.", z.Name)
	}
	b.checkAreas(z, spec.Range)
	for _, f := range b.fields(z, spec.Fingerprint, spec.Range) {
		z.Fingerprint = append(z.Fingerprint, f.Address)
	}
	undocumented := b.fields(z, spec.Undocumented, spec.Range)
	z.undocumented = make(map[int]uint16, len(undocumented))
	for _, f := range undocumented {
		z.undocumented[f.Address] |= f.Mask
	}
	b.zones[z] = spec
	b.model.Zones = append(b.model.Zones, z)
	return z
}

func (b *builder) addresses(notation string, at hcl.Range) []int {
	addresses, err := parseAddresses(notation)
	if err != nil {
		b.fail(at, "Here %v.", err)
	}
	return addresses
}

func (b *builder) fields(z *Zone, notation string, at hcl.Range) []Field {
	if b.cells > maxCells {
		return nil // already reported
	}
	fields, err := parseFields(notation, z.Width)
	if err != nil {
		b.fail(at, "Here %v.", err)
	}
	if b.cells += len(fields); b.cells > maxCells {
		b.fail(at, "A model names at most %d cells in all.", maxCells)
	}
	if slices.ContainsFunc(fields, func(f Field) bool { return f.Address >= z.Size }) {
		b.fail(at, "%q is outside the zone %q, which ends at %02X.", notation, z.Name, z.Size-1)
		return nil
	}
	return fields
}

func (b *builder) addSequence(z *Zone, spec sequenceSpec, first bool) {
	cells := b.fields(z, spec.Cells, spec.Range)
	if !first || len(cells) == 0 || cells[len(cells)-1].Address-cells[0].Address != len(cells)-1 {
		b.fail(spec.Range, "A sequence takes one run of cells, and cannot be added by a model that extends another.")
		return
	}
	sequence := &Sequence{
		First: cells[0].Address, Count: len(cells),
		Send: spec.Send, Choices: spec.Choices, Toggle: spec.Toggle, Cancel: spec.Cancel,
	}
	for _, f := range cells {
		z.sequences[f.Address] = sequence
	}
}

// finish resolves the references between settings and checks the whole.
func (b *builder) finish(at hcl.Range) {
	m := b.model
	if m.Driver == "" || m.Endurance <= 0 || !slices.Contains([]Store{StoreSeparate, StoreFlag, StoreCommit}, m.Store) {
		b.fail(at, `A model needs either extends, or a driver, an endurance and a store of "separate", "flag" or "commit".`)
	}
	if slices.ContainsFunc(m.Bauds, func(baud int) bool { return baud <= 0 }) {
		b.fail(at, "A baud rate must be above 0.")
	}
	if b.diags.HasErrors() {
		return
	}
	b.linkSelector(at)
	b.linkPins(at)
	for _, e := range b.entries {
		b.link(e)
	}
	for _, r := range b.rules {
		addRule(neverRule(b.condition(r.Never, "", r.Range), r.Why))
	}
	for _, w := range b.warnings {
		b.addWarning(w)
	}
	for _, side := range b.sides {
		m.sideStores = append(m.sideStores, sideStore{b.condition(side.From, "", side.Range), b.condition(side.To, "", side.Range)})
	}
	if b.diags.HasErrors() {
		return
	}
	for _, e := range b.entries {
		b.checkBits(e)
		b.checkOrder(e)
		b.setDefault(e)
	}
}
