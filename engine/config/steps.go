package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/engine/internal/names"
	"github.com/camform/camform/schema"
)

const maxSteps = 100

var stepAttributes = []string{"prompt", "run", "reading", "min", "max"}

// stepDraft is a step block with the inherited attributes merged in. An
// attribute that is null stays, and hides the inherited one.
type stepDraft struct {
	name       string
	at         hcl.Range
	attributes map[string]entry
}

// hasGroup reports whether a model has settings in a group of that name.
func hasGroup(model *schema.Model, group string) bool {
	return model.Source != "" && slices.ContainsFunc(model.Settings, func(s *schema.Setting) bool { return groupOf(s.Path) == group })
}

func groupOf(path string) string { return path[:max(0, strings.IndexAny(path, ".["))] }

// overrideSteps returns the inherited steps with a layer's own. One of a known
// name changes that step where it stands, attribute by attribute.
func (e *evaluation) overrideSteps(inherited []stepDraft, own []entry) []stepDraft {
	steps := slices.Clone(inherited)
	type place struct{ name, section string }
	blocks := map[place]hcl.Range{}
	for _, entry := range own {
		block := entry.step
		if !e.checkStepEntry(entry) {
			continue
		}
		if first, seen := blocks[place{block.name, entry.section}]; seen && first != block.at {
			e.twice(fmt.Sprintf("step %q", block.name), block.at, first)
			continue
		}
		blocks[place{block.name, entry.section}] = block.at
		i := slices.IndexFunc(steps, func(s stepDraft) bool { return s.name == block.name })
		if i < 0 && len(steps) == maxSteps {
			e.errorf(block.at, "there are too many steps", "A camera has at most %d.", maxSteps)
			break
		}
		if i < 0 {
			i, steps = len(steps), append(steps, stepDraft{name: block.name, at: block.at})
		}
		if !entry.hidden {
			steps[i] = steps[i].with(entry)
		}
	}
	return steps
}

func (s stepDraft) with(attribute entry) stepDraft {
	attributes := map[string]entry{attribute.name(): attribute}
	for name, inherited := range s.attributes {
		if name != attribute.name() {
			attributes[name] = inherited
		}
	}
	s.attributes = attributes
	return s
}

func (e *evaluation) checkStepEntry(entry entry) bool {
	switch name := entry.name(); {
	case !isName(entry.step.name):
		e.errorf(entry.step.at, "a step needs a name", `Write step "NAME" {, with 1 to %d characters. The operator sees it, and the ledger keeps it.`, maxName)
	case entry.Bank != "":
		e.errorf(entry.step.at, "a step cannot be in a bank", "Move it out of the bank block.")
	case !slices.Contains(stepAttributes, name):
		e.errorf(entry.Range, fmt.Sprintf("a step block has no attribute %q", name), "%s",
			e.suggest(name, stepAttributes, "It takes "+strings.Join(stepAttributes, ", ")+"."))
	case entry.late != nil && (name == "run" || name == "reading"):
		e.errorf(entry.Range, "a step's "+name+" cannot use unit.serial", "Every unit goes through the same steps. Only prompt, min and max may depend on its serial number.")
	default:
		return true
	}
	return false
}

// given returns an attribute that is there and not null. Its Value is zero
// where it has an error, or waits for a real serial number.
func (s stepDraft) given(name string) (entry, bool) {
	attribute, ok := s.attributes[name]
	return attribute, ok && !attribute.null
}

// checkStep checks a step for a camera, and reports whether the camera has it.
func (k *checker) checkStep(c *Camera, s stepDraft) (Step, bool) {
	step := Step{Name: s.name}
	prompt, prompts := s.given("prompt")
	run, runs := s.given("run")
	switch {
	case prompts && runs:
		k.errorf(s.at, fmt.Sprintf("step %q has both prompt and run", s.name), "Make two steps of it. To replace a profile's prompt or run, set that to null.")
	case prompts:
		if step.Prompt = strings.TrimSpace(prompt.Value.String()); prompt.Value.IsZero() {
			step.Prompt = s.name // it stays a prompt while its text waits for a serial number
		} else if step.Prompt == "" {
			k.errorf(prompt.Range, "the prompt is empty", "Tell the operator what to do. To leave the step out, write prompt = null.")
		}
		for _, name := range []string{"reading", "min", "max"} {
			if attribute, ok := s.given(name); ok {
				k.errorf(attribute.Range, "a prompt has no "+name, "Only a step that runs an action has readings and limits.")
			}
		}
		return step, true
	case runs:
		if action := k.stepAction(c, run); action != nil {
			step.Run = action.Path
			k.checkLimits(&step, s, action)
			k.adviseOnAction(c, run.Range, action)
		}
		return step, true
	case !s.attributes["prompt"].null && !s.attributes["run"].null:
		k.errorf(s.at, fmt.Sprintf("step %q has neither prompt nor run", s.name), `Give it prompt = "TEXT" or run = "ACTION". To change a profile's step, use exactly its name.`)
	}
	return step, false
}

