package lsp

import (
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

// settingPath is the parts of group[key].name.
type settingPath struct{ group, key, name string }

func splitPath(path string) settingPath {
	group, key, name := view.SplitPath(path)
	return settingPath{group, key, name}
}

func (p settingPath) String() string {
	if p.key == "" {
		return p.group + "." + p.name
	}
	return p.group + "[" + p.key + "]." + p.name
}

// pathIn returns the path of a setting that is written in a group's block.
func pathIn(group *outline.Block, name string) settingPath {
	return settingPath{group.Kind(), strings.ToLower(group.Label()), strings.ToLower(name)}
}

// offer is a setting or an action of one of the models that a block is for.
type offer struct {
	*schema.Setting
	model *schema.Model
	path  settingPath
}

// lookUp returns the setting or action at a path, in each of the models that has it.
func lookUp(models []*schema.Model, path string) []offer {
	var found []offer
	for _, m := range models {
		if s := m.Setting(path); s != nil {
			found = append(found, offer{s, m, splitPath(s.Path)})
		}
	}
	return found
}

// declarable returns the settings that the groups in a camera, a profile, a section or a bank may hold.
func (p *project) declarable(b *outline.Block) []offer {
	inBank, inProfile := plainRole(b) == bankBlock, plainRole(b.Top()) == profileBlock
	var offers []offer
	for _, m := range p.modelsOf(b) {
		for _, s := range m.Settings {
			if (!inBank || isBanked(m, s)) && (!inProfile || s.Access != schema.Calibration) {
				offers = append(offers, offer{s, m, splitPath(s.Path)})
			}
		}
	}
	return offers
}

func isBanked(m *schema.Model, s *schema.Setting) bool {
	return s.Zone.Banked && s != m.Selector && !s.LiveOnly
}

// inGroup returns the settings that a group's block may hold.
func (p *project) inGroup(group *outline.Block) []offer {
	wanted := pathIn(group, "")
	return slices.DeleteFunc(p.declarable(group.Parent), func(o offer) bool { return o.path.group != wanted.group || o.path.key != wanted.key })
}

// gather sorts offers by a name of theirs, and keeps the names in the order of the models.
func gather(offers []offer, nameOf func(offer) string) (names []string, byName map[string][]offer) {
	byName = map[string][]offer{}
	for _, o := range offers {
		name := nameOf(o)
		if byName[name] == nil {
			names = append(names, name)
		}
		byName[name] = append(byName[name], o)
	}
	return names, byName
}

func modelNames(offers []offer) []string {
	names, _ := gather(offers, func(o offer) string { return o.model.Name })
	return names
}

// literalOf returns an attribute's value if that is one plain word or string.
func literalOf(a *outline.Attribute) (schema.Value, bool) {
	var text string
	for _, t := range a.Value {
		if text += t.Name(); t.Kind == outline.String && len(a.Value) > 1 || t.Kind == outline.Template {
			return schema.Value{}, false
		}
	}
	return schema.Text(text), text != ""
}

// modesBeside returns the modes that are plainly written beside a group, in the same block.
// What a setting takes may depend on them.
func modesBeside(group *outline.Block) schema.State {
	return func(mode *schema.Setting) (schema.Pattern, bool) {
		for _, sibling := range group.Parent.Blocks {
			for _, a := range sibling.Attributes {
				if value, ok := literalOf(a); ok && pathIn(sibling, a.Name.Text).String() == mode.Path {
					pattern, err := mode.Encode(value, nil)
					return pattern, err == nil
				}
			}
		}
		return nil, false
	}
}

func defaultOf(s *schema.Setting) schema.Value {
	if s.Default == nil {
		return schema.Value{}
	}
	return s.Decode(s.Default, view.Defaults)
}
