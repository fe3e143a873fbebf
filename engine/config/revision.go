package config

import (
	"slices"

	"github.com/camform/camform/engine/config/internal/tree"
)

// LoadRevision is Load of path as it was in a git revision, such as "HEAD" or
// "origin/main". It changes nothing in the repository. Tables and other files come
// from the revision too, except those that git does not keep: files outside the
// repository, ignored ones, and those of opts that the revision lacks.
//
// A variable that the revision does not declare may still be set. If the
// revision lacks path itself, the error is fs.ErrNotExist.
func LoadRevision(revision, path string, opts Options) (*Config, error) {
	files, err := tree.AtRevision(revision, path, slices.Concat(opts.VarFiles, opts.ModelFiles))
	if err != nil {
		return nil, err
	}
	source, err := parse(files, path)
	if err != nil {
		return nil, err
	}
	source.past, source.dir = true, ""
	return source.Eval(opts)
}
