package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

// familiar are names that mean the same on every model, the most harmless to change first.
var familiar = []string{"image.mirror", "image.contrast", "image.pedestal", "exposure.mode", "gain.mode", "white_balance.mode"}

const starterText = `# A starter for the %[1]s. "camform plan" shows what differs from it,
# and "camform apply" writes that. A setting that is not declared is left alone.
# "camform schema %[2]s" lists the settings and their values.

# For a real camera, pass --var port=PORT. "camform ports" lists the serial ports.
variable "port" {
%[3]s
}

camera "bench" {
model = %[4]s
port = var.port

# Its serial number, under which EEPROM wear is counted.
# unit = "A10442"

# To try values without writing EEPROM:
# persist = false
%[5]s}
`

// Starter returns a commented configuration for a model. It changes one
// setting, and shows some others at their defaults.
func Starter(m *schema.Model) []byte {
	const simulated = "sim://bench"
	port := "type = string"
	if drivers.CheckPort(m, simulated) == nil {
		port = fmt.Sprintf("default = %q # a simulated camera", simulated)
	}
	groups := map[string]string{}
	declare := func(s *schema.Setting, p schema.Pattern) {
		group, _, name := SplitPath(s.Path)
		for _, line := range Wrap(s.Description+" Takes "+clip(s.Takes(), 2*textWidth)+".", textWidth) {
			groups[group] += "# " + line + "\n"
		}
		groups[group] += name + " = " + s.Decode(p, Defaults).HCL() + "\n"
	}
	var candidates []*schema.Setting
	for _, path := range familiar {
		if s := m.Setting(path); s != nil {
			candidates = append(candidates, s)
		}
	}
	for i, s := range append(candidates, m.Settings...) {
		if len(groups) == 0 {
			if p := anotherValue(m, s); p != nil {
				declare(s, p)
			}
		} else if i < len(candidates) && standsAlone(m, s, s.Default) {
			declare(s, s.Default)
		}
	}
	if s := m.Selector; s != nil && s.WriteOnly {
		declare(s, m.SelectorFor(0)) // such a camera cannot say which bank to store in
	}
	var blocks strings.Builder
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		fmt.Fprintf(&blocks, "\n%s {\n%s}\n", group, groups[group])
	}
	return hclwrite.Format(fmt.Appendf(nil, starterText, Printable(m.Title), m.Name, port, schema.Text(m.Name).HCL(), &blocks))
}

// anotherValue returns a value near the middle of a range that is not the default, or nil.
func anotherValue(m *schema.Model, s *schema.Setting) schema.Pattern {
	for _, r := range s.RawRanges() {
		middle := (r[0] + r[1]) / 2
		for _, raw := range []int{middle, middle + 1} {
			if p, err := s.Encode(schema.Raw(raw), Defaults); err == nil && !slices.Equal(p, s.Default) && standsAlone(m, s, p) {
				return p
			}
		}
	}
	return nil
}

// standsAlone reports whether a value is ordinary, holds at once and needs no other setting.
func standsAlone(m *schema.Model, s *schema.Setting, p schema.Pattern) bool {
	state := func(other *schema.Setting) (schema.Pattern, bool) {
		if other == s {
			return p, true
		}
		return Defaults(other)
	}
	ordinary := s.Access == schema.Plain && s != m.Selector && !s.LiveOnly && !s.Restart && !strings.Contains(s.Path, "[")
	return p != nil && ordinary && len(s.Modes())+len(s.Mates()) == 0 && len(schema.Check([]*schema.Setting{s}, state)) == 0
}
