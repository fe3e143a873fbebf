package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/schema"
)

const (
	maxTimeout    = 10 * time.Minute
	timeoutAdvice = `It is a time with its unit, from "1ms" to "10m", such as "500ms" or "2s".`
)

// Validate checks all that can be checked without the camera, as Load does. It
// returns an *Error, and changes nothing.
func (c *Camera) Validate() error {
	k := checker{report: &report{}}
	var nowhere hcl.Range
	if c.Model == nil {
		k.errorf(nowhere, fmt.Sprintf("camera %q has no model", c.Name), "Take one from schema.Builtin or config.LoadModels.")
		return k.err()
	}
	k.checkPort(c, nowhere)
	k.checkBaud(c, nowhere)
	k.checkUnit(c.Unit, nowhere)
	if c.Timeout < 0 || c.Timeout > maxTimeout {
		k.errorf(nowhere, fmt.Sprintf("timeout cannot be %s", c.Timeout), timeoutAdvice)
	}
	resolved := *c
	resolved.Settings = nil
	seen := map[settingKey]hcl.Range{}
	for _, s := range c.Settings {
		if k.resolve(c.Model, &s) == nil {
			continue
		}
		if first, twice := seen[s.key()]; twice {
			k.twice(s.Path, s.Range, first)
			continue
		}
		seen[s.key()], resolved.Settings = s.Range, append(resolved.Settings, s)
	}
	k.checkSettings(&resolved)
	return k.err()
}

// checker checks cameras, and remembers the values that it has encoded.
type checker struct {
	*report
	// loading says that a zero Value has had its error reported.
	loading   bool
	encodings map[encodingKey]encoding
	advice    map[adviceKey]string
}

type adviceKey struct {
	model *schema.Model
	path  string
}

func (k *checker) checkPort(c *Camera, at hcl.Range) bool {
	if c.Port == "" {
		k.errorf(at, "the camera has no port", `Give it one, such as port = "/dev/ttyUSB0", "COM3", or "sim://bench" for a simulated camera.`)
		return false
	}
	err := drivers.CheckPort(c.Model, c.Port)
	if err != nil {
		k.errorf(at, "the port cannot be used", "%s", sentence(err))
	}
	return err == nil
}

func (k *checker) checkBaud(c *Camera, at hcl.Range) {
	switch {
	case c.Baud == 0 || slices.Contains(c.Model.Bauds, c.Baud):
	case len(c.Model.Bauds) == 0:
		k.errorf(at, "the "+c.Model.Name+" has no baud rate", "Leave baud out.")
	default:
		rates := strings.ReplaceAll(strings.Trim(fmt.Sprint(c.Model.Bauds), "[]"), " ", ", ")
		k.errorf(at, fmt.Sprintf("baud cannot be %d", c.Baud), "The %s takes %s.", c.Model.Name, rates)
	}
}

// resolve gives a setting the model's spelling of its path and its bank. It
// returns nil after an error, where the model has no such setting there.
func (k *checker) resolve(model *schema.Model, declared *Setting) *schema.Setting {
	s := model.Setting(declared.Path)
	if s == nil {
		k.errorf(declared.Range, lacks(model, declared.Path), "%s", k.suggestSetting(model, declared.Path))
		return nil
	}
	if summary, detail := misplaced(model, s, declared.Bank); summary != "" {
		k.errorf(declared.Range, summary, "%s", detail)
		return nil
	}
	*declared = canonical(model, *declared)
	return s
}

func lacks(model *schema.Model, path string) string {
	return fmt.Sprintf("the %s has no setting %s", model.Name, path)
}

// misplaced says why s cannot be declared in a bank, or outside the banks if
// that is "". The summary is empty if it can.
func misplaced(model *schema.Model, s *schema.Setting, bank string) (summary, detail string) {
	const inBank, outside = " cannot be in a bank", " Declare it outside the bank block."
	if s.Access == schema.Action {
		return s.Path + " is an action, not a setting", "It happens once and is never state. Use camform run CAMERA " + s.Path + "."
	}
	if bank == "" {
		return "", ""
	}
	switch _, known := model.Bank(bank); {
	case len(model.Banks) == 0:
		return "the " + model.Name + " has no banks", "Declare " + s.Path + " outside the bank block."
	case !known:
		return fmt.Sprintf("the %s has no bank %q", model.Name, bank), "Its banks are " + strings.Join(model.Banks, ", ") + "."
	case s == model.Selector:
		return s.Path + inBank, "It selects the bank." + outside
	case s.LiveOnly:
		return s.Path + inBank, "The " + model.Name + " never stores it." + outside
	case !s.Zone.Banked:
		return s.Path + inBank, "The " + model.Name + " has one for all banks." + outside
	}
	return "", ""
}

