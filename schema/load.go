package schema

import (
	"embed"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/camform/camform/schema/internal/quickhcl"
)

//go:embed models/*.hcl
var files embed.FS

var (
	// builtins loads each model on first use, so a run pays only for its own.
	builtins = map[string]func() (*Model, error){}
	// aliases are names of cameras that need no model file of their own.
	aliases = map[string]string{"stc-hd133dv-b": "stc-hd133dv"}

	modelNameForm = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`)
	headerSchema  = &hcl.BodySchema{
		Attributes: []hcl.AttributeSchema{{Name: "extends"}},
		Blocks:     []hcl.BlockHeaderSchema{{Type: "locals"}},
	}
)

func init() {
	entries, _ := files.ReadDir("models")
	for _, entry := range entries {
		name := strings.TrimSuffix(entry.Name(), ".hcl")
		builtins[name] = sync.OnceValues(func() (*Model, error) { return loadBuiltin(name) })
	}
}

// Names returns the names of the built-in models.
func Names() []string { return slices.Sorted(maps.Keys(builtins)) }

// Builtin returns a built-in model. Letter case is ignored.
func Builtin(name string) (*Model, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if alias, ok := aliases[key]; ok {
		key = alias
	}
	if load, ok := builtins[key]; ok {
		return load()
	}
	if near := Nearest(key, Names()); near != "" {
		return nil, fmt.Errorf("there is no model %q; did you mean %q?", shorten(name), near)
	}
	return nil, fmt.Errorf("there is no model %q; the built-in ones are %s", shorten(name), strings.Join(Names(), ", "))
}

func loadBuiltin(name string) (*Model, error) {
	parsed, err := parseBuiltin(name)
	if err != nil {
		return nil, err
	}
	m, diags := load(parsed.layers[0].block, "", parseBuiltin)
	if diags.HasErrors() {
		return nil, diags
	}
	return m, nil
}

// parseBuiltin returns a model that has only its block, which is all that a
// built-in model needs of the one that it extends.
func parseBuiltin(name string) (*Model, error) {
	source, err := files.ReadFile("models/" + name + ".hcl")
	if err != nil {
		return nil, err
	}
	body := quickhcl.Parse(name+".hcl", string(source))
	if body == nil {
		file, diags := hclsyntax.ParseConfig(source, name+".hcl", hcl.InitialPos)
		if diags.HasErrors() {
			return nil, diags
		}
		body = file.Body.(*hclsyntax.Body)
	}
	return &Model{layers: []layer{{block: body.Blocks[0].AsHCLBlock()}}}, nil
}

// Decode loads and checks a user's model block, whose text is source. find
// looks up the model that it extends. Such a model can only add to that one,
// and only over bits that are undocumented.
func Decode(block *hcl.Block, source string, find func(name string) (*Model, error)) (*Model, hcl.Diagnostics) {
	if len(block.Labels) != 1 || !modelNameForm.MatchString(strings.ToLower(block.Labels[0])) {
		return nil, invalid(block.DefRange, "Its name must be one word of letters, digits, dots and dashes.")
	}
	if name := strings.ToLower(block.Labels[0]); builtins[name] != nil || aliases[name] != "" {
		return nil, invalid(block.DefRange, "%q is built in. Give this model a name of its own, with extends = %[1]q.", name)
	}
	return load(block, source+"\n", find)
}

func invalid(at hcl.Range, detail string, args ...any) hcl.Diagnostics {
	return hcl.Diagnostics{{Severity: hcl.DiagError, Summary: "Invalid model", Detail: fmt.Sprintf(detail, args...), Subject: &at}}
}

// load builds a model from its ancestors' blocks and its own. The locals of
// all of them are shared, which is how one built-in model varies another.
func load(block *hcl.Block, source string, find func(string) (*Model, error)) (*Model, hcl.Diagnostics) {
	name := strings.ToLower(block.Labels[0])
	m := &Model{Name: name, Base: name, Source: source, byPath: map[string]*Setting{}}
	header, _, diags := block.Body.PartialContent(headerSchema)
	if extends := header.Attributes["extends"]; extends != nil && !diags.HasErrors() {
		var parentName string
		if diags := gohcl.DecodeExpression(extends.Expr, nil, &parentName); diags.HasErrors() {
			return nil, diags
		}
		parent, err := find(parentName)
		if err != nil {
			return nil, invalid(extends.Range, "It cannot extend that model: %v", err)
		}
		m.layers = slices.Clone(parent.layers)
		if source != "" {
			m.Base, m.Source = parent.Base, parent.Source+source
		}
	}
	m.layers = append(m.layers, layer{block, source != ""})

	locals := map[string]cty.Value{}
	bodies := make([]hcl.Body, len(m.layers))
	for i, l := range m.layers {
		header, bodies[i], _ = l.block.Body.PartialContent(headerSchema)
		diags = diags.Extend(readLocals(header.Blocks, locals, l.user))
	}
	b := &builder{model: m, diags: diags}
	for i, l := range m.layers {
		var spec modelSpec
		if b.diags = b.diags.Extend(decodeBody(bodies[i], evalContext(locals), reflect.ValueOf(&spec).Elem())); b.diags.HasErrors() {
			return nil, b.diags
		}
		b.add(&spec, l, i == 0)
	}
	if b.finish(block.DefRange); b.diags.HasErrors() {
		return nil, b.diags
	}
	return m, nil
}

// layer is one model block of a model's ancestry.
type layer struct {
	block *hcl.Block
	user  bool
}

func evalContext(locals map[string]cty.Value) *hcl.EvalContext {
	return &hcl.EvalContext{
		Variables: map[string]cty.Value{"local": cty.ObjectVal(locals)},
		Functions: map[string]function.Function{"merge": stdlib.MergeFunc},
	}
}

// readLocals adds locals, which are constants: none can use another.
func readLocals(blocks hcl.Blocks, locals map[string]cty.Value, user bool) hcl.Diagnostics {
	var all hcl.Diagnostics
	for _, block := range blocks {
		attributes, diags := block.Body.JustAttributes()
		all = all.Extend(diags)
		for name, attribute := range attributes {
			if _, taken := locals[name]; taken && user {
				all = all.Extend(invalid(attribute.NameRange, "local.%s is already defined, and a model cannot change what it extends.", name))
				continue
			}
			locals[name], diags = attribute.Expr.Value(nil)
			all = all.Extend(diags)
		}
	}
	return all
}
