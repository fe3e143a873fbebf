package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/engine/config/internal/tree"
)

const maxName = 128

var (
	blockTypes        = []string{"camera", "profile", "variable", "locals", "policy", "line", "model"}
	cameraAttributes  = []string{"model", "profile", "port", "baud", "timeout", "unit", "persist", "allow", "labels", "for_each"}
	profileAttributes = []string{"model", "extends", "baud", "timeout", "persist", "labels"}
	policyAttributes  = []string{"max_wear", "max_stores_per_day"}
)

// Source is a parsed configuration, which can be evaluated many times, also
// from several goroutines. It reads each file once, on first use. Only a file in
// which serial numbers are looked up is read again for each evaluation.
type Source struct {
	tree      tree.Tree
	path, dir string
	// past marks a git revision, which may lack variables that are set today.
	past      bool
	parsed    []*syntax.File
	variables named[*variable]
	locals    named[*attribute]
	profiles  named[*body]
	cameras   named[*body]
	policy    named[*body]
	line      named[*body]
	// found holds the errors that do not keep the rest from being checked.
	found report
	// policyErrors are those of them that are in a policy block.
	policyErrors []*finding

	mu        sync.Mutex
	meter     eval.Meter
	functions map[string]function.Function
	folder    *eval.Folder
	bySerial  map[string]bool // the files that a value with unit.serial draws on
	models    *modelSet
	modelsFor []string // the Options.ModelFiles in models
}

// named holds declarations in the order of the files.
type named[T interface{ where() hcl.Range }] struct {
	names  []string
	byName map[string]T
}

func (n *named[T]) declare(kind, name string, item T, r *report) {
	if first, taken := n.byName[name]; taken {
		r.twice(strings.TrimSuffix(fmt.Sprintf("%s %q", kind, name), ` ""`), item.where(), first.where())
		return
	}
	if n.byName == nil {
		n.byName = map[string]T{}
	}
	n.names, n.byName[name] = append(n.names, name), item
}

// attribute is a guarded expression and the names that it refers to.
type attribute struct {
	expr       hclsyntax.Expression
	at         hcl.Range
	references []hcl.Traversal
}

func (a *attribute) where() hcl.Range { return a.at }

func (a *attribute) uses(root string) bool {
	return slices.ContainsFunc(a.references, func(t hcl.Traversal) bool { return t.RootName() == root })
}

// Parse reads a file, or the *.hcl files of a folder. It fails where their
// syntax is broken. Eval reports every other error, so that all come at once.
func Parse(path string) (*Source, error) { return parse(tree.Disk{}, path) }

func parse(files tree.Tree, path string) (*Source, error) {
	s := &Source{tree: files, path: path, dir: path, bySerial: map[string]bool{}}
	var err error
	if s.parsed, err = s.found.parsePaths(files, path); err != nil {
		return nil, err
	}
	if len(s.parsed) == 1 && s.parsed[0].Name == path {
		s.dir = filepath.Dir(path)
	}
	s.folder = eval.NewFolder(files, s.dir)
	s.functions, s.meter.Folder = s.folder.Functions(), s.folder
	for _, file := range s.parsed {
		for _, a := range file.Attributes {
			s.found.errorf(a.NameRange, a.Name+" is outside any block",
				"Move it into a camera or a profile. If this file holds values for --var-file, name it *.vars or move it to another folder.")
		}
		for _, block := range file.Blocks {
			s.addBlock(block)
		}
	}
	return s, nil
}

