// Package schema describes camera models. A model is a set of zones of
// addressable cells; a setting is some bits of some cells plus a codec. Models
// are data, loaded from HCL model files, and read-only once loaded.
package schema

import (
	"slices"
	"strconv"
	"strings"
)

// Store says how a model keeps settings over a power cycle.
type Store string

// The ways of storing.
const (
	// StoreSeparate has EEPROM areas that are read and written like live ones.
	StoreSeparate Store = "separate"
	// StoreFlag stores a cell by a flag on its live write, and cannot read it.
	StoreFlag Store = "flag"
	// StoreCommit stores all live cells at once, and cannot read them.
	StoreCommit Store = "commit"
)

// Model is one kind of camera.
type Model struct {
	Name  string
	Title string
	// Base is the built-in model that a user's model extends, else Name.
	Base   string
	Driver string
	// Bauds are the serial rates, the likeliest first.
	Bauds []int
	Store Store
	// Endurance is how many writes an EEPROM cell bears.
	Endurance        int64
	EnduranceAssumed bool

	Zones    []*Zone
	Settings []*Setting
	// Actions are the settings of access class Action.
	Actions []*Setting

	// Banks names the stored copies of the banked zones, and Selector is the
	// setting that picks one.
	Banks    []string
	Selector *Setting
	// Hold, if any, is the bit that stops the camera's own controller.
	Hold *Setting
	// PinOverride, if any, is the setting that makes the camera ignore its pins.
	PinOverride *Setting

	// Source is the text of a user's model and of the user's models that it
	// extends. It is empty for a built-in model.
	Source string

	layers      []layer // what it was built from, ancestors first
	byPath      map[string]*Setting
	pins        []*Setting
	pinPatterns []int // the bits that each pattern number of a pin drives
	sideStores  []sideStore
}

// Zone returns the zone of that name, or nil.
func (m *Model) Zone(name string) *Zone {
	for _, z := range m.Zones {
		if z.Name == name {
			return z
		}
	}
	return nil
}

// Setting returns the setting or action at path, or nil. Letter case is ignored.
func (m *Model) Setting(path string) *Setting {
	if s := m.byPath[path]; s != nil {
		return s
	}
	return m.byPath[strings.ToLower(path)]
}

// Bank returns the index of the bank with that name or number.
func (m *Model) Bank(name string) (int, bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	if i := slices.Index(m.Banks, name); i >= 0 {
		return i, true
	}
	i, err := strconv.Atoi(name)
	return i, err == nil && i >= 0 && i < len(m.Banks)
}

// BankOf returns the bank that a legal value of the selector picks. Values
// past the last bank share it.
func (m *Model) BankOf(selector Pattern) int {
	return min(m.Selector.join(selector), len(m.Banks)-1)
}

// SelectorFor returns the selector value that picks a bank.
func (m *Model) SelectorFor(bank int) Pattern {
	return m.Selector.split(bank)
}
