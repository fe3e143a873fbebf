package engine

import "github.com/camform/camform/engine/config"

// GitCommit returns the commit that cfg was loaded from, as a run records it: with
// "-dirty" if its folder has uncommitted changes, and "" outside a git repository.
func (e *Engine) GitCommit(cfg *config.Config) string { return e.commits.start(cfg.Dir)() }
