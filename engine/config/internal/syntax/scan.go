package syntax

import (
	"bytes"
	"regexp"
	"unicode"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

var heredocStart = regexp.MustCompile(`^<<-?([\pL_][\pL\pN_-]*)\n`)

// scanner makes one pass over a text, in constant memory for each token. It
// counts, cuts the text into top-level pieces, and masks what HCL would misread
// with as many zeros, so that every position stays true.
type scanner struct {
	name         string
	text, masked []byte
	offset       int
	last         hcl.Pos // the latest position asked for

	open                []frame
	tokens, pieceTokens int
	pieceStart          hcl.Pos

	pieces   []piece
	literals map[int]literal // by offset
	diags    hcl.Diagnostics
	stopped  bool
}

// frame is an open bracket, string (") or heredoc (<).
type frame struct {
	kind   byte
	marker []byte // ends a heredoc
	start  int
}

// piece is one top-level block or attribute.
type piece struct {
	start hcl.Pos
	end   int
}

// literal is the value of some masked text.
type literal struct {
	at    hcl.Range
	value cty.Value
}

func scan(name string, text []byte, tokens int) *scanner {
	s := &scanner{
		tokens: tokens, name: name, text: text, masked: bytes.Clone(text),
		last: hcl.InitialPos, pieceStart: hcl.InitialPos, literals: map[int]literal{},
	}
	for s.offset < len(text) && !s.stopped {
		if kind := s.inside(); kind == '"' || kind == '<' {
			s.template(kind)
		} else {
			s.code()
		}
		s.checkLimits()
	}
	if s.stopped {
		s.pieces = nil
	} else {
		s.endPiece()
	}
	return s
}

func (s *scanner) checkLimits() {
	switch {
	case len(s.open) > MaxDepth:
		s.stop("this is nested too deeply", "The limit is %d levels of brackets and strings.", MaxDepth)
	case s.pieceTokens > maxBlockTokens:
		s.stop("this block is too large", "The limit is %d words and signs. Keep long tables in a CSV file.", maxBlockTokens)
	case s.tokens+s.pieceTokens > maxTokens:
		s.stop("the configuration is too large", "The limit is %d words and signs. Keep long tables in a CSV file.", maxTokens)
	case len(s.diags) > MaxErrors:
		s.stopped = true
	}
}

func (s *scanner) stop(summary, detail string, args ...any) {
	s.diags = append(s.diags, Errorf(s.next(0), summary, detail, args...))
	s.stopped = true
}

func (s *scanner) inside() byte {
	if len(s.open) == 0 {
		return 0
	}
	return s.open[len(s.open)-1].kind
}

func (s *scanner) push(f frame, width int) {
	f.start = s.offset
	s.open = append(s.open, f)
	s.offset += width
}

func (s *scanner) pop(width int) {
	s.open = s.open[:max(0, len(s.open)-1)]
	s.offset += width
}

// next returns the range of the next n bytes.
func (s *scanner) next(n int) hcl.Range {
	passed := s.text[s.last.Byte:s.offset]
	if i := bytes.LastIndexByte(passed, '\n'); i >= 0 {
		s.last.Line, s.last.Column = s.last.Line+bytes.Count(passed, []byte{'\n'}), 1
		passed = passed[i+1:]
	}
	s.last.Column, s.last.Byte = s.last.Column+utf8.RuneCount(passed), s.offset
	return hcl.Range{Filename: s.name, Start: s.last, End: hcl.Pos{Line: s.last.Line, Column: s.last.Column + n, Byte: s.offset + n}}
}

func (s *scanner) endPiece() {
	if s.pieceTokens > 0 {
		s.pieces = append(s.pieces, piece{s.pieceStart, s.offset})
	}
	s.tokens, s.pieceTokens, s.pieceStart = s.tokens+s.pieceTokens, 0, s.next(0).Start
}

// code takes one token outside a string.
func (s *scanner) code() {
	rest := s.text[s.offset:]
	r, width := utf8.DecodeRune(rest)
	switch {
	case r == '\n' && len(s.open) == 0:
		s.offset++
		s.endPiece()
		return
	case r == ' ':
		s.offset++
		return
	case r != '\n' && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
		s.fill(width, ' ')
		return
	case r == '#', bytes.HasPrefix(rest, []byte("//")):
		s.offset += len(firstLine(rest))
		return
	}
	s.pieceTokens++
	s.token(r, width, rest)
}

func (s *scanner) token(r rune, width int, rest []byte) {
	switch {
	case r == '{', r == '[', r == '(':
		s.push(frame{kind: rest[0]}, 1)
	case r == '}', r == ']', r == ')':
		s.pop(1)
	case r == '"':
		if !s.backslashes(rest) {
			s.push(frame{kind: '"'}, 1)
		}
	case r == '_', unicode.IsLetter(r):
		s.offset += wordLength(rest)
	case r == '.' && len(rest) > 1 && isDigit(rest[1]) && s.offset > 0 && !isSpace(s.text[s.offset-1]):
		s.offset += 1 + wordLength(rest[1:]) // an index, as in list.0
	case isDigit(rest[0]), (r == '-' || r == '+') && len(rest) > 1 && isDigit(rest[1]):
		s.number(rest)
	case bytes.HasPrefix(rest, []byte("/*")):
		s.blockComment(rest)
	case r == '<' && heredocStart.Match(rest):
		m := heredocStart.FindSubmatch(rest)
		s.push(frame{kind: '<', marker: m[1]}, len(m[0]))
	case bytes.ContainsRune([]byte(wrongQuotes), r):
		s.quotes(rest, width)
	default:
		s.offset += width
	}
}

func (s *scanner) blockComment(rest []byte) {
	if end := bytes.Index(rest[2:], []byte("*/")); end >= 0 {
		s.offset += end + 4
	} else {
		s.stop("this comment is never closed", "End it with */.")
	}
}

// template takes one step inside a string or a heredoc.
func (s *scanner) template(kind byte) {
	rest := s.text[s.offset:]
	has := func(prefix string) bool { return bytes.HasPrefix(rest, []byte(prefix)) }
	// The parser copies all of a string so far at each of its lines and signs.
	copying := 1 + (s.offset-s.open[len(s.open)-1].start)>>10
	if s.offset%bytesPerToken == 0 {
		s.pieceTokens++
	}
	switch c := rest[0]; {
	case kind == '<' && s.text[s.offset-1] == '\n' && bytes.Equal(bytes.TrimSpace(firstLine(rest)), s.open[len(s.open)-1].marker):
		s.pop(len(firstLine(rest)))
	case c == '$' || c == '%':
		s.pieceTokens += 2 * copying
		switch {
		case has("$${"), has("%%{"):
			s.offset += 3
		case has("${"), has("%{"):
			s.push(frame{kind: '$'}, 2)
		default:
			s.offset++
		}
	case kind == '"' && c == '"':
		s.pieceTokens += 2
		s.pop(1)
	case kind == '"' && c == '\n':
		s.stop("this string is not closed", `End it with a straight " on the same line.`)
	case kind == '"' && (has(`\"`) || has(`\\`)):
		s.pieceTokens++
		s.offset += 2
	case c == '\n', c == '\\':
		s.pieceTokens += copying
		s.offset++
	default:
		s.offset++
	}
}

func (s *scanner) fill(n int, with byte) {
	for range n {
		s.masked[s.offset] = with
		s.offset++
	}
}

// mask has the next n bytes stand for a value.
func (s *scanner) mask(n int, value cty.Value) {
	s.literals[s.offset] = literal{s.next(n), value}
	s.fill(n, '0')
}

// refuse reports the next n bytes and has them stand for an unknown value.
func (s *scanner) refuse(n int, summary, detail string, args ...any) {
	s.diags = append(s.diags, Errorf(s.next(n), summary, detail, args...))
	s.mask(n, cty.DynamicVal)
}

func firstLine(text []byte) []byte {
	line, _, _ := bytes.Cut(text, []byte{'\n'})
	return line
}

func wordLength(text []byte) int {
	n := bytes.IndexFunc(text, func(r rune) bool {
		return r != '_' && r != '-' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	if n < 0 {
		return len(text)
	}
	return n
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
