package keep

import (
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// A node is a block or an attribute, with its place in the text. The outline is
// made from tokens, since HCL's own parser refuses spellings that camform takes,
// such as 0x8C and 1/240s.
type node struct {
	name, label string
	// start is the first byte of the name.
	start int
	// from and to enclose an attribute's value, or what lies between a block's braces.
	from, to int
	// equals is the place of an attribute's equals sign. It is 0 for a block.
	equals   int
	children []*node
}

func (n *node) isBlock() bool { return n.equals == 0 }

// outline returns a text that is known to be valid as one block without a name.
func outline(text string) *node {
	// A no-break space is a space to camform. Two spaces keep every byte in its place.
	tokens, _ := hclsyntax.LexConfig([]byte(strings.ReplaceAll(text, "\u00a0", "  ")), "", hcl.InitialPos)
	root := &node{to: len(text)}
	(&reader{tokens}).body(root)
	return root
}

type reader struct{ rest hclsyntax.Tokens }

func (r *reader) next() hclsyntax.Token {
	t := r.rest[0]
	if t.Type != hclsyntax.TokenEOF {
		r.rest = r.rest[1:]
	}
	return t
}

// body reads the children of a block, and its closing brace.
func (r *reader) body(parent *node) {
	var n *node
	for {
		switch t := r.next(); {
		case t.Type == hclsyntax.TokenCBrace, t.Type == hclsyntax.TokenEOF:
			parent.to = t.Range.Start.Byte
			return
		case n == nil && t.Type == hclsyntax.TokenIdent:
			n = &node{name: string(t.Bytes), start: t.Range.Start.Byte}
			parent.children = append(parent.children, n)
		case n == nil:
		case t.Type == hclsyntax.TokenIdent, t.Type == hclsyntax.TokenQuotedLit:
			n.label += strings.TrimSpace(string(t.Bytes))
		case t.Type == hclsyntax.TokenEqual:
			n.equals = t.Range.Start.Byte
			r.value(n)
			n = nil
		case t.Type == hclsyntax.TokenOBrace:
			n.from = t.Range.End.Byte
			r.body(n)
			n = nil
		}
	}
}

// value reads an expression, up to the end of its line or of its block.
func (r *reader) value(n *node) {
	for depth := 0; ; r.next() {
		t := r.rest[0]
		endsLine := t.Type == hclsyntax.TokenNewline || t.Type == hclsyntax.TokenComment && !strings.HasPrefix(string(t.Bytes), "/*")
		if t.Type == hclsyntax.TokenEOF || depth == 0 && (endsLine || t.Type == hclsyntax.TokenCBrace) {
			return
		}
		switch t.Type {
		case hclsyntax.TokenComment:
			continue
		case hclsyntax.TokenOBrace, hclsyntax.TokenOBrack, hclsyntax.TokenOParen, hclsyntax.TokenOQuote, hclsyntax.TokenOHeredoc:
			depth++
		case hclsyntax.TokenCBrace, hclsyntax.TokenCBrack, hclsyntax.TokenCParen, hclsyntax.TokenCQuote, hclsyntax.TokenCHeredoc:
			depth--
		}
		if n.to = t.Range.End.Byte; n.from == 0 {
			n.from = t.Range.Start.Byte
		}
	}
}

// at returns the block or attribute whose name starts at an offset, or nil.
func (n *node) at(offset int) *node {
	for _, child := range n.children {
		switch {
		case child.start == offset:
			return child
		case child.start < offset && offset < child.to:
			return child.at(offset)
		}
	}
	return nil
}

// attribute returns the block's attribute of that name, or nil.
func (n *node) attribute(name string) *node {
	i := slices.IndexFunc(n.children, func(c *node) bool { return !c.isBlock() && strings.EqualFold(c.name, name) })
	if i < 0 {
		return nil
	}
	return n.children[i]
}

// literalForm is a value that is written out: a word, a text without a template,
// a number, a bit pattern, or a quantity without quotes. 100/2 is a calculation.
var literalForm = regexp.MustCompile(`^(?i:true|false|null` +
	`|"(?:[^"\\$%]|\\.|\$\$\{|%%\{|[$%]+[^{"\\$%])*[$%]*"` +
	`|[+-]?(?:0x[0-9a-f]+|[\d.]+(?:e[+-]\d+)?)` +
	`|raw\( *(?:0x[0-9a-f]+|\d+) *\)` +
	`|[+-]?[\d.]+(?: ?/ ?[\d.]+)?[ \x{a0}]?(?:\pL+|%))$`)
