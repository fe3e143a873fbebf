package lsp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// value offers what can stand after an equals sign.
func (c *completion) value() {
	if names, follows := c.traversal(); follows {
		c.members(strings.Join(names, "."))
		return
	}
	if before := c.before(); len(before) > 0 && endsOperand(before[len(before)-1]) {
		return
	}
	c.choices()
	if c.inString() || plainRole(c.Block) == variableBlock || plainRole(c.Block.Top()) == modelBlock {
		return
	}
	// Seventy functions would bury an attribute's own values, so they wait for a first letter.
	if c.list.IsIncomplete = c.Token.Kind == 0 && len(c.list.Items) > 0; !c.list.IsIncomplete {
		c.expressions()
	}
}

// endsOperand reports whether only an operator or a bracket can follow a token.
func endsOperand(t outline.Token) bool {
	switch t.Kind {
	case outline.Word:
		return t.Text != "in" && t.Text != "if"
	case outline.Template:
		return !strings.HasSuffix(t.Text, "{")
	}
	return t.Kind == outline.String || strings.ContainsAny(t.Text, ")]}")
}

// choices offers the values that the attribute at the cursor takes.
func (c *completion) choices() {
	in, key := c.roleOf(c.Block), c.Attribute.Key()
	switch {
	case in == groupBlock:
		c.settingValues()
	case c.namesRoot() == modelRoot:
		c.models()
	case c.namesRoot() == "profile":
		c.profiles()
	case in == stepBlock && (key == "run" || key == "reading"):
		c.actions(key == "reading")
	case key == "baud" && in.holdsGroups():
		for _, m := range c.modelsOf(c.Block) {
			for _, baud := range m.Bauds {
				c.add(candidate{label: strconv.Itoa(baud), kind: itemValue})
			}
		}
	case key == "allow" && in == cameraBlock && len(c.before()) == 0:
		if !c.inString() {
			c.add(candidate{label: "calibration", text: `["calibration"]`, kind: itemValue})
		}
	default:
		k, _ := findKeyword(in, key, false)
		for _, written := range k.values {
			c.addLiteral(written, "")
		}
	}
}

// addLiteral adds a value as it is written in HCL.
func (c *completion) addLiteral(written, detail string) {
	item := candidate{label: written, kind: itemValue, detail: detail}
	if text, err := strconv.Unquote(written); err == nil {
		item.label = text
		c.addText(item)
	} else if c.inString() { // a number or a boolean means the same in quotes
		c.addText(item)
	} else {
		c.add(item)
	}
}

func (c *completion) settingValues() {
	state := modesBeside(c.Block)
	var values []schema.Value
	takers := map[schema.Value][]offer{}
	for _, o := range lookUp(c.modelsOf(c.Block), pathIn(c.Block, c.Attribute.Key()).String()) {
		choices, factory := o.Choices(state), defaultOf(o.Setting)
		if _, err := o.Encode(factory, state); !factory.IsZero() && err == nil && !slices.Contains(choices, factory) {
			choices = slices.Insert(choices, 0, factory)
		}
		for _, v := range choices {
			if takers[v] == nil {
				values = append(values, v)
			}
			takers[v] = append(takers[v], o)
		}
	}
	for _, v := range values {
		detail := c.onlyFor(takers[v])
		if !slices.ContainsFunc(takers[v], func(o offer) bool { return defaultOf(o.Setting) != v }) {
			detail = "default" + detail
		}
		c.addLiteral(v.HCL(), strings.TrimSpace(detail))
	}
	if !c.inString() {
		c.add(candidate{label: "null", kind: itemKeyword, detail: "Leaves the setting alone, even if a profile declares it."})
	}
}

func (c *completion) profiles() {
	for _, d := range c.declarations("profile") {
		item := candidate{label: d.name, kind: itemReference, note: sourceNote(d)}
		switch {
		case c.isInside(d):
		case c.inString():
			c.addText(item)
		case hclsyntax.ValidIdentifier(d.name):
			item.label = "profile." + d.name
			c.add(item)
		default:
			item.label = "profile[" + schema.Text(d.name).HCL() + "]"
			c.add(item)
		}
	}
}

// isInside reports whether the cursor is in a profile or a local, which cannot use itself.
func (c *completion) isInside(d declaration) bool {
	return d.in == c.in && d.whole.Touches(c.offset) && plainRole(c.Block.Top()) != variableBlock
}

// actions offers what a step can run, or the readings of what it runs.
func (c *completion) actions(readings bool) {
	var run schema.Value
	if a := c.Block.Attribute("run"); a != nil {
		run, _ = literalOf(a)
	}
	models := c.modelsOf(c.Block)
	if readings {
		for _, o := range lookUp(models, run.String()) {
			if o.Run != nil {
				for _, r := range o.Run.Readings {
					c.addText(candidate{label: r.Name, kind: itemValue, detail: r.Unit})
				}
			}
		}
		return
	}
	for _, m := range models {
		for _, action := range m.Actions {
			if offers := lookUp(models, action.Path); action != m.Hold {
				c.addText(candidate{label: action.Path, kind: itemFunction, detail: action.Description + c.onlyFor(offers), note: settingNote(offers)})
			}
		}
	}
}

// members offers what can follow a dot, or stand in quotes after a bracket.
func (c *completion) members(of string) {
	add := func(item candidate) {
		if item.kind = itemVariable; c.inString() {
			c.addText(item)
		} else if hclsyntax.ValidIdentifier(item.label) {
			c.add(item)
		}
	}
	top := c.Block.Top()
	names := map[string][]string{"each": {"key", "value"}, "unit": {"serial"}, "path": {"module", "root"}}[of]
	switch {
	case plainRole(top) == modelBlock:
		for _, b := range top.Blocks {
			for _, a := range b.Attributes {
				if of == "local" && plainRole(b) == localsBlock {
					add(candidate{label: a.Name.Text})
				}
			}
		}
		return
	case of == "each.value":
		names = c.survey().Columns[c.survey().standIns[top]]
	case roots[of] != "":
		for _, d := range c.declarations(of) {
			if !c.isInside(d) {
				add(candidate{label: d.name, note: sourceNote(d)})
			}
		}
	}
	for _, name := range names {
		add(candidate{label: name})
	}
}

// expressions offers the names and the functions that an expression can start with.
func (c *completion) expressions() {
	usable := []string{"var", "local", "profile", "path"}
	if top := c.Block.Top(); top.Attribute("for_each") != nil && c.Attribute != top.Attribute("for_each") {
		usable = append(usable, "each")
	}
	if in := plainRole(c.Block); in == groupBlock || in == stepBlock || in == cameraBlock && c.Attribute.Key() == "port" {
		usable = append(usable, "unit")
	}
	for _, root := range usable {
		c.add(candidate{label: root, kind: itemVariable, detail: roots[root]})
	}
	for _, name := range config.Functions() {
		item := candidate{label: name, kind: itemFunction, snippet: c.snippets && c.isNew()}
		if item.snippet {
			item.text = name + "($0)"
		}
		c.add(item)
	}
}
