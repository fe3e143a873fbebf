package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestEveryCommandHasAnExampleAndIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	documented := func(f *pflag.Flag) {
		if !strings.Contains(string(manual), "`--"+f.Name) {
			t.Errorf("the manual lacks --%s", f.Name)
		}
	}
	root := Root()
	root.PersistentFlags().VisitAll(documented)
	for _, cmd := range root.Commands() {
		if !strings.Contains(cmd.Example, "camform "+cmd.Name()) {
			t.Errorf("%s has no example", cmd.Name())
		}
		if !regexp.MustCompile(`(?m)^\| \[?` + "`" + cmd.Name()).Match(manual) {
			t.Errorf("the manual lacks %s", cmd.Name())
		}
		cmd.Flags().VisitAll(documented)
	}
}
