package lsp

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
)

// surveyLife bounds how long a table that has changed on disk can go unnoticed in an editor that watches no files.
const surveyLife = 3 * time.Second

// project is a configuration as one request sees it. It reads the other files only if they are needed.
type project struct {
	// files returns the configuration's documents, and those that only bring models.
	files  func() (own, modelFiles []*document)
	survey func() survey
}

// survey says which models apply where. Cameras that say the same about their
// model are evaluated once, under a name that stands for all of them.
type survey struct {
	config.Survey
	standIns map[*outline.Block]string
}

type cachedSurvey struct {
	config.Survey
	blocks []string
	made   time.Time
}

// projectOf returns the configuration that an open buffer belongs to, or nil.
func (s *server) projectOf(uri string) (*project, *document) {
	d := s.open[bufferPath(uri)]
	if d == nil || s.folders[folderPath(d)] == nil {
		return nil, nil
	}
	f := s.folders[folderPath(d)]
	p := &project{files: sync.OnceValues(func() (own, modelFiles []*document) { return s.documents(f) })}
	p.survey = sync.OnceValue(func() survey {
		blocks, standIns := p.skeleton()
		if !slices.Equal(blocks, f.survey.blocks) || time.Since(f.survey.made) > surveyLife {
			f.survey = cachedSurvey{overlayOf(s.open).Survey(filepath.Dir(d.path), blocks, s.opts.Config), blocks, time.Now()}
		}
		return survey{f.survey.Survey, standIns}
	})
	return p, d
}

// skeleton returns what decides the models of cameras and profiles, as one text
// for each block. It is short, and stays the same while settings are typed.
func (p *project) skeleton() (blocks []string, standIns map[*outline.Block]string) {
	standIns = map[*outline.Block]string{}
	cameras := map[string]string{} // stand-ins by their attributes
	own, _ := p.files()
	for _, d := range own {
		for _, b := range d.outline().Root.Blocks {
			switch plainRole(b) {
			case cameraBlock:
				attributes := d.attributeLines(b, "for_each", "model", "profile")
				if cameras[attributes] == "" {
					cameras[attributes] = strconv.Itoa(len(cameras))
					blocks = append(blocks, fmt.Sprintf("camera %q {\n%s}", cameras[attributes], attributes))
				}
				standIns[b] = cameras[attributes]
			case profileBlock:
				blocks = append(blocks, fmt.Sprintf("profile %q {\n%s}", b.Label(), d.attributeLines(b, "model", "extends")))
			case localsBlock:
				for _, a := range b.Attributes {
					blocks = append(blocks, "locals {\n"+d.slice(a.Span)+"\n}")
				}
			case variableBlock, modelBlock:
				blocks = append(blocks, d.slice(b.Span))
			}
		}
	}
	return blocks, standIns
}

// attributeLines returns those of some attributes that have a value, one on each line.
func (d *document) attributeLines(b *outline.Block, names ...string) (lines string) {
	for _, name := range names {
		if a := b.Attribute(name); a != nil && len(a.Value) > 0 && a.Value[len(a.Value)-1].Text != "." {
			lines += name + " = " + d.slice(a.ValueSpan()) + "\n"
		}
	}
	return lines
}

var builtinModels = sync.OnceValue(func() (models []*schema.Model) {
	for _, name := range schema.Names() {
		if m, err := schema.Builtin(name); err == nil {
			models = append(models, m)
		}
	}
	return models
})

func (p *project) allModels() []*schema.Model {
	return slices.Concat(p.survey().Models, builtinModels())
}

// model returns the model of that name, or nil.
func (p *project) model(name string) *schema.Model {
	if m, err := schema.Builtin(name); err == nil {
		return m
	}
	for _, m := range p.survey().Models {
		if strings.EqualFold(m.Name, name) {
			return m
		}
	}
	return nil
}

// modelsOf returns the models that a block's settings are for. Where nothing says, it may be any.
func (p *project) modelsOf(b *outline.Block) []*schema.Model {
	var models []*schema.Model
	switch plainRole(b) {
	case sectionBlock:
		if m := p.model(b.Label()); m != nil {
			return []*schema.Model{m}
		}
		return p.modelsOf(b.Parent)
	case cameraBlock, profileBlock:
		models = p.declaredModels(b)
	case fileBlock:
	default:
		return p.modelsOf(b.Parent)
	}
	if len(models) == 0 {
		return p.allModels()
	}
	return models
}

func (p *project) declaredModels(b *outline.Block) []*schema.Model {
	if a := b.Attribute("model"); a != nil && len(a.Value) == 1 && a.Value[0].Kind == outline.String {
		if m := p.model(a.Value[0].Name()); m != nil {
			return []*schema.Model{m}
		}
	}
	if plainRole(b) == profileBlock {
		return p.survey().Profiles[b.Label()]
	}
	return p.survey().Cameras[p.survey().standIns[b]]
}

// roleOf returns a block's role. A user's model may have a group called step or model.
func (p *project) roleOf(b *outline.Block) role {
	plain := plainRole(b)
	if plain == stepBlock || plain == sectionBlock && len(b.Attributes) > 0 || plain == sectionBlock && len(b.Labels) == 0 {
		for _, m := range p.modelsOf(b.Parent) {
			if slices.ContainsFunc(m.Settings, func(s *schema.Setting) bool { return splitPath(s.Path).group == b.Kind() }) {
				return groupBlock
			}
		}
	}
	return plain
}

// declaration is a profile, a variable, a local or a model, where it is written.
type declaration struct {
	name string
	in   *document
	// nameAt is its name, and whole all of it.
	nameAt, whole outline.Span
}

// modelRoot stands among the roots of references for the names of models, which have none.
const modelRoot = "model"

var declaringBlocks = map[string]role{"profile": profileBlock, "var": variableBlock, "local": localsBlock, modelRoot: modelBlock}

// declarations returns what can follow a root such as var, in the order of the files.
func (p *project) declarations(root string) []declaration {
	wanted, declared := declaringBlocks[root]
	if !declared {
		return nil
	}
	documents, modelFiles := p.files()
	if wanted == modelBlock {
		documents = slices.Concat(documents, modelFiles)
	}
	var all []declaration
	for _, d := range documents {
		for _, b := range d.outline().Root.Blocks {
			switch {
			case plainRole(b) != wanted:
			case wanted == localsBlock:
				for _, a := range b.Attributes {
					all = append(all, declaration{a.Name.Text, d, a.Name.Span, a.Span})
				}
			case b.Label() != "":
				all = append(all, declaration{b.Label(), d, b.Labels[0].Span, b.Span})
			}
		}
	}
	return all
}