// stepAction returns the action that a step runs, or nil if it cannot be one.
func (k *checker) stepAction(c *Camera, run entry) *schema.Setting {
	if run.Value.IsZero() {
		return nil
	}
	action, err := names.Action(c.Model, clip(tidy(run.Value.String()), maxName))
	if err != nil {
		k.errorf(run.Range, "the step's action is unknown", "%s", sentence(err))
		return nil
	}
	neverStored := slices.IndexFunc(c.Settings, func(s Setting) bool { return c.Model.Setting(s.Path).LiveOnly })
	switch summary := action.Path + " cannot be a step"; {
	case action.IsAdjustment() && !c.AllowCalibration:
		k.errorf(run.Range, action.Path+" changes calibration", `It stores factory data of each unit. To permit that, add allow = ["calibration"] to the camera.`)
	case (action.Run.Stores || action.IsAdjustment()) && c.LiveOnly:
		k.errorf(run.Range, summary+" with persist = false", "It writes EEPROM.")
	case action.Run.Discards && (action.Run.Stores || c.LiveOnly):
		k.errorf(run.Range, summary, "Steps run after the settings are written, and it would discard them. Use camform run CAMERA %s beforehand.", action.Path)
	case action.Run.Discards && neverStored >= 0:
		k.errorf(run.Range, summary, "It would discard %s, which the %s never stores.", c.Settings[neverStored].Path, c.Model.Name)
	}
	return action
}

// checkLimits fills in a step's reading and its limits.
func (k *checker) checkLimits(step *Step, s stepDraft, action *schema.Setting) {
	low, hasLow := s.given("min")
	high, hasHigh := s.given("max")
	named, isNamed := s.given("reading")
	if !hasLow && !hasHigh && !isNamed || isNamed && named.Value.IsZero() {
		return
	}
	var choices []string
	for _, reading := range action.Run.Readings {
		choices = append(choices, reading.Name)
	}
	i := 0
	if isNamed {
		i = slices.Index(choices, strings.ToLower(tidy(named.Value.String())))
	}
	switch {
	case len(choices) == 0:
		k.errorf(s.at, action.Path+" measures nothing", "A step with this action takes no reading, min or max.")
		return
	case i < 0:
		k.errorf(named.Range, fmt.Sprintf("%s has no reading %q", action.Path, named.Value), "%s", k.suggest(named.Value.String(), choices, oneOf(choices)))
		return
	case !isNamed && len(choices) > 1:
		k.errorf(s.at, action.Path+" has several readings", `Say which one the limits are for, with reading = "NAME". %s`, oneOf(choices))
		return
	}
	reading := action.Run.Readings[i]
	step.Reading, step.Min, step.Max = reading.Name, k.limit(reading, low), k.limit(reading, high)
	if step.Min != nil && step.Max != nil && *step.Min > *step.Max {
		k.errorf(low.Range, "min is above max", "No unit could pass step %q, with limits of %s and %s.", s.name, low.Value.HCL(), high.Value.HCL())
	}
}

// limit refuses an empty cell of a table, which would let every unit pass.
func (k *checker) limit(reading schema.Reading, attribute entry) *float64 {
	if attribute.null || attribute.Value.IsZero() {
		return nil
	}
	amount, err := reading.Amount(attribute.Value)
	if err != nil {
		k.errorf(attribute.Range, fmt.Sprintf("%s cannot be %s", attribute.name(), attribute.Value.HCL()), "%s", sentence(err))
		return nil
	}
	return &amount
}
