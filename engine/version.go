package engine

import (
	"cmp"
	"runtime/debug"
)

// version is set when a release is built.
var version string

// Version returns camform's version.
func Version() string {
	const module = "github.com/camform/camform"
	built := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "(devel)" {
				built = m.Version
			}
		}
	}
	return cmp.Or(version, built, "devel")
}
