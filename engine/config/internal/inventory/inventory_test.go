package inventory_test

import (
	"fmt"
	"strings"
	"testing"

	ctyjson "github.com/zclconf/go-cty/cty/json"

	"github.com/camform/camform/engine/config/internal/inventory"
)

func TestSavedFormsReadAlike(t *testing.T) {
	const want = `[{"name":"a","time":"1,5","unit":"007"},{"name":"b c","time":"","unit":"08"}]`
	for name, text := range map[string]string{
		"commas":      "name,unit,time\na,007,\"1,5\"\nb c,08,",
		"semicolons":  "\uFEFFname;unit;time\r\na;007;1,5\r\nb c;08;\r\n",
		"tabs":        "name\tunit\ttime\na\t007\t1,5\nb c\t08\n",
		"sep line":    "sep=|\nname|unit|time\na|007|1,5\nb c|08|\n",
		"empty parts": ";;;;\n;name;unit;time;;\n\n;a;007;1,5;;\n; ;;\n;b c;08;;;\n;;;;\n",
		"spaces":      " name , unit\u00a0,time\n a,007\u00a0, \"1,5\"\nb\u00a0c , 08 , \n",
		"formulas":    "name;unit;time\na;=\"007\";1,5\nb c;\"=\"\"08\"\"\";\n",
		"title":       "Cameras, hall 2;;\n\nname;unit;time\na;007;1,5\nb c;08;\n",
		"joined":      "name;unit;time\na;007;1,5\nname;unit;time\nb c;08;\n",
	} {
		rows, err := inventory.Decode(text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got, _ := ctyjson.Marshal(rows.Rows, rows.Rows.Type()); string(got) != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestErrorsNameTheRow(t *testing.T) {
	for says, text := range map[string]string{
		`row 4 has "5" in column 3`:     "a,b\n1,2\n\n3,4,5\n",
		"row 3 has a stray or unclosed": "sep=,\na,b\n\"1,2\n3,4\n",
		`row 1 names the column "a"`:    "a,a\n1,2\n",
		"the table is empty":            ",,\n",
		"limited to":                    "a\n" + strings.Repeat("1\n", 300_000),
	} {
		if _, err := inventory.Decode(text); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
