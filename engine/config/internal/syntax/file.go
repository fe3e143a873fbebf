// Package syntax reads HCL as people write it. It stands in front of the HCL
// parser, which misreads some spellings and has no limits of its own.
package syntax

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// The limits on what is parsed.
const (
	// MaxBytes is the size of a file, and of all files of a configuration.
	MaxBytes = 8 << 20
	// MaxDepth is how deep brackets, strings and values may nest.
	MaxDepth = 64
	// MaxErrors is the number of errors after which no more are looked for.
	MaxErrors = 1000

	maxTokens      = 1_500_000
	maxBlockTokens = 300_000
	bytesPerToken  = 16 // of a string
	maxOperators   = 1000
	maxDigits      = 64
)

// File is a parsed file.
type File struct {
	Name string
	Text []byte
	// Attributes and Blocks are in the order of the text.
	Attributes []*hclsyntax.Attribute
	Blocks     []*hclsyntax.Block
	// Broken says that errors left parts of the text unparsed. Without it, a
	// misspelled value is unknown and all the rest can be checked.
	Broken bool

	masked []byte
	tokens int // with those of the files before it
}

// Errorf returns an error at a place, which may be the zero Range.
func Errorf(at hcl.Range, summary, detail string, args ...any) *hcl.Diagnostic {
	return &hcl.Diagnostic{Severity: hcl.DiagError, Summary: summary, Detail: fmt.Sprintf(detail, args...), Subject: &at}
}

// Parse parses UTF-8 text with LF line ends. It always returns a file. The
// files parsed before it for the same purpose count toward the limits.
func Parse(name string, text []byte, before []*File) (*File, hcl.Diagnostics) {
	tokens := 0
	if len(before) > 0 {
		tokens = before[len(before)-1].tokens
	}
	s := scan(name, text, tokens)
	f := &File{Name: name, Text: text, Broken: s.stopped, masked: s.masked, tokens: s.tokens}
	diags := s.diags
	explained := map[int]bool{}
	for _, d := range diags {
		explained[d.Subject.Start.Line] = true
	}
	// Parsing block by block keeps few tokens in memory, and one block's error
	// from hiding the next one's.
	for _, p := range s.pieces {
		for _, d := range f.parsePiece(p, s.literals) {
			f.Broken = f.Broken || d.Summary != "Attribute redefined"
			if d.Subject == nil || !explained[d.Subject.Start.Line] {
				diags = append(diags, explain(d))
			}
		}
		if len(diags) > MaxErrors {
			f.Broken = true
			break
		}
	}
	if f.Broken {
		return f, diags
	}
	for _, offset := range slices.Sorted(maps.Keys(s.literals)) {
		if l := s.literals[offset]; l.value.IsKnown() {
			diags = append(diags, Errorf(l.at, "this spelling cannot be an index", "Write a decimal number, or text in quotes."))
		}
	}
	return f, diags
}

func (f *File) parsePiece(p piece, literals map[int]literal) hcl.Diagnostics {
	text := f.masked[p.start.Byte:p.end]
	if d := checkChains(text, f.Name, p.start); d != nil {
		return hcl.Diagnostics{d}
	}
	parsed, diags := hclsyntax.ParseConfig(text, f.Name, p.start)
	body := parsed.Body.(*hclsyntax.Body)
	f.Attributes = append(f.Attributes, Attributes(body)...)
	f.Blocks = append(f.Blocks, body.Blocks...)
	for i, d := range diags {
		if d.Summary != "Attribute redefined" {
			return diags[:i+1] // what follows comes from the parser's recovery
		}
	}
	if len(literals) > 0 {
		_ = hclsyntax.VisitAll(body, func(node hclsyntax.Node) hcl.Diagnostics {
			if e, ok := node.(*hclsyntax.LiteralValueExpr); ok && e.Val.Type() == cty.Number {
				if l, masked := literals[e.SrcRange.Start.Byte]; masked {
					e.Val = l.value
					delete(literals, e.SrcRange.Start.Byte)
				}
			}
			return nil
		})
	}
	return diags
}

// Attributes returns a body's attributes in the order of the text.
func Attributes(body *hclsyntax.Body) []*hclsyntax.Attribute {
	return slices.SortedFunc(maps.Values(body.Attributes), func(a, b *hclsyntax.Attribute) int {
		return a.SrcRange.Start.Byte - b.SrcRange.Start.Byte
	})
}

// explain rewords the parser's errors for the commonest slips.
func explain(d *hcl.Diagnostic) *hcl.Diagnostic {
	switch d.Summary {
	case "Invalid single-argument block definition", "Argument definition required":
		d.Summary = "a block on one line holds one name = value"
		d.Detail = "For more settings, or a block inside it, break the line after the { and put each on a line of its own, with no commas."
	case "Invalid block definition", "Argument or block definition required":
		d.Detail = `Write name = value, or a block whose label is in quotes and whose { is on the same line, as in bank "3" {. ` +
			"The setting image.contrast is written image { contrast = 140 }."
	}
	return d
}

// Format returns the text in the standard layout, for a file without errors.
// Only white space differs.
func (f *File) Format() []byte {
	out := hclwrite.Format(f.masked)
	next := 0
	for i, c := range out {
		if isSpace(c) {
			continue
		}
		next += bytes.IndexByte(f.masked[next:], c)
		out[i] = f.Text[next]
		next++
	}
	return out
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }
