package schema

import (
	"fmt"
	"strings"

	"github.com/agext/levenshtein"
)

// Problem says why a value, or a combination of values, cannot be written.
type Problem struct {
	// Setting is the declared setting to correct.
	Setting *Setting
	// Summary is a short phrase, and Detail is whole sentences.
	Summary, Detail string
	Kind            ProblemKind
}

// ProblemKind tells problems apart.
type ProblemKind int

// The kinds of problem.
const (
	// BadValue is a value that its setting does not take.
	BadValue ProblemKind = iota
	// WrongMode is a setting whose bits mean something else in this mode.
	WrongMode
	// Incomplete is a setting that cannot be written unless another is declared too.
	Incomplete
	// BrokenRule is a combination of values that the camera must not have.
	BrokenRule
	// Unwise is only a warning: the camera takes the values, but they are probably not meant.
	Unwise
)

func (p *Problem) of(kind ProblemKind) *Problem {
	p.Kind = kind
	return p
}

func (p *Problem) Error() string { return p.Summary + ". " + p.Detail }

// problem returns a Problem whose summary starts with the setting's path.
func (s *Setting) problem(predicate, detail string, args ...any) *Problem {
	return &Problem{Setting: s, Summary: s.Path + " " + predicate, Detail: fmt.Sprintf(detail, args...)}
}

// Nearest returns the option that a misspelled name most likely means, or ""
// if none is near.
func Nearest(name string, options []string) string {
	name = strings.ToLower(name)
	best, bestDistance := "", max(2, len(name)/3)+1
	for _, option := range options {
		lower := strings.ToLower(option)
		if len(name) > 2*len(lower)+8 {
			continue
		}
		distance := levenshtein.Distance(name, lower, nil)
		if len(name) >= 3 && strings.HasPrefix(lower, name) {
			distance = min(distance, 2)
		}
		if distance < bestDistance && distance < len(name) {
			best, bestDistance = option, distance
		}
	}
	return best
}

// either joins words as "a, b or c".
func either(words []string) string { return listed(words, "or") }

// listed joins words with commas, and the last two with a conjunction.
func listed(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
