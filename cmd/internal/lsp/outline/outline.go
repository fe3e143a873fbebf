// Package outline finds the blocks and attributes of HCL that is being typed.
// HCL's own parser drops what follows an error, and an editor asks for help
// exactly where the text is unfinished. This one takes any text, reports
// nothing and evaluates nothing.
package outline

import (
	"slices"
	"strings"
)

// File is the outline of a text with LF line ends.
type File struct {
	// Root is a block without a type that holds the whole file.
	Root     *Block
	tokens   []Token
	comments []Span
}

// Block is a block, or the start of one. A word alone on its line is a block
// without a body, since nothing tells yet what it will become.
type Block struct {
	Span
	Type   Token
	Labels []Token
	// Body is what lies between the braces. It is zero if there is none.
	Body       Span
	Parent     *Block
	Blocks     []*Block
	Attributes []*Attribute
}

// Attribute is a name and the tokens after its equals sign.
type Attribute struct {
	// Span runs to the end of the last line, or to the brace that closes a block on that line.
	Span
	Name   Token
	Equals Token
	Value  []Token
	Parent *Block
}

// HasBody reports whether the block's opening brace is there.
func (b *Block) HasBody() bool { return b.Body.Start > 0 }

// Kind returns the block's type in lower case.
func (b *Block) Kind() string { return strings.ToLower(b.Type.Text) }

// Label returns the block's first label, or "".
func (b *Block) Label() string {
	if len(b.Labels) == 0 {
		return ""
	}
	return b.Labels[0].Name()
}

// Top returns the outermost block around b, which may be b itself.
func (b *Block) Top() *Block {
	for b.Parent != nil && b.Parent.Parent != nil {
		b = b.Parent
	}
	return b
}

// Attribute returns the attribute with that name in any letter case, or nil.
func (b *Block) Attribute(name string) *Attribute {
	for _, a := range b.Attributes {
		if strings.EqualFold(a.Name.Text, name) {
			return a
		}
	}
	return nil
}

// Key returns the attribute's name in lower case.
func (a *Attribute) Key() string { return strings.ToLower(a.Name.Text) }

// ValueSpan returns where the value is written. It is empty if there is none yet.
func (a *Attribute) ValueSpan() Span {
	if len(a.Value) == 0 {
		return Span{a.Equals.End, a.Equals.End}
	}
	return Span{a.Value[0].Start, a.Value[len(a.Value)-1].End}
}

// Place is what surrounds a cursor.
type Place struct {
	// Block is the innermost block whose body holds the cursor.
	Block *Block
	// Header is the block at whose type or labels the cursor is, or nil.
	Header *Block
	// Attribute is the one at whose name or value the cursor is, or nil.
	Attribute *Attribute
	// Token is the word or the text at the cursor. Its Kind is 0 if there is none.
	Token     Token
	InComment bool
}

// At describes the place of a cursor.
func (f *File) At(offset int) Place {
	p := Place{Block: f.Root}
	p.InComment = slices.ContainsFunc(f.comments, func(c Span) bool { return c.Start < offset && offset < c.End })
	for _, t := range f.Tokens(Span{offset - 1, offset + 1}) {
		if t.Kind == Word || t.Kind != Sign && t.Start < offset && (offset < t.End || t.Unclosed) {
			p.Token = t
		}
	}
	for {
		i := slices.IndexFunc(p.Block.Blocks, func(b *Block) bool { return b.Touches(offset) })
		if i < 0 {
			break
		}
		inner := p.Block.Blocks[i]
		if !inner.HasBody() || offset < inner.Body.Start {
			p.Header = inner
			return p
		}
		if offset > inner.Body.End {
			break
		}
		p.Block = inner
	}
	if i := slices.IndexFunc(p.Block.Attributes, func(a *Attribute) bool { return a.Touches(offset) }); i >= 0 {
		p.Attribute = p.Block.Attributes[i]
	}
	return p
}

// Tokens returns the tokens that overlap a span.
func (f *File) Tokens(s Span) []Token {
	first, _ := slices.BinarySearchFunc(f.tokens, s.Start+1, func(t Token, end int) int { return t.End - end })
	after, _ := slices.BinarySearchFunc(f.tokens, s.End, func(t Token, start int) int { return t.Start - start })
	return f.tokens[first:max(first, after)]
}
