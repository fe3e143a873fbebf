package cli

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/camform/camform/cmd/internal/view"
	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema/textfile"
)

func newFmtCommand(a *app) *cobra.Command {
	var check bool
	cmd := &cobra.Command{
		Use:   "fmt [PATH...]",
		Short: "Give configuration files the standard layout",
		Long: `Fmt changes only white space, keeps each file's encoding and line ends, and lists the files
that it changes. It changes none if one has a syntax error.`,
		Example: "  camform fmt\n  camform fmt --check site",
		RunE: func(_ *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				paths = []string{"."}
			}
			return a.format(paths, check)
		},
	}
	cmd.Flags().BoolVar(&check, "check", false, "change nothing, and exit with 1 if a file would change")
	return cmd
}

func (a *app) format(paths []string, check bool) error {
	files, formatted, err := unformatted(paths)
	if err != nil {
		return err
	}
	for _, file := range files {
		if !check {
			if err := textfile.Write(file, formatted[file]); err != nil {
				return err
			}
		}
		a.view().Story().Printf("%s", file)
	}
	err = a.view().Show(struct {
		view.Header
		Files []string `json:"files"`
	}{view.Versioned(), files})
	if err == nil && check && len(files) > 0 {
		err = fmt.Errorf(`%s would change: run "camform fmt"`, view.Count(len(files), "file"))
	}
	return err
}

// unformatted returns the files that would change, and their new content.
func unformatted(paths []string) ([]string, map[string][]byte, error) {
	changed, formatted := []string{}, map[string][]byte{}
	var broken config.Error
	for _, path := range paths {
		files, err := config.Files(path)
		if err != nil {
			return nil, nil, err
		}
		for _, file := range files {
			before, after, err := config.Format(file)
			if invalid, ok := errors.AsType[*config.Error](err); ok {
				broken.Diagnostics = append(broken.Diagnostics, invalid.Diagnostics...)
			} else if err != nil {
				return nil, nil, err
			} else if _, seen := formatted[file]; !seen && !bytes.Equal(before, after) {
				changed, formatted[file] = append(changed, file), after
			}
		}
	}
	if len(broken.Diagnostics) > 0 {
		return nil, nil, &broken
	}
	return changed, formatted, nil
}
