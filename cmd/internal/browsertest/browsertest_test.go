package browsertest

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestLayoutFaultsAreFound(t *testing.T) {
	page := Open(t, []byte(`<!DOCTYPE html><style>
		body { margin: 0; }
		@media screen and (max-width: 400px) { .wide { width: 500px; } .word { width: 30px; overflow-wrap: anywhere; } }
		@media print { .clip { height: 4px; overflow: auto; } }
	</style><p class="wide">a<p class="word">unreachable<p class="clip">b`))
	for medium, want := range map[Medium][]string{
		Desktop: {},
		Phone:   {"the page is 500 px wide, on 375 px", `the word "unreachable" is split between lines`},
		Paper:   {`<p class="clip"> does not hold its content`},
	} {
		page.Show(medium)
		if diff := cmp.Diff(want, page.LayoutFaults()); diff != "" {
			t.Errorf("%s: -want +got:\n%s", medium.Name, diff)
		}
	}
}