func (s *Source) addBlock(block *hclsyntax.Block) {
	r := &s.found
	switch kind := strings.ToLower(block.Type); kind {
	case "camera":
		if name, ok := r.nameOf(block); ok {
			s.cameras.declare(kind, name, s.bodyOf(block, cameraAttributes), r)
		}
	case "profile":
		if name, ok := r.nameOf(block); ok {
			s.profiles.declare(kind, name, s.bodyOf(block, profileAttributes), r)
		}
	case "variable":
		if name, ok := r.nameOf(block); ok {
			s.variables.declare(kind, name, s.variableOf(block), r)
		}
	case "policy":
		s.addPolicy(block)
	case "line":
		if r.hasLabels(block, 0) && r.hasNoBlocks(block) {
			s.line.declare(kind, "", s.bodyOf(block, lineAttributes), r)
		}
	case "locals":
		r.hasLabels(block, 0)
		r.hasNoBlocks(block)
		for _, a := range syntax.Attributes(block.Body) {
			s.locals.declare("local", a.Name, s.guard(a), r)
		}
	case "model": // loaded together with Options.ModelFiles
	default:
		r.errorf(block.TypeRange, fmt.Sprintf("there is no block type %q", block.Type), "%s",
			r.suggest(kind, blockTypes, "A file holds these blocks: "+strings.Join(blockTypes, ", ")+". Settings go inside a camera or a profile."))
	}
}

func (s *Source) guard(a *hclsyntax.Attribute) *attribute {
	references := a.Expr.Variables()
	return &attribute{expr: s.meter.Guard(a.Expr), at: a.SrcRange, references: references}
}

// attributesOf returns a block's allowed attributes by their lower-case names.
func (r *report) attributesOf(block *hclsyntax.Block, allowed []string) map[string]*hclsyntax.Attribute {
	found := map[string]*hclsyntax.Attribute{}
	for _, a := range syntax.Attributes(block.Body) {
		name := strings.ToLower(a.Name)
		switch {
		case found[name] != nil:
			r.twice(name, a.NameRange, found[name].NameRange)
		case slices.Contains(allowed, name):
			found[name] = a
		default:
			advice := "A setting goes in its group, as in image { contrast = 140 }."
			if len(allowed) > 0 {
				advice = "It takes " + strings.Join(allowed, ", ") + ". " + advice
			}
			if slices.Contains(cameraAttributes, name) && name != "profile" {
				advice = "It belongs in a camera block."
			}
			if name == "count" {
				advice = "Many cameras are made with for_each, in a camera block."
			}
			r.errorf(a.NameRange, fmt.Sprintf("a %s block has no attribute %q", block.Type, a.Name), "%s", r.suggest(name, allowed, advice))
		}
	}
	return found
}

func (r *report) nameOf(block *hclsyntax.Block) (string, bool) {
	if !r.hasLabels(block, 1) {
		return "", false
	}
	name := tidy(block.Labels[0])
	if !isName(name) {
		r.errorf(block.LabelRanges[0], "this name cannot be used", "A name has 1 to %d characters, none of them a control character.", maxName)
	}
	return name, isName(name)
}

func tidy(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\u00a0", " ")) }

func isName(name string) bool {
	return name != "" && len(name) <= maxName && !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) })
}

func (r *report) hasLabels(block *hclsyntax.Block, count int) bool {
	if len(block.Labels) != count {
		r.errorf(block.DefRange(), fmt.Sprintf("a %s block takes %s", block.Type, []string{"no name", "one name"}[count]),
			"Write %s%s {.", block.Type, strings.Repeat(` "NAME"`, count))
	}
	return len(block.Labels) == count
}

func (r *report) hasNoBlocks(block *hclsyntax.Block) bool {
	for _, inner := range block.Body.Blocks {
		r.errorf(inner.DefRange(), fmt.Sprintf("a %s block holds no %s block", block.Type, inner.Type),
			"It holds only lines of name = value. If this block belongs outside it, a closing } is missing above.")
	}
	return len(block.Body.Blocks) == 0
}

func (r *report) twice(what string, at, first hcl.Range) {
	if first.Filename == "" {
		r.errorf(at, what+" is declared twice", "Keep one.")
		return
	}
	r.errorf(at, what+" is declared twice", "The first is on %s. Keep one.", place(first))
}
