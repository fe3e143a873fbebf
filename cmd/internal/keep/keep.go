// Package keep writes a camera's values into the files of its configuration. It
// changes only the values, and leaves comments, layout, encoding and line ends alone.
package keep

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema"
	"github.com/camform/camform/schema/textfile"
)

// maxFile is the limit that package config has for a file.
const maxFile = 8 << 20

// Source says how to load one camera of a configuration.
type Source struct {
	Path    string
	Options config.Options
}

func (s Source) load(overlay config.Overlay) (*config.Config, error) {
	cfg, err := overlay.Load(s.Path, s.Options)
	if err == nil && len(cfg.Cameras) != 1 {
		err = fmt.Errorf("%q now selects %d cameras, and not one", strings.Join(s.Options.Cameras, ", "), len(cfg.Cameras))
	}
	return cfg, err
}

// Request says what to keep, and where.
type Request struct {
	// Settings are those to write. Live has their values, and the modes that give these their meaning.
	Settings []*schema.Setting
	Live     Values
	// Profile writes an inherited value where it is declared, and not into the camera's own block.
	Profile bool
	// Force overwrites an expression, and writes into a block that has for_each.
	Force bool
}

// Change is one value that is written. A zero From was not declared. A zero To is
// null, for a declared setting that does not exist in the mode that is kept.
type Change struct {
	Setting string       `json:"setting"`
	From    schema.Value `json:"from"`
	To      schema.Value `json:"to"`
	File    string       `json:"file"`
	Line    int          `json:"line"`
	// Profile is the one that holds the line, if any.
	Profile string `json:"profile,omitempty"`
}

// NeedsForceError names the lines that are changed only with Request.Force.
type NeedsForceError struct{ Reasons []string }

func (e *NeedsForceError) Error() string { return strings.Join(e.Reasons, "\n") }

// Rewrite is the new text of some files, checked but not yet saved.
type Rewrite struct {
	Changes []Change
	// Config is the camera's configuration with the changes.
	Config *config.Config

	request Request
	camera  *config.Camera
	drafts  map[string]*draft
	encoded config.Overlay
	refused NeedsForceError
}

// Prepare works out the files as they would be, from the files as they are now. It writes nothing.
func Prepare(source Source, request Request) (*Rewrite, error) {
	cfg, err := source.load(nil)
	if err != nil {
		return nil, err
	}
	r := &Rewrite{
		Changes: []Change{}, Config: cfg, camera: &cfg.Cameras[0],
		drafts: map[string]*draft{}, encoded: config.Overlay{},
	}
	if r.request, err = request.of(r.camera); err != nil {
		return nil, err
	}
	edits, err := r.plan()
	if err != nil || len(edits) == 0 {
		return r, err
	}
	for _, e := range edits {
		e.write()
	}
	for _, e := range edits {
		e.Line = e.draft.line(e.find().start)
		r.Changes = append(r.Changes, e.Change)
		if r.encoded[e.File] = e.draft.file.Bytes; e.draft.err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", e.File, e.draft.err)
		}
	}
	if r.Config, err = source.load(r.encoded); err != nil {
		return nil, fmt.Errorf("the configuration would not be valid with these values: %w", view.InOneLine(err))
	}
	return r, r.check()
}

// of returns the request in terms of a camera's model. Each load makes a user's model anew.
func (r Request) of(camera *config.Camera) (Request, error) {
	live, settings := Values{}, make([]*schema.Setting, len(r.Settings))
	for s, value := range r.Live {
		live[camera.Model.Setting(s.Path)] = value
	}
	delete(live, nil)
	for i, s := range r.Settings {
		if settings[i] = camera.Model.Setting(s.Path); settings[i] == nil {
			return r, fmt.Errorf("the model of camera %q has changed, and has no setting %s", camera.Name, s.Path)
		}
	}
	r.Live, r.Settings = live, settings
	return r, nil
}

// An edit is a Change and the way to its line.
type edit struct {
	Change
	draft *draft
	// find returns its attribute, which is nil before it has been added.
	find  func() *node
	write func()
}

