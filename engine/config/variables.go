package config

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
)

const environPrefix = "CAMFORM_VAR_"

type variable struct {
	at   hcl.Range
	kind cty.Type
	// defaults are those of the type's optional attributes, or nil.
	defaults     *typeexpr.Defaults
	defaultValue *attribute
	description  *attribute
	validations  []validation
}

func (v *variable) where() hcl.Range { return v.at }

// given is a value for a variable.
type given struct {
	value cty.Value
	at    hcl.Range
}

func (s *Source) variableOf(block *hclsyntax.Block) *variable {
	v := &variable{at: block.DefRange(), kind: cty.DynamicPseudoType}
	v.validations = s.validationsOf(block)
	attributes := s.found.attributesOf(block, []string{"type", "default", "description"})
	if a := attributes["type"]; a != nil {
		kind, defaults, diags := s.meter.TypeConstraint(a.Expr)
		if s.found.add(diags...); !diags.HasErrors() {
			v.kind, v.defaults = kind, defaults
		}
	}
	if a := attributes["default"]; a != nil {
		v.defaultValue = s.guard(a)
	}
	if a := attributes["description"]; a != nil {
		v.description = s.guard(a)
	}
	return v
}

// variableValues returns the value of every variable, an unknown one where it
// has an error. The scope is still empty, so the values are constants.
func (e *evaluation) variableValues() cty.Value {
	inFiles := map[string]given{}
	complete := true
	for _, path := range e.opts.VarFiles {
		values, ok := e.readVarFile(path)
		maps.Copy(inFiles, values)
		complete = complete && ok
	}
	for _, name := range slices.Sorted(maps.Keys(e.opts.Vars)) {
		e.checkDeclared(name, hcl.Range{})
	}
	values := map[string]cty.Value{}
	for _, name := range e.variables.names {
		v := e.variables.byName[name]
		description := e.text(v.description, e.scope)
		if g, ok := e.chosen(name, v, inFiles); ok {
			values[name] = e.typed(name, v, g)
			continue
		}
		if values[name] = cty.DynamicVal; complete {
			e.errorf(v.at, "var."+name+" has no value", "Give it a default, or set it with --var %[1]s=VALUE, --var-file or %[2]s%[1]s. %[3]s",
				name, environPrefix, description)
			e.unset = append(e.unset, v.at)
		}
	}
	return cty.ObjectVal(values)
}

// chosen returns the value that takes precedence.
func (e *evaluation) chosen(name string, v *variable, inFiles map[string]given) (given, bool) {
	var fallback given
	if v.defaultValue != nil {
		fallback = given{e.value(v.defaultValue, e.scope), v.defaultValue.at}
		fallback.value = e.typed(name, v, fallback)
	}
	if text, ok := e.opts.Vars[name]; ok {
		return e.fromText("--var "+name, text, v, fallback), true
	}
	if g, ok := inFiles[name]; ok {
		return g, true
	}
	for _, entry := range slices.Backward(e.opts.Environ) {
		key, text, _ := strings.Cut(entry, "=")
		if key == environPrefix+name || runtime.GOOS == "windows" && strings.EqualFold(key, environPrefix+name) {
			return e.fromText(key, text, v, fallback), true
		}
	}
	return fallback, v.defaultValue != nil
}

// fromText takes text as it is, unless the variable's type, or for lack of one
// a default that is a list or a map, calls for an expression.
func (e *evaluation) fromText(origin, text string, v *variable, fallback given) given {
	structured := v.defaultValue != nil && fallback.value.CanIterateElements()
	if v.kind == cty.String || v.kind == cty.DynamicPseudoType && !structured {
		return given{cty.StringVal(text), v.at}
	}
	if v.kind == cty.Bool {
		return given{cty.StringVal(strings.ToLower(strings.TrimSpace(text))), v.at}
	}
	file := e.parse(origin, []byte("value = "+text+"\n"))
	if file.Broken {
		return given{cty.DynamicVal, v.at}
	}
	a := e.guard(file.Attributes[0])
	if len(a.references) > 0 || len(file.Attributes)+len(file.Blocks) > 1 {
		return given{cty.StringVal(text), v.at}
	}
	return given{e.value(a, e.scope), a.at}
}

func (e *evaluation) typed(name string, v *variable, g given) cty.Value {
	value, err := e.meter.ConvertWithDefaults(g.value, v.kind, v.defaults)
	if err != nil {
		detail := sentence(err)
		if diags := e.meter.Diagnose(err, g.at); e.meter.Spent() != nil {
			detail = diags[0].Detail
		}
		e.errorf(g.at, fmt.Sprintf("var.%s is not a valid %s", name, typeexpr.TypeString(v.kind)), "%s", detail)
		return cty.DynamicVal
	}
	return value
}

func (e *evaluation) checkDeclared(name string, at hcl.Range) {
	if e.variables.byName[name] == nil && !e.full() && !e.past {
		e.errorf(at, fmt.Sprintf("there is no variable %q", name), "%s",
			e.suggest(name, e.variables.names, fmt.Sprintf("Declare it with variable %q {}, or do not set it.", name)))
	}
}

// readVarFile returns the values of a file in HCL or JSON, and whether it
// could be read.
func (e *evaluation) readVarFile(path string) (map[string]given, bool) {
	loaded, err := e.tree.Load(path)
	text := loaded.Text
	if err != nil {
		e.errorf(hcl.Range{}, "a variable file cannot be read", "%s", sentence(err))
		return nil, false
	}
	if strings.EqualFold(filepath.Ext(path), ".json") || bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return e.readJSON(path, text)
	}
	file := e.parse(path, text)
	if file.Broken {
		return nil, false
	}
	for _, block := range file.Blocks {
		e.errorf(block.DefRange(), "a variable file holds no blocks", "Write lines of name = value.")
	}
	values := map[string]given{}
	for _, a := range file.Attributes {
		if first, twice := values[a.Name]; twice {
			e.twice(a.Name, a.NameRange, first.at)
		}
		e.checkDeclared(a.Name, a.NameRange)
		values[a.Name] = given{e.value(e.guard(a), e.scope), a.SrcRange}
	}
	return values, true
}

func (e *evaluation) readJSON(path string, text []byte) (map[string]given, bool) {
	if err := syntax.CheckJSON(text); err != nil {
		e.errorf(hcl.Range{}, "a variable file cannot be read", "In %s, %v.", path, err)
		return nil, false
	}
	e.files = append(e.files, &syntax.File{Name: path, Text: text})
	file, diags := hcljson.Parse(text, path)
	if e.add(diags...); diags.HasErrors() {
		return nil, false
	}
	attributes, diags := file.Body.JustAttributes()
	e.add(diags...)
	values := map[string]given{}
	for name, a := range attributes {
		e.checkDeclared(name, a.NameRange)
		value, diags := a.Expr.Value(nil)
		e.add(diags...)
		values[name] = given{value, a.Range}
	}
	return values, true
}
