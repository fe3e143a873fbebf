package names

import (
	"fmt"
	"strings"

	"github.com/camform/camform/schema"
)

// Action returns the action with that path, or with that last word of its
// path. Letter case does not count, and a dash is an underscore.
func Action(m *schema.Model, name string) (*schema.Setting, error) {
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
