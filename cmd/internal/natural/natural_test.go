package natural

import (
	"cmp"
	"testing"
)

func TestCompare(t *testing.T) {
	ordered := []string{
		"", "0", "9", "10", "99999999999999999999", "100000000000000000000",
		"cam", "cam-0", "cam-0a", "cam-1", "Cam-2", "cam-02", "cam-2", "cam-2.9", "cam-2.10", "cam-2b", "CAM-3", "cam-10", "cam-a",
		"Gate", `nest["2"]`, `nest["10"]`, "Ärmel 2", "ärmel 10", "\xfe", "\xff",
	}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
		}
	}
}