// plan finds the place of each value that differs.
func (r *Rewrite) plan() ([]edit, error) {
	live := r.request.Live
	declarations, after := Declarations(r.camera, live), Declared(r.camera, live)
	targets := Values{}
	for _, s := range r.request.Settings {
		if !live.Same(s, live[s], after[s]) {
			after[s] = live.Spell(s, live[s], after[s])
			targets[s] = after[s]
		}
	}
	var edits []edit
	for _, s := range r.camera.Model.Settings {
		declared, isDeclared := declarations[s]
		// The language drops an inherited setting by itself when the camera overrides its mode.
		obsolete := isDeclared && !s.Exists(after.State) && (declared.Profile == "" || r.request.Profile)
		if targets[s].IsZero() && !obsolete {
			continue
		}
		e, err := r.locate(s, declared, targets[s])
		if err != nil {
			return nil, err
		}
		edits = append(edits, e)
	}
	if len(r.refused.Reasons) > 0 && !r.request.Force {
		return nil, &r.refused
	}
	return edits, nil
}

// locate decides where a value goes, and notes what speaks against writing there.
func (r *Rewrite) locate(s *schema.Setting, declared config.Setting, value schema.Value) (e edit, err error) {
	e.Change = Change{Setting: s.Path, From: declared.Value, To: value}
	at := r.camera.Range
	inPlace := declared.Path != "" && (declared.Profile == "" || r.request.Profile)
	if inPlace {
		at, e.Profile = declared.Range, declared.Profile
	}
	if e.File = at.Filename; r.drafts[e.File] == nil {
		file, err := textfile.Load(e.File, maxFile)
		if err != nil {
			return e, err
		}
		r.drafts[e.File] = newDraft(file)
	}
	d, where := r.drafts[e.File], place{r.camera.Model, s.Path, declared.Bank}
	marked := d.mark(at.Start.Byte)
	if marked() == nil {
		return e, fmt.Errorf("%s has changed while it was read: try again", e.File)
	}
	if e.draft, e.find = d, marked; !inPlace {
		e.find = func() *node { return where.attribute(marked()) }
	}
	find := e.find
	e.write = func() {
		if n := find(); n != nil {
			d.replace(n, value)
		} else {
			d.add(marked(), where, value)
		}
	}
	if n := find(); n != nil && !literalForm.MatchString(d.source(n)) {
		r.refuse(e.File, n, "%s is an expression: %s", s.Path, strings.Join(strings.Fields(d.source(n)), " "))
	}
	if block := d.root.at(r.camera.Range.Start.Byte); e.Profile == "" && block != nil && block.attribute("for_each") != nil {
		r.refuse(e.File, block.attribute("for_each"), "this block has for_each, so a value in it goes to all its cameras")
	}
	return e, nil
}

func (r *Rewrite) refuse(file string, n *node, format string, args ...any) {
	reason := fmt.Sprintf("%s line %d: %s", file, r.drafts[file].line(n.start), fmt.Sprintf(format, args...))
	if !slices.Contains(r.refused.Reasons, reason) {
		r.refused.Reasons = append(r.refused.Reasons, reason)
	}
}

// check makes sure that the new files give the camera each value, whatever else they hold.
func (r *Rewrite) check() error {
	camera := &r.Config.Cameras[0]
	request, err := r.request.of(camera)
	if err != nil {
		return err
	}
	declared := Declared(camera, request.Live)
	for _, c := range r.Changes {
		if s := camera.Model.Setting(c.Setting); !c.To.IsZero() && !request.Live.Same(s, c.To, declared[s]) {
			return fmt.Errorf("a value of %s on line %d of %s would be overridden, so write it by hand: %s", c.Setting, c.Line, c.File, c.To.HCL())
		}
	}
	return nil
}

// Save writes the files. If one cannot be written, it puts the others back.
func (r *Rewrite) Save() error {
	names := slices.Sorted(maps.Keys(r.encoded))
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && info.Mode().Perm()&0o222 == 0 {
			return fmt.Errorf("cannot write %s: it is read-only", name)
		}
	}
	for i, name := range names {
		if err := textfile.Write(name, r.encoded[name]); err != nil {
			for _, written := range names[:i] {
				err = errors.Join(err, textfile.Write(written, r.drafts[written].saved))
			}
			return err
		}
	}
	return nil
}

// String describes the change in one line.
func (c Change) String() string {
	text := fmt.Sprintf("%s line %d: %s = %s", c.File, c.Line, c.Setting, c.To.HCL())
	switch {
	case c.To.IsZero():
		text += fmt.Sprintf(" (was %s, but does not exist in this mode)", c.From.HCL())
	case !c.From.IsZero():
		text += fmt.Sprintf(" (was %s)", c.From.HCL())
	}
	if c.Profile != "" {
		text += fmt.Sprintf(", in profile %q", c.Profile)
	}
	return text
}