// suggestSetting searches once for a misspelling that many cameras share.
func (k *checker) suggestSetting(model *schema.Model, path string) string {
	key := adviceKey{model, path}
	if k.advice[key] != "" || k.full() {
		return k.advice[key]
	}
	advice := "camform schema " + model.Name + " lists its settings."
	if len(k.findings) < maxRendered {
		advice = k.nearestSetting(model, path, advice)
	}
	if k.advice == nil {
		k.advice = map[adviceKey]string{}
	}
	k.advice[key] = advice
	return advice
}

// nearestSetting prefers a setting that lacks only its key to one that is spelled alike.
func (k *checker) nearestSetting(model *schema.Model, path, fallback string) string {
	group, name, _ := strings.Cut(path, ".")
	var paths []string
	for _, s := range slices.Concat(model.Settings, model.Actions) {
		if keyed, found := strings.CutPrefix(s.Path, group+"["); found && strings.HasSuffix(keyed, "]."+name) {
			return fmt.Sprintf("It takes a key, as in %s %q { %s = … }.", group, strings.TrimSuffix(keyed, "]."+name), name)
		}
		paths = append(paths, s.Path)
	}
	return k.suggest(path, paths, fallback)
}

// checkSettings checks settings that are resolved, and each there once.
func (k *checker) checkSettings(c *Camera) {
	for i := range c.Settings {
		k.checkSetting(c, &c.Settings[i])
	}
	k.checkRules(c, nil)
	k.checkSelector(c)
}

// checkProfile does not ask for settings that a camera may yet add.
func (k *checker) checkProfile(c *Camera) {
	k.checkRules(c, func(p *schema.Problem) bool { return p.Kind == schema.Incomplete })
}

func (k *checker) checkSetting(c *Camera, declared *Setting) {
	s, at := c.Model.Setting(declared.Path), declared.Range
	switch stored := declared.Bank != "" || declared.Only == Stored; {
	case declared.Value.IsZero() && !k.loading:
		k.errorf(at, s.Path+" has no value", "Give it one, or leave the setting out.")
	case s.Access == schema.Calibration && !c.AllowCalibration:
		k.errorf(at, s.Path+" is calibration",
			`It is factory data of one unit. To overwrite it, add allow = ["calibration"] to the camera.`)
	case declared.Only != "" && declared.Only != Live && declared.Only != Stored:
		k.errorf(at, fmt.Sprintf("%s has no copy %q", s.Path, declared.Only), `The copies are "live" and "stored".`)
	case declared.Bank != "" && declared.Only == Live:
		k.errorf(at, s.Path+" has no live copy in a bank", "A bank is stored memory.")
	case stored && c.LiveOnly:
		k.errorf(at, s.Path+" cannot be stored with persist = false", "A bank is EEPROM. Remove the bank block, or persist = false.")
	case stored && s.LiveOnly:
		k.errorf(at, s.Path+" cannot be stored", "The %s never stores it.", c.Model.Name)
	case declared.Only != "" && !declared.Value.IsZero():
		k.refuse(at, k.encode(s, declared.Value).err)
	}
}

// checkSelector refuses to store where nobody knows which bank would take it.
func (k *checker) checkSelector(c *Camera) {
	selector := c.Model.Selector
	if selector == nil || !selector.WriteOnly || c.LiveOnly ||
		slices.ContainsFunc(c.Settings, func(s Setting) bool { return s.Path == selector.Path }) {
		return
	}
	if i := slices.IndexFunc(c.Settings, func(s Setting) bool { return s.Only == "" && !c.Model.Setting(s.Path).LiveOnly }); i >= 0 {
		k.errorf(c.Settings[i].Range, "storing needs "+selector.Path+" declared",
			"The %s cannot be asked which bank it is using, and a store overwrites a whole bank. Declare %s (%s), or set persist = false.",
			c.Model.Name, selector.Path, selector.Takes())
	}
}
