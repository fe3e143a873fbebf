package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/schema"
)

func newSchemaCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "schema [MODEL] [SETTING | WORD...]",
		Short: "List and search models, settings and values",
		Long: `Schema lists the models, the settings of one, or all about one setting. Other words are
looked for in names, descriptions and vendor mnemonics, in MODEL or else in every model.`,
		Example: `  camform schema
  camform schema stc-hd133dv exposure.time
  camform schema stc-af56 white balance
  camform schema AGCMAXL`,
		ValidArgsFunction: a.completeSchema,
		RunE:              func(_ *cobra.Command, args []string) error { return a.showSchema(args) },
	}
}

func (a *app) showSchema(args []string) error {
	var unknownModel error
	if len(args) > 0 {
		var m *schema.Model
		if m, unknownModel = a.findModel(args[0]); unknownModel == nil {
			return a.showModel(m, args[1:])
		}
	}
	models, err := a.allModels()
	if err != nil {
		return err
	}
	if len(args) == 0 {
		return a.view().Show(view.Models(models))
	}
	var found []view.Listing
	for _, m := range models {
		if settings := search(m, args); len(settings) > 0 {
			found = append(found, view.Listing{Model: m, Settings: settings})
		}
	}
	if len(found) == 0 {
		return fmt.Errorf("no setting matches %q, and %w", strings.Join(args, " "), unknownModel)
	}
	return a.view().Show(view.Matches(found))
}

func (a *app) showModel(m *schema.Model, words []string) error {
	query := strings.Join(words, " ")
	if s := m.Setting(query); s != nil && s != m.Hold {
		return a.view().Show(view.Settings(view.Listing{Model: m, Settings: []*schema.Setting{s}}))
	}
	if found := search(m, words); len(found) > 0 {
		return a.view().Show(view.Settings(view.Listing{Model: m, Settings: found}))
	}
	var paths []string
	for _, s := range search(m, nil) {
		paths = append(paths, s.Path)
	}
	if near := schema.Nearest(query, paths); near != "" {
		return fmt.Errorf("no setting of the %s matches %q; did you mean %q?", m.Name, query, near)
	}
	return fmt.Errorf(`no setting of the %s matches %q; "camform schema %[1]s" lists them`, m.Name, query)
}

var separators = strings.NewReplacer("_", " ", "-", " ")

// search returns the settings and actions whose path or description has all the words.
func search(m *schema.Model, words []string) []*schema.Setting {
	plain := func(text string) string { return separators.Replace(strings.ToLower(text)) }
	unkeyed := func(path string) string {
		group, _, name := view.SplitPath(path)
		return group + "." + name
	}
	var wanted []string
	for _, word := range words {
		// A listing shows repeated settings as group[0-63].name.
		if _, key, _ := view.SplitPath(word); strings.ContainsAny(key, "-,") {
			word = unkeyed(word)
		}
		wanted = append(wanted, strings.Fields(plain(word))...)
	}
	return slices.DeleteFunc(slices.Concat(m.Settings, actionsOf(m)), func(s *schema.Setting) bool {
		text := plain(s.Path + " " + unkeyed(s.Path) + " " + s.Description)
		return slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(text, word) })
	})
}

func (a *app) completeSchema(cmd *cobra.Command, args []string, partial string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return a.completeModels(cmd, args, partial)
	}
	m, err := a.findModel(args[0])
	if err != nil || len(args) > 1 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return settingChoices(search(m, nil)), cobra.ShellCompDirectiveNoFileComp
}
