package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config/internal/eval"
	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/engine/config/internal/tree"
	"github.com/camform/camform/schema"
)

const maxModels = 32

// errReported stands for a model whose own errors are already in the report.
var errReported = errors.New("it has errors of its own")

// LoadModels returns the models that files or folders define. It ignores their
// other blocks.
func LoadModels(paths ...string) ([]*schema.Model, error) { return Overlay{}.LoadModels(paths...) }

func modelsIn(from tree.Tree, paths []string) ([]*schema.Model, error) {
	var r report
	files, err := r.parsePaths(from, paths...)
	if err != nil {
		return nil, err
	}
	set := loadModels(files, &r)
	if r.failed() {
		return nil, r.err()
	}
	var models []*schema.Model
	for _, name := range set.names {
		models = append(models, set.blocks[name].model)
	}
	return models, nil
}

// modelSet holds users' models.
type modelSet struct {
	names  []string
	blocks map[string]*modelBlock
}

type modelBlock struct {
	block         *hclsyntax.Block
	source        string
	started, done bool
	model         *schema.Model // nil where it has errors
	parent        *schema.Model // what it extends, or nil
}

func loadModels(files []*syntax.File, r *report) *modelSet {
	set := &modelSet{blocks: map[string]*modelBlock{}}
	for _, file := range files {
		for _, block := range file.Blocks {
			if strings.EqualFold(block.Type, "model") && r.hasLabels(block, 1) {
				set.add(block, string(block.Range().SliceBytes(file.Text)), r)
			}
		}
	}
	meter := &eval.Meter{}
	for _, name := range set.names {
		_, _ = set.load(name, meter, r) // its errors are in the report
	}
	return set
}

func (set *modelSet) add(block *hclsyntax.Block, source string, r *report) {
	name := strings.ToLower(block.Labels[0])
	switch first := set.blocks[name]; {
	case first != nil && first.source == source: // one file, named twice
	case first != nil:
		r.twice(fmt.Sprintf("model %q", name), block.DefRange(), first.block.DefRange())
	case len(set.names) == maxModels:
		r.errorf(hcl.Range{}, "there are too many models", "The limit is %d.", maxModels)
	default:
		set.names = append(set.names, name)
		set.blocks[name] = &modelBlock{block: block, source: source}
	}
}

func (set *modelSet) load(name string, meter *eval.Meter, r *report) (*schema.Model, error) {
	b := set.blocks[strings.ToLower(strings.TrimSpace(name))]
	switch {
	case b == nil || b.done:
		return set.find(name)
	case b.started:
		return nil, errors.New("the models extend each other in a cycle")
	}
	b.started = true
	misspelled := slices.ContainsFunc(r.findings, func(f *finding) bool { return f.at.Overlaps(b.block.Range()) })
	if !misspelled {
		meter.GuardBody(b.block.Body)
		r.add(b.decode(func(parent string) (_ *schema.Model, err error) {
			b.parent, err = set.load(parent, meter, r)
			return b.parent, err
		})...)
	}
	b.done = true
	return set.find(name)
}

func (b *modelBlock) decode(find func(string) (*schema.Model, error)) (diags hcl.Diagnostics) {
	defer eval.Recover(b.block.DefRange(), &diags)
	model, diags := schema.Decode(b.block.AsHCLBlock(), b.source, find)
	if diags.HasErrors() {
		return diags
	}
	if err := drivers.CheckModel(model); err != nil {
		return hcl.Diagnostics{syntax.Errorf(b.block.DefRange(), "this model cannot be driven", "%s", sentence(err))}
	}
	b.model = model
	return nil
}

// find returns a user's model or a built-in one.
func (set *modelSet) find(name string) (*schema.Model, error) {
	if b := set.blocks[strings.ToLower(strings.TrimSpace(name))]; b != nil {
		if b.model == nil {
			return nil, errReported
		}
		return b.model, nil
	}
	model, err := schema.Builtin(name)
	if err != nil {
		if near := schema.Nearest(name, append(schema.Names(), set.names...)); set.blocks[near] != nil {
			err = fmt.Errorf("there is no model %.48q; did you mean %q?", name, near)
		}
	}
	return model, err
}

// distance counts the users' models that lead from model up to ancestor. It is
// 0 for the model itself, and -1 if model does not extend ancestor.
func (set *modelSet) distance(model, ancestor *schema.Model) int {
	for n := 0; model != nil; n++ {
		if model == ancestor {
			return n
		}
		if set.blocks[model.Name] == nil {
			break
		}
		model = set.blocks[model.Name].parent
	}
	return -1
}
