package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/camform/camform/drivers"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/engine/internal/planner"
	"github.com/camform/camform/schema"
)

// FindAction returns the action with that path, or with that last word of its
// path. Letter case does not count, and a dash is an underscore.
func FindAction(m *schema.Model, name string) (*schema.Setting, error) {
	wanted := strings.ReplaceAll(strings.ToLower(name), "-", "_")
	var paths, words []string
	var found []*schema.Setting
	for _, action := range m.Actions {
		if action == m.Hold {
			continue
		}
		_, word, _ := strings.Cut(action.Path, ".")
		paths, words = append(paths, action.Path), append(words, word)
		if wanted == action.Path || wanted == word {
			found = append(found, action)
		}
	}
	if len(found) == 1 {
		return found[0], nil
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the %s has no actions", m.Name)
	}
	hint := ""
	if near := schema.Nearest(wanted, append(words, paths...)); near != "" && len(found) == 0 {
		hint = fmt.Sprintf(" Did you mean %q?", near)
	}
	return nil, fmt.Errorf("the %s has no action %q.%s Its actions are %s", m.Name, name, hint, strings.Join(paths, ", "))
}

// Run runs an action once and returns its result in words. The run goes on
// record, and an action that writes EEPROM is counted first. Asking before one
// that discards settings is the caller's part.
func (e *Engine) Run(ctx context.Context, camera config.Camera, policy config.Policy, action string) (string, error) {
	var words string
	result := e.visit(&config.Config{Cameras: []config.Camera{camera}, Policy: policy}, func(j *job) {
		s, err := FindAction(camera.Model, action)
		if err == nil && s.Run.Stores && camera.LiveOnly {
			err = fmt.Errorf("%s writes EEPROM, and the camera has persist = false", s.Path)
		}
		if j.result.fail(err); err != nil {
			return
		}
		record := j.newRecord()
		record.note = s.Path
		j.withCamera(ctx, func(device *drivers.Camera) error {
			words, err = record.runAction(ctx, device, s)
			return err
		})
		record.finish(ctx)
	})
	if err := result.Cameras[0].Err; err != nil {
		return "", err
	}
	return words, nil
}

func (r *record) runAction(ctx context.Context, device *drivers.Camera, action *schema.Setting) (string, error) {
	m := r.camera.Model
	w := write{stores: actionStores(m, action)}
	if err := r.checkPolicy(ctx, w.stores); err != nil {
		return "", err
	}
	if err := r.loadMemos(ctx); err != nil {
		return "", err
	}
	if err := device.Probe(ctx); err != nil {
		return "", err
	}
	if err := r.begin(ctx); err != nil {
		return "", err
	}
	if action.Run.Discards && action.Run.Stores {
		r.forgetUnreadable()
	}
	if err := r.announce(ctx, w); err != nil {
		return "", err
	}
	r.progress(r.camera.Name, Writing, 0)
	words, err := device.Run(ctx, action)
	if err == nil || errors.Is(err, drivers.ErrUnconfirmed) {
		r.sent(w)
	}
	if err == nil && action.Run.Discards {
		for _, s := range m.Settings {
			if s.Access == schema.Plain && !s.WriteOnly {
				r.memos.Forget(s, s.Zone.StoredArea(0)) // live and stored are equal again
			}
		}
	}
	return words, err
}

// actionStores returns the most that an action may write: no manual says less.
func actionStores(m *schema.Model, action *schema.Setting) []schema.Cell {
	if !action.Run.Stores {
		return nil
	}
	var cells []schema.Cell
	for bank := range max(len(m.Banks), 1) {
		cells = append(cells, planner.WholeEEPROM(bank))
	}
	counted := map[schema.Cell]bool{}
	for _, s := range m.Settings {
		for _, address := range s.Addresses() {
			cell := schema.Cell{Area: s.Zone.StoredArea(0), Address: address}
			if m.Store == schema.StoreFlag && s.Access == schema.Plain && !s.LiveOnly && !counted[cell] {
				counted[cell] = true
				cells = append(cells, cell)
			}
		}
	}
	return cells
}
