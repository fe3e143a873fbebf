package conformance

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// choice is some settings with their bits, in order.
type choice struct {
	settings []*schema.Setting
	patterns map[*schema.Setting]schema.Pattern
}

func (c *choice) state(s *schema.Setting) (schema.Pattern, bool) {
	p, ok := c.patterns[s]
	return p, ok
}

func (c *choice) put(s *schema.Setting, p schema.Pattern) {
	if c.patterns == nil {
		c.patterns = map[*schema.Setting]schema.Pattern{}
	}
	if c.patterns[s] == nil {
		c.settings = append(c.settings, s)
	}
	c.patterns[s] = p
}

func (c *choice) drop(s *schema.Setting) {
	c.settings = slices.DeleteFunc(c.settings, func(other *schema.Setting) bool { return other == s })
	delete(c.patterns, s)
}

// complete adds random values for all that the settings depend on, and then
// drops whatever is not valid.
func (c *choice) complete(random *rand.Rand) {
	for i := 0; i < len(c.settings); i++ {
		s := c.settings[i]
		companions := s.Related()
		if !s.Transient() {
			companions = append(companions, s.Mates()...)
		}
		for _, other := range companions {
			if c.patterns[other] == nil && !other.IsPin() && other.Path != "control.ignore_pins" {
				c.put(other, randomPattern(random, other))
			}
		}
	}
	for {
		i := slices.IndexFunc(c.settings, func(s *schema.Setting) bool { return !s.Exists(c.state) || !s.Legal(c.patterns[s], c.state) })
		if i >= 0 {
			c.drop(c.settings[i])
		} else if problems := schema.Check(c.settings, c.state); len(problems) > 0 {
			c.drop(problems[0].Setting)
		} else {
			return
		}
	}
}

// declare returns the choice as people would write it.
func (c *choice) declare(bank string) []config.Setting {
	var settings []config.Setting
	for _, s := range c.settings {
		if bank == "" || s.Zone.Banked && !s.LiveOnly {
			settings = append(settings, config.Setting{Path: s.Path, Value: s.Exact(c.patterns[s]), Bank: bank})
		}
	}
	return settings
}

func patternOf(s *schema.Setting, raw int) schema.Pattern {
	p := make(schema.Pattern, len(s.Fields))
	for i, f := range s.Fields {
		width := bits.OnesCount16(f.Mask)
		p[i], raw = uint16(raw&(1<<width-1)), raw>>width
	}
	return p
}

func textOf(s *schema.Setting, text string) schema.Pattern {
	return must(s.Encode(schema.Text(text), nil))
}

// randomPattern favors the ends of ranges, where rules are easiest to meet and to break.
func randomPattern(random *rand.Rand, s *schema.Setting) schema.Pattern {
	if s.IsText() {
		text := make([]byte, random.IntN(len(s.Fields)+1))
		for i := range text {
			text[i] = "ABCXYZ0189 "[random.IntN(11)]
		}
		return textOf(s, string(text))
	}
	runs := s.RawRanges()
	run := runs[random.IntN(len(runs))]
	if run[1]-run[0] > 8 && random.IntN(2) == 0 {
		return patternOf(s, run[random.IntN(2)])
	}
	return patternOf(s, run[0]+random.IntN(run[1]-run[0]+1))
}

// ends returns the lowest and the highest value of a setting.
func ends(s *schema.Setting) []schema.Pattern {
	if s.IsText() {
		return []schema.Pattern{textOf(s, ""), textOf(s, string(slices.Repeat([]byte("Z"), len(s.Fields))))}
	}
	runs := s.RawRanges()
	return []schema.Pattern{patternOf(s, runs[0][0]), patternOf(s, runs[len(runs)-1][1])}
}

// withSelector adds the selector where storing needs it declared.
func withSelector(m *schema.Model, settings []config.Setting, bank int) []config.Setting {
	s := m.Selector
	if s == nil || !s.WriteOnly || slices.ContainsFunc(settings, func(d config.Setting) bool { return d.Path == s.Path }) {
		return settings
	}
	return append(settings, config.Setting{Path: s.Path, Value: s.Exact(m.SelectorFor(bank))})
}

// randomConfig returns valid declarations: up to size settings with what they
// depend on, and sometimes as many for a bank.
func randomConfig(random *rand.Rand, m *schema.Model, size int) []config.Setting {
	pick := func(banked bool) *choice {
		c := &choice{}
		for range 1 + random.IntN(size) {
			s := m.Settings[random.IntN(len(m.Settings))]
			if !banked || s.Zone.Banked && s != m.Selector {
				c.put(s, randomPattern(random, s))
			}
		}
		c.complete(random)
		return c
	}
	for {
		top := pick(false)
		if m.Selector != nil && random.IntN(3) == 0 {
			top.put(m.Selector, randomPattern(random, m.Selector))
		}
		settings := withSelector(m, top.declare(""), random.IntN(max(len(m.Banks), 1)))
		if len(m.Banks) > 0 && random.IntN(2) == 0 {
			settings = append(settings, pick(true).declare(m.Banks[random.IntN(min(len(m.Banks), 3))])...)
		}
		camera := config.Camera{Model: m, Port: "sim://any", AllowCalibration: true, Settings: settings}
		if len(settings) > 0 && camera.Validate() == nil {
			return settings
		}
	}
}

// typical returns a small apply with something of each kind that a model has.
func typical(m *schema.Model) []config.Setting {
	text, number := schema.Text, schema.Number
	switch m.Driver {
	case "sentech-49":
		return []config.Setting{
			{Path: "preset.active", Value: text("bright")}, {Path: "lens.zoom", Value: number(700)},
			{Path: "image.mirror", Value: schema.Bool(false)}, {Path: "gain.fixed", Value: text("20dB")},
			{Path: "exposure.time", Value: text("1/500s"), Bank: "pseudo"}, {Path: "display[1].text", Value: text("Line 3")},
		}
	case "sentech-4a":
		return []config.Setting{
			{Path: "exposure.mode", Value: text("fixed")}, {Path: "exposure.time", Value: text("1/2000s")},
			{Path: "image.contrast", Value: number(140)}, {Path: "image.mirror", Value: schema.Bool(false), Bank: "3"},
			{Path: "link.baud", Value: number(19200)}, {Path: "display[1].text", Value: text("Line 3")},
		}
	case "hitachi":
		return []config.Setting{
			{Path: "exposure.mode", Value: text("variable")}, {Path: "exposure.variable_time", Value: text("2ms")},
			{Path: "gain.fixed", Value: text("6dB")}, {Path: "white_balance.red", Value: number(140)}, {Path: "title.position", Value: text("top")},
		}
	case "dxc":
		return []config.Setting{
			{Path: "preset.active", Value: text("b")}, {Path: "exposure.mode", Value: text("fixed")}, {Path: "exposure.time", Value: text("1/125s")},
			{Path: "exposure_window.left", Value: number(20)}, {Path: "exposure_window.top", Value: number(30)},
			{Path: "exposure_window.right", Value: number(90)}, {Path: "exposure_window.bottom", Value: number(120)},
			{Path: "image.pedestal", Value: number(-5), Bank: "a"}, {Path: "lens.zoom", Value: number(99)},
		}
	case "ss11":
		return []config.Setting{
			{Path: "image.mirror", Value: schema.Bool(true)}, {Path: "image.pedestal", Value: number(3)},
			{Path: "white_balance.mode", Value: text("manual")}, {Path: "white_balance.red", Value: number(90)}, {Path: "color.red_gain", Value: number(60)},
		}
	}
	return randomConfig(newRandom(1), m, 6)
}
