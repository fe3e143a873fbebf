package schema_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/camform/camform/schema"
)

func builtin(t testing.TB, name string) *schema.Model {
	t.Helper()
	m, err := schema.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func setting(t testing.TB, m *schema.Model, path string) *schema.Setting {
	t.Helper()
	s := m.Setting(path)
	if s == nil {
		t.Fatalf("the %s has no %s", m.Name, path)
	}
	return s
}

func encode(t testing.TB, s *schema.Setting, text string, state schema.State) schema.Pattern {
	t.Helper()
	p, err := s.Encode(schema.Text(text), state)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// declare reads "path=value path=value" as the settings and the state that knows only them.
func declare(t testing.TB, m *schema.Model, pairs string) ([]*schema.Setting, schema.State) {
	t.Helper()
	var declared []*schema.Setting
	known := map[*schema.Setting]schema.Pattern{}
	state := func(s *schema.Setting) (schema.Pattern, bool) { p, ok := known[s]; return p, ok }
	for pair := range strings.FieldsSeq(pairs) {
		path, value, _ := strings.Cut(pair, "=")
		s := setting(t, m, path)
		declared, known[s] = append(declared, s), encode(t, s, value, nil)
	}
	return declared, state
}

func stateOf(t testing.TB, m *schema.Model, pairs string) schema.State {
	t.Helper()
	_, state := declare(t, m, pairs)
	return state
}

// cells reads hex words such as "1E=08" and "60-77=FF".
func cells(t testing.TB, table string) map[int]uint16 {
	t.Helper()
	values := map[int]uint16{}
	for word := range strings.FieldsSeq(table) {
		var first, last int
		var value uint16
		if _, err := fmt.Sscanf(word, "%X-%X=%X", &first, &last, &value); err != nil {
			if _, err := fmt.Sscanf(word, "%X=%X", &first, &value); err != nil {
				t.Fatalf("%q: %v", word, err)
			}
			last = first
		}
		for address := first; address <= last; address++ {
			values[address] = value
		}
	}
	return values
}

// written returns the cells that p gives in empty memory, in the notation of cells.
func written(s *schema.Setting, p schema.Pattern) string {
	memory, area := schema.Memory{}, s.Zone.LiveArea()
	s.Write(memory, area, p)
	var words []string
	for _, address := range s.Addresses() {
		words = append(words, fmt.Sprintf("%02X=%02X", address, memory[schema.Cell{Area: area, Address: address}]))
	}
	return strings.Join(words, " ")
}

// decode loads the model blocks of source in order, and returns the last.
func decode(source string) (m *schema.Model, diags hcl.Diagnostics) {
	file, diags := hclsyntax.ParseConfig([]byte(source), "user.hcl", hcl.InitialPos)
	if diags.HasErrors() {
		return nil, diags
	}
	loaded := map[string]*schema.Model{}
	find := func(name string) (*schema.Model, error) {
		if m := loaded[name]; m != nil {
			return m, nil
		}
		return schema.Builtin(name)
	}
	for _, block := range file.Body.(*hclsyntax.Body).Blocks {
		if m, diags = schema.Decode(block.AsHCLBlock(), string(block.Range().SliceBytes([]byte(source))), find); diags.HasErrors() {
			return nil, diags
		}
		loaded[m.Name] = m
	}
	return m, nil
}

// lines lets a test write HCL on one line, with ";" for a line break.
func lines(source string) string {
	return strings.NewReplacer(";", "\n", "{ ", "{\n", " }", "\n}").Replace(source) + "\n"
}

func mustDecode(t testing.TB, source string) *schema.Model {
	t.Helper()
	m, diags := decode(source)
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	return m
}

func expectRefusal(t *testing.T, source, want string) {
	t.Helper()
	_, diags := decode(source)
	for _, d := range diags {
		if strings.Contains(d.Error(), want) && d.Subject != nil {
			return
		}
	}
	t.Errorf("got %v, want a placed error with %q, for\n%s", diags.Errs(), want, source)
}
