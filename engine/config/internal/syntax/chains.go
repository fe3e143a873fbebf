package syntax

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

var closers = map[hclsyntax.TokenType]hclsyntax.TokenType{
	hclsyntax.TokenOBrace: hclsyntax.TokenCBrace, hclsyntax.TokenOBrack: hclsyntax.TokenCBrack,
	hclsyntax.TokenOParen: hclsyntax.TokenCParen, hclsyntax.TokenOQuote: hclsyntax.TokenCQuote,
	hclsyntax.TokenOHeredoc:        hclsyntax.TokenCHeredoc,
	hclsyntax.TokenTemplateInterp:  hclsyntax.TokenTemplateSeqEnd,
	hclsyntax.TokenTemplateControl: hclsyntax.TokenTemplateSeqEnd,
}

// checkChains refuses chains of operators, conditionals, indexes and template
// directives, which recurse like brackets. It looks at the very tokens that
// the parser will see.
func checkChains(text []byte, name string, start hcl.Pos) *hcl.Diagnostic {
	if len(text) <= maxOperators {
		return nil
	}
	// Lexing a huge block takes a while, and its start may settle the matter.
	if head := 32 * maxOperators; len(text) > head {
		if d := checkChains(text[:head], name, start); d != nil {
			return d
		}
	}
	type level struct {
		closer hclsyntax.TokenType
		before int
	}
	open, chain := []level{{}}, 0
	tokens, _ := hclsyntax.LexConfig(text, name, start)
	for _, t := range tokens {
		top := open[len(open)-1]
		switch t.Type {
		case top.closer:
			open, chain = open[:max(1, len(open)-1)], top.before
		case hclsyntax.TokenComma, hclsyntax.TokenEqual:
			chain = top.before
		case hclsyntax.TokenBang, hclsyntax.TokenMinus, hclsyntax.TokenPlus, hclsyntax.TokenStar, hclsyntax.TokenSlash,
			hclsyntax.TokenPercent, hclsyntax.TokenAnd, hclsyntax.TokenOr, hclsyntax.TokenQuestion, hclsyntax.TokenDot,
			hclsyntax.TokenEqualOp, hclsyntax.TokenNotEqual, hclsyntax.TokenLessThan, hclsyntax.TokenLessThanEq,
			hclsyntax.TokenGreaterThan, hclsyntax.TokenGreaterThanEq, hclsyntax.TokenOBrack, hclsyntax.TokenTemplateControl:
			chain++
		}
		if closer, ok := closers[t.Type]; ok {
			open = append(open, level{closer, chain})
		}
		if chain > maxOperators || len(open) > maxOperators {
			return Errorf(t.Range, "this expression is too long", "The limit is %d operators. Split it into locals.", maxOperators)
		}
	}
	return nil
}

// CheckJSON refuses JSON that passes the limits of HCL. It leaves syntax errors
// to the parser, but for saying where the first one is.
func CheckJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	for depth, count := 0, 0; count == 0 || depth > 0; count++ {
		token, err := decoder.Token()
		if err != nil {
			return fmt.Errorf("line %d is not valid JSON: %w", 1+bytes.Count(text[:decoder.InputOffset()], []byte{'\n'}), err)
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
		if number, _ := token.(json.Number); depth > MaxDepth || count > maxBlockTokens || len(number) > maxDigits {
			return fmt.Errorf("JSON is limited to %d levels, %d values and numbers of %d digits", MaxDepth, maxBlockTokens, maxDigits)
		}
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return fmt.Errorf("there is more text after the JSON value of line %d", 1+bytes.Count(text[:decoder.InputOffset()], []byte{'\n'}))
	}
	return nil
}
