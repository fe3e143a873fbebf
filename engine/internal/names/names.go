// Package names finds cameras and actions by the names that people type.
package names

import (
	"path"
	"slices"
	"strconv"
	"strings"
)

// Select returns the indexes of the names that a pattern matches. A pattern that
// is exactly one camera's name selects that camera alone.
func Select(pattern string, names []string) []int {
	if i := slices.Index(names, pattern); i >= 0 {
		return []int{i}
	}
	var selected []int
	for i, name := range names {
		if Match(pattern, name) {
			selected = append(selected, i)
		}
	}
	return selected
}

// Match reports whether a name or a glob matches a camera. One that for_each has
// made, such as site["a"], also answers to site, to a, and to site[a], which is
// what a shell leaves of its name.
func Match(pattern, name string) bool {
	i := strings.Index(name, `["`)
	if glob(pattern, name) || i < 0 {
		return glob(pattern, name)
	}
	block, spelled := name[:i], strings.TrimSuffix(name[i+2:], `"]`)
	key, _ := strconv.Unquote(`"` + spelled + `"`)
	blockPattern, keyPattern, indexed := strings.Cut(strings.TrimSuffix(pattern, "]"), "[")
	return glob(pattern, block) || glob(pattern, key) || glob(pattern, spelled) ||
		indexed && glob(blockPattern, block) && glob(strings.Trim(keyPattern, `"`), key)
}

// glob is path.Match for names, in which a slash is nothing special.
func glob(pattern, name string) bool {
	matched, _ := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(name, "/", "\x00"))
	return name != "" && (matched || pattern == name)
}
