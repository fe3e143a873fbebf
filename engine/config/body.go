package config

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/camform/camform/engine/config/internal/syntax"
)

// body is a camera, profile, policy or line block.
type body struct {
	// at is the block's header, and whole reaches to its closing brace.
	at, whole  hcl.Range
	attributes map[string]*attribute
	// settings are in the order of the text, with those of banks and sections.
	settings []declaration
	sections []label
	// emptySteps are step blocks with nothing in them.
	emptySteps []label
}

func (b *body) where() hcl.Range { return b.at }

// label is the name of a block, and its place.
type label struct {
	name string
	at   hcl.Range
}

// declaration is a setting as it is written, or an attribute of a step.
type declaration struct {
	path, bank string
	// section is the name of the model section that holds it, or "".
	section string
	// step is its block, if that is called step. Only the camera's model tells
	// whether this is a step or a group of settings.
	step  *label
	value *attribute
}

func (s *Source) bodyOf(block *hclsyntax.Block, allowed []string) *body {
	b := &body{at: block.DefRange(), whole: block.Range(), attributes: map[string]*attribute{}}
	for name, a := range s.found.attributesOf(block, allowed) {
		b.attributes[name] = s.guard(a)
	}
	for _, inner := range block.Body.Blocks {
		// A section holds blocks and a group never does, so a user's model may have a group called model.
		if !strings.EqualFold(inner.Type, "model") || len(inner.Body.Blocks) == 0 {
			s.addBankOrGroup(b, inner, "")
		} else if model, ok := s.found.nameOf(inner); ok {
			s.found.attributesOf(inner, nil)
			b.sections = append(b.sections, label{model, inner.DefRange()})
			for _, group := range inner.Body.Blocks {
				s.addBankOrGroup(b, group, model)
			}
		}
	}
	return b
}

func (s *Source) addBankOrGroup(b *body, block *hclsyntax.Block, section string) {
	if !strings.EqualFold(block.Type, "bank") {
		s.addGroup(b, block, declaration{section: section})
	} else if bank, ok := s.found.nameOf(block); ok {
		s.found.attributesOf(block, nil)
		for _, group := range block.Body.Blocks {
			s.addGroup(b, group, declaration{section: section, bank: bank})
		}
	}
}

// addGroup adds a group's settings, each as a copy of d.
func (s *Source) addGroup(b *body, group *hclsyntax.Block, d declaration) {
	if !s.found.hasLabels(group, min(1, len(group.Labels))) || !s.found.hasNoBlocks(group) {
		return
	}
	prefix, key := clip(group.Type, maxName), strings.Join(group.Labels, "")
	if len(group.Labels) == 1 {
		prefix += "[" + clip(strings.TrimSpace(key), maxName) + "]"
	}
	if strings.EqualFold(group.Type, "step") {
		if d.step = (&label{tidy(key), group.DefRange()}); len(group.Body.Attributes) == 0 {
			b.emptySteps = append(b.emptySteps, *d.step)
		}
	}
	for _, a := range syntax.Attributes(group.Body) {
		d.path, d.value = strings.ToLower(prefix+"."+a.Name), s.guard(a)
		b.settings = append(b.settings, d)
	}
}
