package schema

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// The types here are the syntax of a model file; docs/models.md explains it.

type modelSpec struct {
	Title            string   `hcl:"title,optional"`
	Driver           string   `hcl:"driver,optional"`
	Bauds            []int    `hcl:"baud,optional"`
	Store            string   `hcl:"store,optional"`
	Endurance        int64    `hcl:"endurance,optional"`
	EnduranceAssumed bool     `hcl:"endurance_assumed,optional"`
	Banks            keysSpec `hcl:"banks,optional"`
	Selector         string   `hcl:"selector,optional"`

	Zones      []zoneSpec      `hcl:"zone,block"`
	Pins       []pinsSpec      `hcl:"pins,block"`
	Rules      []ruleSpec      `hcl:"rule,block"`
	Warnings   []warningSpec   `hcl:"warning,block"`
	SideStores []sideStoreSpec `hcl:"side_store,block"`
}

// keysSpec is a list of names, or a run of numbers such as "0-27".
type keysSpec = cty.Value

type zoneSpec struct {
	Name  string    `hcl:"name,label"`
	Range hcl.Range `hcl:",def_range"`

	Last         string            `hcl:"last,optional"`
	Width        int               `hcl:"width,optional"`
	Live         string            `hcl:"live,optional"`
	Stored       string            `hcl:"stored,optional"`
	Banked       bool              `hcl:"banked,optional"`
	WriteOnly    bool              `hcl:"write_only,optional"`
	LiveOnly     bool              `hcl:"live_only,optional"`
	Fingerprint  string            `hcl:"fingerprint,optional"`
	Undocumented string            `hcl:"undocumented,optional"`
	Prohibited   map[string]string `hcl:"prohibited,optional"`

	Settings  []settingSpec  `hcl:"setting,block"`
	Actions   []actionSpec   `hcl:"action,block"`
	Sequences []sequenceSpec `hcl:"sequence,block"`
}

type settingSpec struct {
	Path  string    `hcl:"path,label"`
	Range hcl.Range `hcl:",def_range"`

	About  string `hcl:"about"`
	Bits   string `hcl:"bits"`
	Access string `hcl:"access,optional"`
	Unit   string `hcl:"unit,optional"`

	Keys      keysSpec `hcl:"keys,optional"`
	Stride    int      `hcl:"stride,optional"`
	BitStride int      `hcl:"bit_stride,optional"`

	On       *int           `hcl:"on,optional"`
	Values   cty.Value      `hcl:"values,optional"`
	Numbers  []int          `hcl:"range,optional"`
	Zero     int            `hcl:"zero,optional"`
	Ends     []string       `hcl:"ends,optional"`
	Scale    map[string]int `hcl:"scale,optional"`
	Log      bool           `hcl:"log,optional"`
	Variants []variantSpec  `hcl:"variant,block"`
	Like     string         `hcl:"like,optional"`
	Charset  map[string]int `hcl:"charset,optional"`
	PerCell  int            `hcl:"per_cell,optional"`
	Pin      bool           `hcl:"pin,optional"`
	Default  cty.Value      `hcl:"default,optional"`

	AlsoValues cty.Value      `hcl:"also_values,optional"`
	AlsoScale  map[string]int `hcl:"also_scale,optional"`

	WriteOnly   bool `hcl:"write_only,optional"`
	LiveOnly    bool `hcl:"live_only,optional"`
	Overwritten bool `hcl:"overwritten,optional"`
	Restart     bool `hcl:"restart,optional"`
	Baud        bool `hcl:"baud,optional"`

	When      cty.Value `hcl:"when,optional"`
	OnlyWhen  cty.Value `hcl:"only_when,optional"`
	MovesWhen cty.Value `hcl:"moves_when,optional"`
	After     []string  `hcl:"after,optional"`
	AtMost    []string  `hcl:"at_most,optional"`
	Margin    int       `hcl:"margin,optional"`
	StartsAt  string    `hcl:"starts_at,optional"`

	AdapterNeeds cty.Value `hcl:"adapter_needs,optional"`
}

type variantSpec struct {
	When    cty.Value      `hcl:"when"`
	Values  cty.Value      `hcl:"values,optional"`
	Numbers []int          `hcl:"range,optional"`
	Scale   map[string]int `hcl:"scale,optional"`
}

type actionSpec struct {
	Path  string    `hcl:"path,label"`
	Range hcl.Range `hcl:",def_range"`

	About    string            `hcl:"about"`
	Kind     string            `hcl:"kind"`
	Bits     string            `hcl:"bits,optional"`
	Command  string            `hcl:"command,optional"`
	Time     string            `hcl:"time,optional"`
	Results  map[string]string `hcl:"results,optional"`
	Failures map[string]string `hcl:"failures,optional"`
	Stores   bool              `hcl:"stores,optional"`
	Discards bool              `hcl:"discards,optional"`
	When     cty.Value         `hcl:"when,optional"`
	Readings []string          `hcl:"readings,optional"`
	Unit     string            `hcl:"unit,optional"`
}

type sequenceSpec struct {
	Cells string    `hcl:"cells,label"`
	Range hcl.Range `hcl:",def_range"`

	Send    []string `hcl:"send,optional"`
	Choices []string `hcl:"choices,optional"`
	Toggle  bool     `hcl:"toggle,optional"`
	Cancel  string   `hcl:"cancel,optional"`
}

type pinsSpec struct {
	Range    hcl.Range `hcl:",def_range"`
	Override string    `hcl:"override"`
	Patterns []int     `hcl:"patterns"`
}

type ruleSpec struct {
	Range hcl.Range `hcl:",def_range"`
	Never cty.Value `hcl:"never"`
	Why   string    `hcl:"why"`
}

type warningSpec struct {
	Range hcl.Range `hcl:",def_range"`
	Why   string    `hcl:"why"`

	Settings []string  `hcl:"settings,optional"`
	When     cty.Value `hcl:"when,optional"`
	Rising   []string  `hcl:"rising,optional"`
	Sum      []string  `hcl:"sum,optional"`
	Limit    *int      `hcl:"limit,optional"`
	Stored   bool      `hcl:"stored,optional"`
	Changed  bool      `hcl:"changed,optional"`
	Unless   []string  `hcl:"unless,optional"`
}

type sideStoreSpec struct {
	Range hcl.Range `hcl:",def_range"`
	From  cty.Value `hcl:"from,optional"`
	To    cty.Value `hcl:"to"`
}

func given(v cty.Value) bool { return v != cty.NilVal && !v.IsNull() }

func isList(v cty.Value) bool { return v.Type().IsTupleType() || v.Type().IsListType() }

func isMap(v cty.Value) bool { return v.Type().IsObjectType() || v.Type().IsMapType() }

// oneOrMany returns the elements of a list, or the value itself.
func oneOrMany(v cty.Value) []cty.Value {
	if given(v) && isList(v) {
		return v.AsValueSlice()
	}
	return []cty.Value{v}
}
