package lsp

import (
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/lsp/outline"
)

// cursor is a position in an open file, with what surrounds it.
type cursor struct {
	*project
	outline.Place
	in     *document
	offset int
}

// cursorAt returns nil in a comment, and in a file that is no configuration.
func (s *server) cursorAt(params positionParams) *cursor {
	p, d := s.projectOf(params.TextDocument.URI)
	if p == nil {
		return nil
	}
	if c := p.cursor(d, d.offsetOf(params.Position)); !c.InComment {
		return c
	}
	return nil
}

func (p *project) cursor(d *document, offset int) *cursor {
	return &cursor{p, d.outline().At(offset), d, offset}
}

// onToken moves a cursor that stands on an opening quote into the string. That
// is the character under it, although typing there would not go into the string.
func (c *cursor) onToken() *cursor {
	if c != nil && strings.HasPrefix(c.in.text[c.offset:], `"`) && c.Token.Kind != outline.String {
		return c.cursor(c.in, c.offset+1)
	}
	return c
}

func (c *cursor) inValue() bool { return c.Attribute != nil && c.offset >= c.Attribute.Equals.End }

func (c *cursor) inLabel() bool { return c.Header != nil && c.offset > c.Header.Type.End }

func (c *cursor) inString() bool { return c.Token.Kind == outline.String }

// before returns the value's tokens up to the one at the cursor.
func (c *cursor) before() []outline.Token {
	value := c.Attribute.Value
	if i := slices.IndexFunc(value, func(t outline.Token) bool { return t.End > c.offset || t == c.Token }); i >= 0 {
		return value[:i]
	}
	return value
}

// traversal returns the names that lead up to the cursor, such as each and value
// in each.value.port or in each.value["port"]. It reports whether the cursor follows a dot or such a bracket.
func (c *cursor) traversal() (names []string, follows bool) {
	tokens := c.before()
	last := len(tokens) - 1
	if last < 1 || tokens[last].Text != "." && (tokens[last].Text != "[" || !c.inString() || tokens[last-1].Kind != outline.Word) {
		return nil, false
	}
	for i := last - 1; i >= 0 && tokens[i].Kind == outline.Word; i -= 2 {
		if names = slices.Insert(names, 0, tokens[i].Text); i == 0 || tokens[i-1].Text != "." {
			return names, true
		}
	}
	return nil, true
}

// namesRoot returns the root of what a string at the cursor would name: "profile", modelRoot or "".
func (c *cursor) namesRoot() string {
	if c.inLabel() && plainRole(c.Header) == sectionBlock {
		return modelRoot
	}
	if !c.inValue() {
		return ""
	}
	switch in, key := plainRole(c.Block), c.Attribute.Key(); {
	case in == cameraBlock && key == "profile", in == profileBlock && key == "extends":
		return "profile"
	case (in == cameraBlock || in == profileBlock) && key == "model", in == modelBlock && key == "extends":
		return modelRoot
	}
	return ""
}

// reference names a profile, a variable, a local or a model.
type reference struct{ root, name string }

// reference returns what the token at the cursor refers to or declares.
func (c *cursor) reference() (reference, bool) {
	name := c.Token.Name()
	switch {
	case c.Token.Kind == 0 || c.Token.Kind == outline.Template:
		return reference{}, false
	case c.inValue():
		// A model block has locals of its own.
		if names, follows := c.traversal(); follows {
			return reference{strings.Join(names, "."), name}, len(names) == 1 && names[0] != modelRoot && plainRole(c.Block.Top()) != modelBlock
		}
		if rest := c.Attribute.Value[len(c.before()):]; len(rest) > 2 && roots[name] != "" && c.Token.Kind == outline.Word && (rest[1].Text == "." || rest[1].Text == "[") {
			return c.cursor(c.in, rest[2].Start+1).reference()
		}
	case c.Attribute != nil && plainRole(c.Block) == localsBlock && c.Block == c.Block.Top():
		return reference{"local", name}, true
	case c.inLabel():
		for root, declaring := range declaringBlocks {
			if plainRole(c.Header) == declaring {
				return newReference(root, name), true
			}
		}
	}
	return newReference(c.namesRoot(), name), c.namesRoot() != "" && c.inString()
}

func newReference(root, name string) reference {
	if root == modelRoot { // only the names of models are the same in any letter case
		name = strings.ToLower(name)
	}
	return reference{root, name}
}

// declarationsOf returns more than one only where a name is declared twice.
func (p *project) declarationsOf(r reference) []declaration {
	return slices.DeleteFunc(p.declarations(r.root), func(d declaration) bool { return newReference(r.root, d.name) != r })
}
