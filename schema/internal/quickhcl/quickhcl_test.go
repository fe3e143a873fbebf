package quickhcl_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/camform/camform/schema/internal/quickhcl"
)

// flatten lists every block and value of a body. A local stands for a map that holds its own name.
func flatten(t *testing.T, body *hclsyntax.Body) (lines []string) {
	for _, name := range slices.Sorted(maps.Keys(body.Attributes)) {
		expr, locals := body.Attributes[name].Expr, map[string]cty.Value{}
		for _, reference := range expr.Variables() {
			local := reference[1].(hcl.TraverseAttr).Name
			locals[local] = cty.ObjectVal(map[string]cty.Value{local: cty.True})
		}
		value, diags := expr.Value(&hcl.EvalContext{
			Variables: map[string]cty.Value{"local": cty.ObjectVal(locals)}, Functions: map[string]function.Function{"merge": stdlib.MergeFunc},
		})
		if diags.HasErrors() {
			t.Fatal(diags)
		}
		lines = append(lines, fmt.Sprintf("%s = %#v", name, value))
	}
	for _, block := range body.Blocks {
		lines = append(lines, fmt.Sprintf("line %d: %s %q {", block.DefRange().Start.Line, block.Type, block.Labels))
		lines = append(append(lines, flatten(t, block.Body)...), "}")
	}
	return lines
}

func TestModelFilesReadAsWithTheFullParser(t *testing.T) {
	paths, _ := filepath.Glob("../../models/*.hcl")
	if len(paths) == 0 {
		t.Fatal("no model files")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		file, diags := hclsyntax.ParseConfig(text, path, hcl.InitialPos)
		quick := quickhcl.Parse(path, string(text))
		if err != nil || diags.HasErrors() || quick == nil {
			t.Fatalf("%s cannot be parsed by both: %v, %v, %v", path, err, diags, quick != nil)
		}
		got, want := append(flatten(t, quick), "end"), append(flatten(t, file.Body.(*hclsyntax.Body)), "end")
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("%s: got %s, want %s", path, got[i], want[i])
			}
		}
	}
}

func TestOtherSyntaxIsLeftToTheFullParser(t *testing.T) {
	for _, text := range []string{"a = 1 + 2", "a = b", `a = "${b}"`, "a = [1 -2]", "a = null", "a = local.b[0]", "// c", "a {", "}", `a = "`, "a = { b : 1 }"} {
		if quickhcl.Parse("", text+"\n") != nil {
			t.Errorf("%s was parsed", text)
		}
	}
}
