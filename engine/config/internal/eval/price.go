package eval

import (
	"cmp"
	"fmt"
	"regexp"
	resyntax "regexp/syntax"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
)

// parserSteps is the price of setting up a parser.
const parserSteps = 150

const maxFormatWidth = 1000

var verbForm = regexp.MustCompile(`%[-+# 0]*(\d*)(?:\.(\d*))?(?:\[(\d+)\])?([a-zA-Z%])`)

// prepay charges for a function whose time or result can far outgrow its
// arguments. For any other, weighing the arguments and the result is enough.
func (m *Meter) prepay(name string, args []cty.Value) error {
	first, second, third := argument(args, 0), argument(args, 1), argument(args, 2)
	steps := 0
	switch name {
	case "format", "formatlist":
		return m.prepayFormat(text(first), args[min(1, len(args)):])
	case "regex", "regexall", "regexreplace":
		steps = regexSteps(name, args)
	case "join":
		for _, list := range args {
			steps += product(length(list), len(text(first))) / bytesPerStep
		}
	case "replace":
		steps = product(strings.Count(text(first), text(second)), 1+len(text(third))) / bytesPerStep
	case "split":
		steps = product(strings.Count(text(second), text(first)), loopSteps)
	case "trim":
		steps = product(len(text(first)), len(text(second))) / (4 * bytesPerStep)
	case "parseint":
		if len(text(first)) > longestNumber {
			return errNumber
		}
	case "jsondecode":
		if err := m.spend(parserSteps + product(len(text(first)), 4)); err != nil {
			return err
		}
		return syntax.CheckJSON([]byte(text(first)))
	case "distinct":
		return m.weigh(first, 0, 1+product(length(first), 4))
	case "setproduct":
		steps = setSteps * len(args)
		for _, set := range args {
			steps = product(steps, length(set))
		}
		return cmp.Or(m.spend(steps+pairs(cty.TupleVal(args).Type())), m.weigh(cty.TupleVal(args), 0, 1+steps/maxFormatWidth))
	case "concat", "setunion", "setintersection":
		steps = product(len(args), len(args))
	}
	return m.spend(steps)
}

func (m *Meter) prepayFormat(format string, args []cty.Value) error {
	if err := m.spend(product(strings.Count(format, "%"), callSteps)); err != nil {
		return err
	}
	rows, next := 1, 0
	for _, arg := range args {
		rows = max(rows, length(arg))
	}
	for _, verb := range verbForm.FindAllStringSubmatch(format, -1) {
		if verb[4] == "%" {
			continue
		}
		width, _ := strconv.Atoi(verb[1])
		precision, _ := strconv.Atoi(verb[2])
		if max(width, precision) > maxFormatWidth {
			return fmt.Errorf("a format's width and precision are at most %d", maxFormatWidth)
		}
		if index, err := strconv.Atoi(verb[3]); err == nil {
			next = max(0, index-1)
		}
		if err := m.prepayVerb(verb[4], argument(args, next), rows, width+precision); err != nil {
			return err
		}
		next = min(next, len(args)) + 1
	}
	return m.spend(product(rows, len(format)) / bytesPerStep)
}

func (m *Meter) prepayVerb(verb string, arg cty.Value, rows, width int) error {
	if strings.ContainsAny(verb, "bdoxXeEfgG") {
		number := cty.Number
		if length(arg) > 0 {
			number = cty.List(cty.Number)
		}
		if _, err := m.Convert(arg, number); err != nil {
			return err
		}
	}
	if err := m.spend(product(rows, callSteps+(width+len(text(arg)))/4)); err != nil {
		return err
	}
	return m.weigh(arg, 0, 1)
}

// regexSteps is the worst case: every instruction at every byte, and where all
// matches are wanted, from every start.
func regexSteps(name string, args []cty.Value) int {
	pattern, subject := text(argument(args, 0)), text(argument(args, 1))
	if name == "regexreplace" {
		pattern, subject = subject, pattern
	}
	if len(pattern) > maxFormatWidth {
		return maxSteps + 1
	}
	parsed, err := resyntax.Parse(pattern, resyntax.Perl)
	if err != nil {
		return 0 // the function reports it
	}
	size := regexSize(parsed)
	steps := product(size, 1+len(subject)) / bytesPerStep
	if name != "regex" {
		steps = product(steps+len(text(argument(args, 2))), 1+len(subject)/bytesPerStep)
	}
	return parserSteps + steps + product(size, 2)
}

func regexSize(r *resyntax.Regexp) int {
	size := 1 + len(r.Rune)/2
	for _, sub := range r.Sub {
		size += regexSize(sub)
	}
	return product(size, max(1, r.Min, r.Max))
}
