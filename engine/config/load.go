package config

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema"
)

// Options is what a run adds to the files.
type Options struct {
	// Vars take precedence over VarFiles, later files over earlier ones, and
	// those over the CAMFORM_VAR_name entries of Environ.
	Vars     map[string]string
	VarFiles []string
	Environ  []string
	// ModelFiles are more files or folders to take model blocks from.
	ModelFiles []string
	// Cameras selects cameras by name or glob; by default all. One made by
	// for_each also answers to the name of its block and to its key.
	Cameras []string
	// Unit is the serial number of the one selected camera. Of several, it
	// selects the one that has this unit.
	Unit string
	// Units holds serial numbers by camera name.
	Units map[string]string
	// NoUnits has unit.serial stand for "0" in a camera without a unit, so that
	// a configuration can be checked before any serial number is known. A
	// setting or a port that cannot be computed from "0" is left out.
	NoUnits bool
}

// Load parses and evaluates a file, or the *.hcl files of a folder. What is
// wrong inside them comes as an *Error. Cameras with the same settings may
// share one slice, and one map of labels: copy these before changing them.
func Load(path string, opts Options) (*Config, error) {
	return Overlay{}.Load(path, opts)
}

// evaluation is the state of one Eval. An expression with an error is reported
// and counts as unknown, and nothing more is said of what depends on it.
type evaluation struct {
	*Source
	report
	opts  Options
	scope *hcl.EvalContext

	localValues map[string]cty.Value
	visiting    []string // the chain of locals, or of profiles, being evaluated
	layers      map[string]*layer
	stacks      map[stackKey]*layer
	// hashes stand for the lists and tables of variables and locals, by name.
	hashes      map[string]string
	filesOf     map[*attribute][]string // the files that each value has drawn on
	merged      map[mergeKey]*merged
	mergedCount int
	named       []*schema.Model // the models that blocks have named so far
	fitting     map[settingKey]*schema.Model
	checker     checker
}

// Eval evaluates the configuration, as Load does. Every camera is checked,
// selected or not.
func (s *Source) Eval(opts Options) (*Config, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.newEvaluation(opts).evalConfig()
}

func (e *evaluation) evalConfig() (*Config, error) {
	s := e.Source
	for _, f := range s.found.findings {
		e.errorf(f.at, f.summary, "%s", f.detail)
	}
	if err := e.prepareModels(); err != nil {
		return nil, err
	}
	e.fillScope()
	config := &Config{Dir: s.dir, Policy: e.evalPolicy()}
	e.checkProfiles()
	drafts := e.expand()
	config.Cameras = e.evalCameras(drafts)
	config.Line = e.evalLine(drafts)
	e.warnOfSharedNumbers(drafts)
	e.checkUnusedProfiles()
	if spent := s.meter.Spent(); spent != nil {
		e.add(spent)
	}
	if e.failed() {
		return nil, e.err()
	}
	config.Inputs, config.Warnings = s.inputs(e.opts), e.diagnostics(e.warnings)
	return config, nil
}

func (s *Source) newEvaluation(opts Options) *evaluation {
	s.meter.Reset()
	for path := range s.bySerial {
		s.folder.Expire(path)
	}
	e := &evaluation{
		Source: s, opts: opts, scope: &hcl.EvalContext{Variables: map[string]cty.Value{}, Functions: s.functions},
		localValues: map[string]cty.Value{}, layers: map[string]*layer{}, merged: map[mergeKey]*merged{},
		hashes: map[string]string{}, stacks: map[stackKey]*layer{}, filesOf: map[*attribute][]string{}, fitting: map[settingKey]*schema.Model{},
	}
	e.describeRow = e.rowOf
	e.checker = checker{report: &e.report, loading: true}
	e.files = slices.Clone(s.parsed)
	return e
}

// inputs lists the files that an evaluation with opts has read.
func (s *Source) inputs(opts Options) []string {
	paths := slices.Concat(opts.VarFiles, s.folder.Paths())
	for _, path := range append([]string{s.path}, opts.ModelFiles...) {
		files, _ := s.tree.List(path) // they have just been read
		paths = append(paths, files...)
	}
	return paths
}

// prepareModels loads users' models, unless the last evaluation did.
func (e *evaluation) prepareModels() error {
	if e.models != nil && slices.Equal(e.modelsFor, e.opts.ModelFiles) {
		return nil
	}
	files, err := e.parsePaths(e.tree, e.opts.ModelFiles...)
	if err != nil {
		return err
	}
	e.models, e.modelsFor = loadModels(slices.Concat(e.parsed, files), &e.report), slices.Clone(e.opts.ModelFiles)
	if e.failed() {
		e.modelsFor = append(e.modelsFor, "") // so that the next evaluation reports the errors too
	}
	return nil
}

func (e *evaluation) fillScope() {
	e.scope.Variables["var"] = e.variableValues()
	e.scope.Variables["path"] = cty.ObjectVal(map[string]cty.Value{"module": cty.StringVal("."), "root": cty.StringVal(".")})
	// A reference to a profile is its name.
	names := map[string]cty.Value{}
	for _, name := range e.profiles.names {
		names[name] = cty.StringVal(name)
	}
	e.scope.Variables["profile"] = cty.ObjectVal(names)
	for _, name := range e.locals.names {
		e.local(name)
	}
	e.scope.Variables["local"] = cty.ObjectVal(e.localValues)
	e.validateVariables()
}

func (e *evaluation) local(name string) cty.Value {
	if value, done := e.localValues[name]; done {
		return value
	}
	a := e.locals.byName[name]
	if !e.enter("local", name, a.at) {
		return cty.DynamicVal
	}
	defer e.leave()
	needed := map[string]cty.Value{}
	for _, reference := range a.references {
		if other := member(reference); reference.RootName() == "local" && e.locals.byName[other] != nil {
			needed[other] = e.local(other)
		}
	}
	e.localValues[name] = e.value(a, with(e.scope, "local", cty.ObjectVal(needed)))
	return e.localValues[name]
}

// enter starts on a local or a profile, unless that closes a cycle.
func (e *evaluation) enter(kind, name string, at hcl.Range) bool {
	const longestChain = 4 * syntax.MaxDepth
	name = kind + "." + name
	if i := slices.Index(e.visiting, name); i >= 0 {
		e.errorf(at, name+" depends on itself", "The cycle is %s -> %s.", strings.Join(e.visiting[i:], " -> "), name)
		return false
	}
	if len(e.visiting) >= longestChain {
		e.errorf(at, name+" ends too long a chain", "At most %d of them may depend on one another in a row.", longestChain)
		return false
	}
	e.visiting = append(e.visiting, name)
	return true
}

func (e *evaluation) leave() { e.visiting = e.visiting[:len(e.visiting)-1] }
