package keep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
	"github.com/camform/camform/schema/textfile"
)

// A draft is a file's text while it is edited.
type draft struct {
	// saved is the file as it was found. text and root follow file, and err is its first failure.
	saved []byte
	file  textfile.File
	text  string
	root  *node
	err   error
	// marks are offsets in the first text, and where each has moved since.
	marks map[int]int
}

func newDraft(file textfile.File) *draft {
	return &draft{saved: file.Bytes, file: file, text: string(file.Text), root: outline(string(file.Text)), marks: map[int]int{}}
}

// mark returns a function that finds a node again after any edit.
func (d *draft) mark(offset int) func() *node {
	d.marks[offset] = offset
	return func() *node { return d.root.at(d.marks[offset]) }
}

func (d *draft) splice(from, to int, text string) {
	if d.err == nil {
		d.file, d.err = d.file.Splice(from, to, text)
	}
	d.text = d.text[:from] + text + d.text[to:]
	d.root = outline(d.text)
	for first, now := range d.marks {
		if now >= to {
			d.marks[first] = now + len(text) - (to - from)
		}
	}
}

func (d *draft) source(n *node) string    { return d.text[n.from:n.to] }
func (d *draft) line(offset int) int      { return 1 + strings.Count(d.text[:offset], "\n") }
func (d *draft) lineStart(offset int) int { return strings.LastIndexByte(d.text[:offset], '\n') + 1 }

// indent returns the white space at the start of the line that holds an offset.
func (d *draft) indent(offset int) string {
	line := d.text[d.lineStart(offset):offset]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// replace gives an attribute another value. A hex number stays one, and a comment
// that is lined up with the one above or below it stays in its column.
func (d *draft) replace(n *node, value schema.Value) {
	text, to := value.HCL(), n.to
	if number, err := strconv.ParseUint(text, 10, 32); err == nil && strings.HasPrefix(strings.ToLower(d.source(n)), "0x") {
		text = fmt.Sprintf("0x%0*X", len(d.source(n))-2, number)
	}
	if comment := len(d.text) - len(strings.TrimLeft(d.text[to:], " ")); d.linedUp(comment) {
		text, to = fmt.Sprintf("%-*s ", comment-n.from-1, text), comment
	}
	d.splice(n.from, to, text)
}

// linedUp reports whether a comment starts at an offset, and in the same column of a neighboring line.
func (d *draft) linedUp(offset int) bool {
	start := d.lineStart(offset)
	commentIn := func(line string) bool {
		rest := line[min(offset-start, len(line)):]
		return strings.HasPrefix(rest, "#") || strings.HasPrefix(rest, "//")
	}
	own, after, _ := strings.Cut(d.text[start:], "\n")
	below, _, _ := strings.Cut(after, "\n")
	return commentIn(own) && (commentIn(below) || start > 0 && commentIn(d.text[d.lineStart(start-1):start]))
}

// A place is where a setting stands in a camera block.
type place struct {
	model *schema.Model
	path  string
	// bank is the name of its bank block, or "".
	bank string
}

// banks returns the camera's blocks for the place's bank, or the camera itself if it has no bank.
func (p place) banks(camera *node) []*node {
	if p.bank == "" {
		return []*node{camera}
	}
	wanted, _ := p.model.Bank(p.bank)
	return slices.DeleteFunc(slices.Clone(camera.children), func(n *node) bool {
		bank, ok := p.model.Bank(n.label)
		return !n.isBlock() || !strings.EqualFold(n.name, "bank") || !ok || bank != wanted
	})
}

// groups returns the blocks in which the setting may stand.
func (p place) groups(camera *node) []*node {
	group, key, _ := view.SplitPath(p.path)
	var found []*node
	for _, parent := range p.banks(camera) {
		for _, n := range parent.children {
			if n.isBlock() && strings.EqualFold(n.name, group) && strings.EqualFold(n.label, key) {
				found = append(found, n)
			}
		}
	}
	return found
}

// attribute returns the setting's line in the camera block, or nil.
func (p place) attribute(camera *node) *node {
	_, _, name := view.SplitPath(p.path)
	for _, group := range p.groups(camera) {
		if n := group.attribute(name); n != nil {
			return n
		}
	}
	return nil
}

// add writes a setting that a camera block does not have yet, with the blocks that it needs.
func (d *draft) add(camera *node, p place, value schema.Value) {
	group, key, name := view.SplitPath(p.path)
	step := "  "
	if len(camera.children) > 0 {
		step = strings.TrimPrefix(d.indent(camera.children[0].start), d.indent(camera.start))
	}
	if groups := p.groups(camera); len(groups) > 0 {
		d.addAttribute(groups[len(groups)-1], step, name, value)
		return
	}
	enclose := func(header string, lines []string) []string {
		for i := range lines {
			lines[i] = step + lines[i]
		}
		return slices.Concat([]string{header + " {"}, lines, []string{"}"})
	}
	if key != "" {
		group += " " + strconv.Quote(key)
	}
	parent, lines := camera, enclose(group, []string{name + " = " + value.HCL()})
	if banks := p.banks(camera); len(banks) > 0 {
		parent = banks[len(banks)-1]
	} else {
		lines = enclose("bank "+strconv.Quote(p.bank), lines)
	}
	if n := len(parent.children); n > 0 && !parent.children[n-1].isBlock() {
		lines = append([]string{""}, lines...)
	}
	d.appendLines(parent, step, lines)
}

// addAttribute lines the equals sign up with the one above it, as camform fmt would.
// A name that is too long for that follows an empty line, so that no other line has to change.
func (d *draft) addAttribute(group *node, step, name string, value schema.Value) {
	var lines []string
	width := 0
	if n := len(group.children); n > 0 {
		last := group.children[n-1]
		if width = last.equals - last.start - 1; len(name) > width {
			lines = append(lines, "")
		}
	}
	d.appendLines(group, step, append(lines, fmt.Sprintf("%-*s = %s", width, name, value.HCL())))
}

// appendLines adds lines at the end of a block. A block on one line is opened up first.
func (d *draft) appendLines(block *node, step string, lines []string) {
	outer := d.indent(block.start)
	inner, text := outer+step, ""
	oneLine := d.lineStart(block.to) <= block.start
	if !oneLine && len(block.children) > 0 {
		inner = d.indent(block.children[0].start)
	}
	for _, line := range lines {
		text += "\n" + strings.TrimRight(inner+line, " \t")
	}
	inside := d.source(block)
	end := block.from + len(strings.TrimRight(inside, " \t"))
	if strings.HasSuffix(d.text[:end], "\n") {
		d.splice(end-1, end-1, text)
		return
	}
	d.splice(end, block.to, text+"\n"+outer)
	if oneLine && end > block.from {
		d.splice(block.from, block.to-len(strings.TrimLeft(inside, " \t")), "\n"+inner)
	}
}
