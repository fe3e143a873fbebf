package config

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/engine/config/internal/tree"
	"github.com/camform/camform/schema"
)

// Survey tells an editor which models apply where.
type Survey struct {
	// Models are the user's own that have no error.
	Models []*schema.Model
	// Cameras holds the models of each camera block by its name. With for_each there may be several.
	Cameras map[string][]*schema.Model
	// Profiles holds each profile's model, or for one without, those of the cameras and profiles that use it.
	Profiles map[string][]*schema.Model
	// Columns holds the names in each.value, by the name of the camera block.
	Columns map[string][]string
}

// Survey evaluates blocks, each given as its text, as if they were a file in the
// folder dir. It passes over every error, so it serves while they are being typed.
func (o Overlay) Survey(dir string, blocks []string, opts Options) Survey {
	survey := Survey{Cameras: map[string][]*schema.Model{}, Profiles: map[string][]*schema.Model{}, Columns: map[string][]string{}}
	s, err := o.parseBlocks(dir, blocks)
	if err != nil {
		s, err = o.parseBlocks(dir, slices.DeleteFunc(slices.Clone(blocks), func(block string) bool {
			file, _ := syntax.Parse("", []byte(block+"\n"), nil)
			return file.Broken
		}))
	}
	if err != nil {
		return survey
	}
	e := s.newEvaluation(opts)
	if e.prepareModels() != nil { // a file of opts.ModelFiles is broken
		e.models = loadModels(e.parsed, &e.report)
	}
	for _, name := range e.models.names {
		survey.Models = withModel(survey.Models, e.models.blocks[name].model)
	}
	e.fillScope()
	for _, name := range e.profiles.names {
		survey.addProfiles(e, e.profile(name, e.profiles.byName[name].at))
	}
	for _, name := range e.cameras.names {
		survey.addCamera(e, name)
	}
	return survey
}

func (o Overlay) parseBlocks(dir string, blocks []string) (*Source, error) {
	path := filepath.Join(dir, ".survey.hcl")
	files := Overlay{path: []byte(strings.Join(blocks, "\n") + "\n")}
	maps.Copy(files, o)
	return parse(tree.WithBuffers(files), path)
}

func (s Survey) addCamera(e *evaluation, name string) {
	b := e.cameras.byName[name]
	instances := e.forEach(b.attributes["for_each"])
	keys := slices.Sorted(maps.Keys(instances))
	if len(keys) == 0 { // the block may name its model without any instance
		keys, instances = []string{""}, map[string]cty.Value{"": cty.DynamicVal}
	}
	if row := instances[keys[0]]; row.IsKnown() && !row.IsNull() && (row.Type().IsObjectType() || row.Type().IsMapType()) {
		s.Columns[name] = slices.Sorted(maps.Keys(row.AsValueMap()))
	}
	for _, key := range keys {
		e.meter.AddCamera()
		each := cty.ObjectVal(map[string]cty.Value{"key": cty.StringVal(key), "value": instances[key]})
		l := e.evalLayer(b, "profile", with(e.scope, "each", each))
		s.Cameras[name] = withModel(s.Cameras[name], l.model)
		s.addProfiles(e, l)
	}
}

// addProfiles notes a layer's model for the profiles in it that have none of their own.
func (s Survey) addProfiles(e *evaluation, l *layer) {
	for _, b := range l.blocks() {
		if profile := e.layers[b.profile]; profile != nil && (profile == l || profile.model == nil) {
			s.Profiles[b.profile] = withModel(s.Profiles[b.profile], l.model)
		}
	}
}

func withModel(models []*schema.Model, m *schema.Model) []*schema.Model {
	if m == nil || slices.Contains(models, m) {
		return models
	}
	return append(models, m)
}
