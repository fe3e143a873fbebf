package main

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// binDir holds camform.
var binDir string

// TestMain makes a copy of the test binary serve as camform. All of the program
// is then part of the test, so a change anywhere in it ends a cached result.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "camform" {
		main()
	}
	var err error
	if binDir, err = os.MkdirTemp("", "camform"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binDir)
	self, err := os.ReadFile(os.Args[0])
	if err == nil {
		err = os.WriteFile(filepath.Join(binDir, "camform"), self, 0o755)
	}
	if err != nil {
		panic(err)
	}
	// These tests mostly wait for paced cameras, so more can run than there are cores.
	if err := flag.Set("test.parallel", "6"); err != nil {
		panic(err)
	}
	m.Run()
}

func TestScripts(t *testing.T) {
	quickstart, err := filepath.Abs("../../examples/quickstart")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", binDir+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("CAMFORM_STATE_DIR", filepath.Join(env.WorkDir, "state"))
			env.Setenv("QUICKSTART", quickstart)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonHas},
	})
}

// exits CODE ARGS... runs camform and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec("camform", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// json [PATH WANT]... checks that standard output is one versioned document with these values.
func jsonHas(ts *testscript.TestScript, _ bool, args []string) {
	var document any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &document))
	for args = append(args, "format_version", "1"); len(args) > 0; args = args[2:] {
		if got := lookUp(document, args[0]); got != args[1] {
			ts.Fatalf("%s is %s, want %s", args[0], got, args[1])
		}
	}
}

// lookUp follows keys and indexes, such as cameras.0.status. "len" is a list's length.
func lookUp(value any, path string) string {
	for step := range strings.SplitSeq(path, ".") {
		found := false
		switch node := value.(type) {
		case map[string]any:
			value, found = node[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(node) {
				value, found = node[i], true
			} else if step == "len" {
				value, found = len(node), true
			}
		}
		if !found {
			return "absent"
		}
	}
	if text, ok := value.(string); ok {
		return text
	}
	text, _ := json.Marshal(value)
	return string(text)
}
