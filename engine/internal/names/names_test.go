package names

import (
	"slices"
	"testing"
)

func TestSelect(t *testing.T) {
	cameras := []string{"a", `site["a"]`, `site["hall/2"]`, `site["q\"t"]`, "left"}
	for pattern, want := range map[string][]int{
		"a": {0}, "a*": {0, 1}, "site": {1, 2, 3}, `site["a"]`: {1}, "site[a]": {1}, "s*[h*]": {2},
		"hall*": {2}, `q"t`: {3}, `q\"t`: {3}, "*": {0, 1, 2, 3, 4}, "l?ft": {4}, "right": nil, "": nil, "[": nil,
	} {
		if got := Select(pattern, cameras); !slices.Equal(got, want) {
			t.Errorf("%q selects %v, want %v", pattern, got, want)
		}
	}
}
