// Package quickhcl parses the small part of HCL that the built-in model files
// use. Every command loads such a file, and with hclsyntax's own parser that took
// longer than the whole rest of camform validate.
//
// It is only for files that a test has compared with hclsyntax: it does not look
// for mistakes, and only blocks get a position.
package quickhcl

import (
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// Parse returns the body of a file, or nil if it holds more than blocks, comments,
// plain strings, numbers, booleans, lists, maps, references and calls.
func Parse(name, text string) *hclsyntax.Body {
	p := parser{name: name, rest: text, line: 1}
	if body := p.body(); p.peek() == 0 && !p.failed {
		return body
	}
	return nil
}

type parser struct {
	name, rest string
	line       int
	failed     bool
}

func (p *parser) fail() { p.failed, p.rest = true, "" }

// peek skips white space and comments, and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for p.rest != "" {
		switch p.rest[0] {
		case '#':
			_, p.rest, _ = strings.Cut(p.rest, "\n")
			p.line++
		case '\n':
			p.rest, p.line = p.rest[1:], p.line+1
		case ' ', '\t', '\r':
			p.rest = p.rest[1:]
		default:
			return p.rest[0]
		}
	}
	return 0
}

// accept takes the next byte if it is c.
func (p *parser) accept(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *parser) expect(c byte) {
	if !p.accept(c) {
		p.fail()
	}
}

// word takes a name, a number or a reference.
func (p *parser) word() string {
	p.peek()
	n := strings.IndexFunc(p.rest, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9') && (r < 'A' || r > 'Z') && r != '_' && r != '-' && r != '.'
	})
	if n <= 0 {
		p.fail()
		return ""
	}
	word := p.rest[:n]
	p.rest = p.rest[n:]
	return word
}

func (p *parser) quoted() string {
	literal, err := strconv.QuotedPrefix(p.rest)
	text, _ := strconv.Unquote(literal)
	if p.rest = p.rest[len(literal):]; err != nil || strings.Contains(text, "${") || strings.Contains(text, "%{") {
		p.fail()
	}
	return text
}

func (p *parser) body() *hclsyntax.Body {
	body := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}}
	for p.peek() != 0 && p.peek() != '}' {
		name := p.word()
		if p.accept('=') {
			body.Attributes[name] = &hclsyntax.Attribute{Name: name, Expr: p.expression()}
			continue
		}
		start := hcl.Pos{Line: p.line, Column: 1}
		at := hcl.Range{Filename: p.name, Start: start, End: start}
		block := &hclsyntax.Block{Type: name, TypeRange: at, OpenBraceRange: at}
		for p.peek() == '"' {
			block.Labels, block.LabelRanges = append(block.Labels, p.quoted()), append(block.LabelRanges, at)
		}
		p.expect('{')
		block.Body = p.body()
		p.expect('}')
		body.Blocks = append(body.Blocks, block)
	}
	return body
}

func (p *parser) expression() hclsyntax.Expression {
	switch {
	case p.peek() == '"':
		return literal(cty.StringVal(p.quoted()))
	case p.accept('['):
		return &hclsyntax.TupleConsExpr{Exprs: p.list(']')}
	case p.accept('{'):
		return p.object()
	}
	word := p.word()
	switch root, member, dotted := strings.Cut(word, "."); {
	case word == "true" || word == "false":
		return literal(cty.BoolVal(word == "true"))
	case dotted && root == "local" && !strings.Contains(member, "."):
		return &hclsyntax.ScopeTraversalExpr{Traversal: hcl.Traversal{hcl.TraverseRoot{Name: root}, hcl.TraverseAttr{Name: member}}}
	case p.accept('('):
		return &hclsyntax.FunctionCallExpr{Name: word, Args: p.list(')')}
	}
	if whole, err := strconv.ParseInt(word, 10, 64); err == nil {
		return literal(cty.NumberIntVal(whole))
	}
	number, err := cty.ParseNumberVal(word)
	if err != nil {
		p.fail()
	}
	return literal(number)
}

func literal(v cty.Value) hclsyntax.Expression { return &hclsyntax.LiteralValueExpr{Val: v} }

func (p *parser) list(end byte) []hclsyntax.Expression {
	var elements []hclsyntax.Expression
	for !p.failed && !p.accept(end) {
		if elements = append(elements, p.expression()); p.peek() != end {
			p.expect(',')
		}
	}
	return elements
}

func (p *parser) object() hclsyntax.Expression {
	object := &hclsyntax.ObjectConsExpr{}
	for !p.failed && !p.accept('}') {
		read := p.word
		if p.peek() == '"' {
			read = p.quoted
		}
		key := literal(cty.StringVal(read()))
		p.expect('=')
		object.Items = append(object.Items, hclsyntax.ObjectConsItem{KeyExpr: key, ValueExpr: p.expression()})
		p.accept(',')
	}
	return object
}
