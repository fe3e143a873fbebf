package review

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/natural"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// Attribute is something other than a setting that a configuration declares, in words.
type Attribute struct{ Name, Text string }

type attributes []Attribute

func (list *attributes) add(given bool, name, format string, args ...any) {
	if given {
		*list = append(*list, Attribute{name, fmt.Sprintf(format, args...)})
	}
}

// Whereabouts returns what tells a camera from the others: its port, unit and labels.
func (c *Camera) Whereabouts() []Attribute {
	var list attributes
	list.add(c.Port != "", "port", "%s", c.Port)
	list.add(c.Unit != "", "unit", "%s", c.Unit)
	for _, name := range slices.SortedFunc(maps.Keys(c.Labels), natural.Compare) {
		list.add(true, "labels."+name, "%s", c.Labels[name])
	}
	return list
}

// Handling returns how camform is to treat a camera, where that is not the default.
func (c *Camera) Handling() []Attribute {
	var list attributes
	list.add(c.Baud != 0, "baud", "%d", c.Baud)
	list.add(c.Timeout != 0, "timeout", "%s", c.Timeout)
	list.add(c.LiveOnly, "persist", "false")
	list.add(c.AllowCalibration, "allow", "calibration")
	for i, step := range c.Steps {
		list.add(true, fmt.Sprintf("step %d", i+1), "%s", describeStep(step))
	}
	return list
}

func describeStep(step config.Step) string {
	if step.Run == "" {
		return fmt.Sprintf("%q: prompt %q", step.Name, step.Prompt)
	}
	text := fmt.Sprintf("%q: run %s", step.Name, step.Run)
	if step.Reading != "" {
		text += ", reading " + step.Reading
	}
	if step.Min != nil {
		text += fmt.Sprint(", min ", *step.Min)
	}
	if step.Max != nil {
		text += fmt.Sprint(", max ", *step.Max)
	}
	return text
}

// modelAttributes names the model. A user's own model can change under one
// name, so a hash of its text goes with it.
func modelAttributes(m *schema.Model) []Attribute {
	var list attributes
	list.add(true, "model", "%s", m.Name)
	sum := sha256.Sum256([]byte(strings.Join(strings.Fields(m.Source), " ")))
	list.add(m.Source != "", "model block (hash)", "%x", sum[:4])
	return list
}

// Rules returns what the policy and line blocks of a configuration say.
func Rules(cfg *config.Config) []Attribute {
	var list attributes
	policy, line := cfg.Policy, cfg.Line
	list.add(policy.MaxWear != 0 && policy.MaxWear != 1, "policy.max_wear", "%v", policy.MaxWear)
	list.add(policy.MaxStoresPerDay != 0, "policy.max_stores_per_day", "%d", policy.MaxStoresPerDay)
	list.add(line.SerialPattern != nil, "line.serial_pattern", "%v", line.SerialPattern)
	list.add(line.FailSameCamera, "line.same_camera", "fail")
	list.add(line.NaturalOrder, "line.order", "natural")
	list.add(len(line.Order) > 0, "line.order", "%s", strings.Join(line.Order, ", "))
	return list
}

// AttributeChange is an attribute that differs. From or To is nil where that side does not have it.
type AttributeChange struct {
	Name string  `json:"name"`
	From *string `json:"from"`
	To   *string `json:"to"`
}

func compareAttributes(before, after []Attribute) []AttributeChange {
	textIn := func(list []Attribute, name string) *string {
		if i := slices.IndexFunc(list, func(a Attribute) bool { return a.Name == name }); i >= 0 {
			return &list[i].Text
		}
		return nil
	}
	var changes []AttributeChange
	for _, a := range after {
		if from := textIn(before, a.Name); from == nil || *from != a.Text {
			changes = append(changes, AttributeChange{a.Name, from, &a.Text})
		}
	}
	for _, a := range before {
		if textIn(after, a.Name) == nil {
			changes = append(changes, AttributeChange{Name: a.Name, From: &a.Text})
		}
	}
	return changes
}
