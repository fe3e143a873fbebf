package outline

import (
	"slices"
	"strings"
)

// maxDepth bounds the recursion. Nothing valid is nested as deeply.
const maxDepth = 64

// parser goes by the braces. Where one is missing, a second pass goes by the
// indentation too, which shows what the writer meant.
type parser struct {
	text   string
	tokens []Token
	next   int
	// repairing marks the second pass, and indented a file whose indentation says anything.
	repairing, indented bool
	// unclosed says that the text has ended inside a block.
	unclosed bool
}

// Parse returns the outline of any text.
func Parse(text string) *File {
	f := &File{}
	f.tokens, f.comments = lex(text)
	p := &parser{text: text, tokens: f.tokens}
	if f.Root = p.file(); p.unclosed {
		indented := slices.ContainsFunc(f.tokens, func(t Token) bool { return t.indent > 0 })
		f.Root = (&parser{text: text, tokens: f.tokens, repairing: true, indented: indented}).file()
	}
	return f
}

// peek returns the token n places ahead. Past the last, there is an empty one on a line of its own.
func (p *parser) peek(n int) Token {
	if p.next+n < len(p.tokens) {
		return p.tokens[p.next+n]
	}
	return Token{Span: Span{len(p.text), len(p.text)}}
}

func (p *parser) take() Token {
	p.next++
	return p.peek(-1)
}

func (p *parser) file() *Block {
	root := &Block{Span: Span{0, len(p.text)}}
	for p.next < len(p.tokens) {
		p.statement(root, 0)
	}
	return root
}

func (p *parser) statement(parent *Block, depth int) {
	first := p.take()
	switch {
	case first.Kind != Word:
	case p.peek(0).Text == "=" && !p.peek(0).startsLine():
		parent.Attributes = append(parent.Attributes, p.attribute(first, parent))
	default:
		parent.Blocks = append(parent.Blocks, p.block(first, parent, depth))
	}
}

func (p *parser) block(kind Token, parent *Block, depth int) *Block {
	b := &Block{Span: kind.Span, Type: kind, Parent: parent}
	for t := p.peek(0); !t.startsLine() && (t.Kind == String || t.Kind == Word); t = p.peek(0) {
		b.Labels = append(b.Labels, p.take())
	}
	if t := p.peek(0); t.Text != "{" || t.startsLine() || depth == maxDepth {
		b.End = p.lineEnd()
		return b
	}
	b.Body.Start = p.take().End
	for {
		switch t := p.peek(0); {
		case t.Kind == 0:
			p.unclosed, b.Body.End, b.End = true, t.End, t.End
			return b
		case p.repairing && t.startsLine() && p.leaves(kind):
			b.Body.End = strings.LastIndexByte(p.text[:t.Start], '\n')
			b.End = b.Body.End
			return b
		case t.Text == "}":
			b.Body.End, b.End = t.Start, p.take().End
			return b
		}
		p.statement(b, depth+1)
	}
}

// leaves reports whether the next line lies outside what an earlier token has opened.
func (p *parser) leaves(opener Token) bool {
	t, second := p.peek(0), p.peek(1)
	switch {
	case t.Text == "}":
		return t.indent < opener.indent || !opener.startsLine()
	case t.Kind != Word || second.startsLine(): // a word that is being typed may stand anywhere
		return false
	case second.Text == "=":
		return t.indent > 0 && t.indent <= opener.indent
	case p.indented:
		return t.indent <= opener.indent || !opener.startsLine()
	}
	return slices.Contains([]string{"camera", "profile", "variable", "locals", "policy"}, strings.ToLower(t.Text))
}

func (p *parser) attribute(name Token, parent *Block) *Attribute {
	a := &Attribute{Name: name, Equals: p.take(), Parent: parent}
	first := p.next
	var open []string
	for t := p.peek(0); t.Kind != 0 && !p.endsValue(name, open); t = p.peek(0) {
		switch p.take(); t.Text {
		case "(", "[", "{":
			open = append(open, t.Text)
		case ")", "]":
			if len(open) > 0 && open[len(open)-1] != "{" {
				open = open[:len(open)-1]
			}
		case "}":
			for open[len(open)-1] != "{" {
				open = open[:len(open)-1]
			}
			open = open[:len(open)-1]
		}
		if len(open) > maxDepth {
			open = nil
		}
	}
	a.Value, a.Span = p.tokens[first:p.next], Span{name.Start, p.lineEnd()}
	if len(open) > 0 { // the empty lines after an open bracket are inside it
		a.End = max(a.End, strings.LastIndexByte(p.text[:p.peek(0).Start], '\n'))
	}
	return a
}

// endsValue reports whether the next token is no part of a value with these open brackets.
func (p *parser) endsValue(name Token, open []string) bool {
	t, second := p.peek(0), p.peek(1)
	switch {
	case t.Text == "}" && !slices.Contains(open, "{"):
		return true
	case !t.startsLine():
		return false
	case len(open) == 0:
		return true
	case slices.Contains(open, "{"):
		return p.repairing && name.startsLine() && p.leaves(name)
	}
	// No expression goes on like an attribute or a block, so a bracket was left open.
	return t.Kind == Word && t.Text != "if" && t.Text != "in" && !second.startsLine() &&
		(second.Text == "=" || second.Text == "{" || second.Kind == String)
}

// lineEnd returns the end of the last token's line, or the start of the next token if that comes first.
func (p *parser) lineEnd() int {
	end := p.peek(-1).End
	return end + len(firstLine(p.text[end:p.peek(0).Start]))
}
