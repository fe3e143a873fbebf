package outline

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind tells tokens apart.
type Kind uint8

// The kinds of token.
const (
	// Word is a name, a keyword or a number.
	Word Kind = iota + 1
	// String is text in quotes, without an interpolation. Its closing quote may be missing.
	String
	// Template is a literal part of a heredoc, or of a string with interpolations.
	Template
	// Sign is a bracket, an operator or any other character.
	Sign
)

// Span is a run of bytes of a text.
type Span struct{ Start, End int }

// Touches reports whether a cursor is in the span or at either end of it.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// Token is one word, string or sign.
type Token struct {
	Span
	Text string
	Kind Kind
	// Unclosed marks a string whose line ends before its closing quote.
	Unclosed bool
	// indent is the width of the space before a token that starts its line, else -1.
	indent int
}

// Name returns a string without its quotes, or any other token as it is written.
func (t Token) Name() string {
	if t.Kind != String {
		return t.Text
	}
	if text, err := strconv.Unquote(t.Text); err == nil {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(strings.Trim(t.Text, `"`))
}

func (t Token) startsLine() bool { return t.indent >= 0 }

var heredocStart = regexp.MustCompile(`^<<-?([\pL_][\pL\pN_-]*)\n`)

// lexer differs from HCL's in that a string ends with its line, so that the
// rest of a file keeps its meaning while a string is being typed.
type lexer struct {
	text     string
	offset   int
	indent   int // of the next token, or -1 if the line has had one
	tokens   []Token
	comments []Span
	// open holds the templates whose interpolations are being read.
	open []interpolation
}

type interpolation struct {
	marker string // ends a heredoc; "" for a string in quotes
	braces int
}

func lex(text string) ([]Token, []Span) {
	l := &lexer{text: text, tokens: make([]Token, 0, len(text)/4)}
	for l.offset < len(text) {
		l.next()
	}
	return l.tokens, l.comments
}

func (l *lexer) next() {
	start, rest := l.offset, l.text[l.offset:]
	r, width := utf8.DecodeRuneInString(rest)
	switch {
	case r == '\n':
		if l.offset++; len(l.open) == 0 {
			l.indent = 0
		}
	case unicode.IsSpace(r):
		if l.offset += width; l.indent >= 0 {
			l.indent++
		}
	case IsWordRune(r) && r != '-':
		l.offset += len(rest) - len(strings.TrimLeftFunc(rest, IsWordRune))
		l.emit(Word, start)
	case r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r): // such as a byte-order mark
		l.offset += width
	case r == '#', strings.HasPrefix(rest, "//"):
		l.offset += len(firstLine(rest))
		l.comments = append(l.comments, Span{start, l.offset + 1}) // a cursor at the line's end is inside
	case strings.HasPrefix(rest, "/*"):
		inner, _, _ := strings.Cut(rest[2:], "*/")
		l.offset += len(inner) + len("/**/")
		l.comments = append(l.comments, Span{start, l.offset})
	case r == '"':
		l.offset++
		l.template(start, "")
	case r == '<' && heredocStart.MatchString(rest):
		match := heredocStart.FindStringSubmatch(rest)
		l.offset += len(match[0])
		l.template(start, match[1])
	default:
		l.sign(rest, width)
	}
}

func (l *lexer) sign(rest string, width int) {
	start := l.offset
	if strings.HasPrefix(rest, "==") || strings.HasPrefix(rest, "=>") {
		width++
	}
	l.offset += width
	if last := len(l.open) - 1; last >= 0 {
		switch inside := &l.open[last]; {
		case rest[0] == '{':
			inside.braces++
		case rest[0] == '}' && inside.braces > 0:
			inside.braces--
		case rest[0] == '}':
			l.open = l.open[:last]
			l.template(start, inside.marker)
			return
		}
	}
	l.emit(Sign, start)
}

// template reads literal text up to its end or to an interpolation.
func (l *lexer) template(start int, marker string) {
	quoted, kind := marker == "", Template
	if l.text[start] == '"' {
		kind = String
	}
	for ; l.offset < len(l.text) && (!quoted || l.text[l.offset] != '\n'); l.offset++ {
		switch rest := l.text[l.offset:]; {
		case quoted && rest[0] == '"':
			l.offset++
			l.emit(kind, start)
			return
		case !quoted && l.text[l.offset-1] == '\n' && strings.TrimSpace(firstLine(rest)) == marker:
			l.offset += len(firstLine(rest))
			l.emit(Template, start)
			return
		case quoted && (strings.HasPrefix(rest, `\"`) || strings.HasPrefix(rest, `\\`)):
			l.offset++
		case strings.HasPrefix(rest, "$${"), strings.HasPrefix(rest, "%%{"):
			l.offset += 2
		case strings.HasPrefix(rest, "${"), strings.HasPrefix(rest, "%{"):
			l.offset += 2
			l.open = append(l.open, interpolation{marker: marker})
			l.emit(Template, start)
			return
		}
	}
	l.emit(kind, start)
	l.tokens[len(l.tokens)-1].Unclosed, l.open = true, nil
}

func (l *lexer) emit(kind Kind, start int) {
	l.tokens = append(l.tokens, Token{Span: Span{start, l.offset}, Text: l.text[start:l.offset], Kind: kind, indent: l.indent})
	l.indent = -1
}

// IsWordRune reports whether r can be part of a name.
func IsWordRune(r rune) bool {
	return r == '_' || r == '-' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}
