package lsp

import (
	"slices"

	"github.com/camform/camform/cmd/internal/lsp/outline"
)

func (s *server) hover(params positionParams) *hover {
	c := s.cursorAt(params).onToken()
	if c == nil || c.Token.Kind == 0 {
		return nil
	}
	contents := c.explain().markup(s.client.TextDocument.Hover.ContentFormat)
	if contents == nil {
		return nil
	}
	return &hover{contents, c.in.rangeOf(c.Token.Span)}
}

// explain describes the token at the cursor.
func (c *cursor) explain() note {
	if r, ok := c.reference(); ok && (c.inValue() || r.root == modelRoot) {
		return c.explainReference(r)
	}
	switch in := c.roleOf(c.Block); {
	case in == groupBlock && c.Attribute != nil:
		return settingNote(lookUp(c.modelsOf(c.Block), pathIn(c.Block, c.Attribute.Key()).String()))
	case in == groupBlock && c.Header != nil: // a setting that has no value yet
		return settingNote(lookUp(c.modelsOf(c.Block), pathIn(c.Block, c.Header.Kind()).String()))
	case in == stepBlock && c.inValue() && c.Attribute.Key() == "run":
		return settingNote(lookUp(c.modelsOf(c.Block), c.Token.Name()))
	case c.Attribute != nil && !c.inValue():
		k, _ := findKeyword(in, c.Attribute.Key(), false)
		return plainNote(k.name+":", k.about)
	case c.Header != nil && c.roleOf(c.Header) == groupBlock:
		return c.explainGroup(c.Header)
	case c.Header != nil:
		k, _ := findKeyword(in, c.Header.Kind(), true)
		return plainNote(k.name+":", k.about)
	}
	return nil
}

func (c *cursor) explainReference(r reference) note {
	if r.root == modelRoot {
		if m := c.model(r.name); m != nil {
			return modelNote(m)
		}
	}
	if declared := c.declarationsOf(r); len(declared) > 0 {
		return sourceNote(declared[0])
	}
	if _, isDeclared := declaringBlocks[r.root]; isDeclared {
		return nil
	}
	return plainNote("", roots[r.root])
}

func (c *cursor) explainGroup(group *outline.Block) note {
	offers := slices.DeleteFunc(c.declarable(group.Parent), func(o offer) bool {
		return o.path.group != group.Kind() || (o.path.key == "") != (len(group.Labels) == 0)
	})
	if len(offers) == 0 {
		return nil
	}
	return groupNote(group.Kind(), offers)
}
