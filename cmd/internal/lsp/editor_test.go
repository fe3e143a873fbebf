package lsp

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/sourcegraph/jsonrpc2"
)

// caret marks the cursor in a text.
const caret = "‸"

// editor talks to a server through pipes, with the library's own framing.
type editor struct {
	t    testing.TB
	dir  string
	conn *jsonrpc2.Conn
	// texts and versions are those of the open buffers, by URI.
	texts    map[string]string
	versions map[string]int

	mu        sync.Mutex
	published map[string]publishParams
	requests  []string
}

type files map[string]string

type pipes struct {
	io.Reader
	io.WriteCloser
}

// failingLog fails the test with whatever the server logs.
type failingLog struct{ t testing.TB }

func (l failingLog) Write(p []byte) (int, error) {
	l.t.Errorf("the server logs: %s", p)
	return len(p), nil
}

func newEditor(t testing.TB, onDisk files) *editor { return startEditor(t, onDisk, Options{}, `{}`) }

func startEditor(t testing.TB, onDisk files, opts Options, capabilities string) *editor {
	e := &editor{t: t, dir: absolute(t.TempDir()), texts: map[string]string{}, versions: map[string]int{}, published: map[string]publishParams{}}
	for name, text := range onDisk {
		e.write(name, text)
	}
	for i, path := range opts.Config.ModelFiles {
		opts.Config.ModelFiles[i] = filepath.Join(e.dir, path)
	}
	serverIn, editorOut := io.Pipe()
	editorIn, serverOut := io.Pipe()
	ended := make(chan error)
	opts.Log = failingLog{t}
	go func() { ended <- Serve(context.Background(), serverIn, serverOut, opts) }()
	e.conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(pipes{editorIn, editorOut}, jsonrpc2.VSCodeObjectCodec{}), e)
	t.Cleanup(func() {
		e.call("shutdown", nil, nil)
		e.notify("exit", nil)
		if err := <-ended; err != nil {
			t.Error(err)
		}
		_ = serverOut.Close()
	})
	e.call("initialize", json.RawMessage(`{"capabilities": `+capabilities+`}`), nil)
	e.notify("initialized", struct{}{})
	return e
}

// Handle takes the server's own messages.
func (e *editor) Handle(_ context.Context, _ *jsonrpc2.Conn, req *jsonrpc2.Request) {
	e.mu.Lock()
	defer e.mu.Unlock()
	var params publishParams
	if req.Method != "textDocument/publishDiagnostics" {
		e.requests = append(e.requests, req.Method+string(*req.Params))
	} else if err := json.Unmarshal(*req.Params, &params); err != nil || params.Diagnostics == nil {
		e.t.Errorf("diagnostics must be a list: %s", *req.Params)
	}
	e.published[params.URI] = params
}

func (e *editor) write(name, text string) {
	path := filepath.Join(e.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		e.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		e.t.Fatal(err)
	}
}

func (e *editor) call(method string, params, result any) {
	e.t.Helper()
	if err := e.conn.Call(context.Background(), method, params, result); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
}

func (e *editor) notify(method string, params any) {
	e.t.Helper()
	if err := e.conn.Notify(context.Background(), method, params); err != nil {
		e.t.Fatalf("%s: %v", method, err)
	}
}

func (e *editor) uri(name string) string {
	if strings.Contains(name, ":") {
		return name
	}
	return uriOf(filepath.Join(e.dir, name), onWindows)
}

func (e *editor) document(name string) documentParams {
	return documentParams{textDocument{URI: e.uri(name), Version: e.versions[e.uri(name)]}}
}

// show opens a buffer or replaces its text, and returns the position of the caret.
func (e *editor) show(name, marked string) positionParams {
	before, after, _ := strings.Cut(marked, caret)
	uri := e.uri(name)
	_, isOpen := e.texts[uri]
	e.texts[uri] = before + after
	if e.versions[uri]++; isOpen {
		e.notify("textDocument/didChange", changeParams{e.document(name), []contentChange{{Text: e.texts[uri]}}})
	} else {
		e.notify("textDocument/didOpen", documentParams{textDocument{uri, e.versions[uri], e.texts[uri]}})
	}
	return positionParams{e.document(name), endOf(before)}
}

func (e *editor) change(name string, changes ...contentChange) {
	e.versions[e.uri(name)]++
	e.notify("textDocument/didChange", changeParams{e.document(name), changes})
}

func (e *editor) close(name string) {
	delete(e.texts, e.uri(name))
	e.notify("textDocument/didClose", e.document(name))
}

// endOf and offsetIn count positions without the server's code.
func endOf(text string) position {
	lines := strings.Split(text, "\n")
	return position{len(lines) - 1, len(utf16.Encode([]rune(lines[len(lines)-1])))}
}

func offsetIn(text string, p position) int {
	lines := strings.SplitAfter(text, "\n")
	return len(strings.Join(lines[:p.Line], "")) + len(string(utf16.Decode(utf16.Encode([]rune(lines[p.Line]))[:p.Character])))
}

func covered(text string, r textRange) string {
	return text[offsetIn(text, r.Start):offsetIn(text, r.End)]
}

func edited(text string, edits ...textEdit) string {
	for _, edit := range slices.Backward(edits) {
		text = text[:offsetIn(text, edit.Range.Start)] + edit.NewText + text[offsetIn(text, edit.Range.End):]
	}
	return text
}

// await returns a file's diagnostics once they are for its present text and satisfy a condition.
func (e *editor) await(name string, holds func([]diagnostic) bool) []diagnostic {
	e.t.Helper()
	uri := e.uri(name)
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(time.Millisecond) {
		e.mu.Lock()
		got, known := e.published[uri]
		e.mu.Unlock()
		_, isOpen := e.texts[uri]
		if known && (!isOpen || got.Version != nil && *got.Version == e.versions[uri]) && holds(got.Diagnostics) {
			return got.Diagnostics
		}
		if time.Now().After(deadline) {
			e.t.Fatalf("the diagnostics of %s stay %+v", name, got)
		}
	}
}

func (e *editor) diagnostics(name string) []diagnostic {
	e.t.Helper()
	return e.await(name, func([]diagnostic) bool { return true })
}

func isEmpty(list []diagnostic) bool { return len(list) == 0 }

func says(part string) func([]diagnostic) bool {
	return func(list []diagnostic) bool { return len(list) == 1 && strings.Contains(list[0].Message, part) }
}

func (e *editor) complete(at positionParams) []completionItem {
	e.t.Helper()
	var list completionList
	e.call("textDocument/completion", at, &list)
	return list.Items
}

func labelsOf(items []completionItem) []string {
	var labels []string
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	return labels
}

// camera returns a valid camera block with more lines in it.
func camera(model string, lines ...string) string {
	return "camera \"left\" {\n  model = \"" + model + "\"\n  port  = \"sim://left\"\n  " + strings.Join(lines, "\n  ") + "\n}\n"
}

func hd133(lines ...string) string { return camera("stc-hd133dv", lines...) }

const ownModel = `model "mine" {
  extends = "stc-hd133dv"
  zone "dsp" {
    setting "step.size" {
      about  = "Made *up* <b>for</b> [a](test) (STEPSZ)."
      bits   = "020.1-0"
      values = ["fine", "coarse"]
    }
  }
}
`
