// Package lsp is camform's language server. Errors and warnings come from
// package config, so they are those of camform validate. Everything else works
// on outlines, which a file has even while it does not parse. The server reads
// files; it writes none, and opens no port and no ledger.
package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"runtime/debug"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/camform/camform/engine/config"
)

const codeNotInitialized = -32002

// Options say how the server runs.
type Options struct {
	// Config is what the command line adds to every configuration.
	Config  config.Options
	Version string
	// Pause is how long typing must rest before a check starts.
	Pause time.Duration
	// Log takes what goes wrong without a request to answer.
	Log io.Writer
}

// server answers one request at a time, while a second goroutine checks the configurations.
type server struct {
	opts Options
	conn *jsonrpc2.Conn
	log  *log.Logger
	// wake tells the second goroutine that something has changed.
	wake chan struct{}

	mu                    sync.Mutex
	client                clientCapabilities
	initialized, shutDown bool
	// open holds the editor's buffers by path.
	open map[string]*document
	// folders holds the configurations that have an open file, by their path.
	folders map[string]*folder
	// published holds the diagnostics that the editor has, by URI.
	published map[string]publishParams

	// ended takes the outcome of the exit notification.
	ended chan error
}

// Serve talks to one editor, until that says exit, the input ends or ctx is done.
func Serve(ctx context.Context, in io.Reader, out io.Writer, opts Options) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{
		opts: opts, log: log.New(opts.Log, "camform lsp: ", 0), wake: make(chan struct{}, 1), ended: make(chan error, 1),
		open: map[string]*document{}, folders: map[string]*folder{}, published: map[string]publishParams{},
	}
	messages := &stream{in: bufio.NewReader(in), out: out}
	s.mu.Lock()
	s.conn = jsonrpc2.NewConn(context.WithoutCancel(ctx), messages, jsonrpc2.HandlerWithError(s.handle).SuppressErrClosed(), jsonrpc2.SetLogger(s.log))
	s.mu.Unlock()
	defer s.conn.Close()
	go s.keepChecking(ctx)
	select {
	case <-ctx.Done():
		return nil
	case err := <-s.ended:
		return err
	case <-s.conn.DisconnectNotify():
		if len(s.ended) > 0 {
			return <-s.ended
		}
		return messages.failure
	}
}

// method handles one kind of message. Its result is anything that JSON can hold.
type method func(s *server, params json.RawMessage) (any, error)

var methods = map[string]method{
	"initialize":                      request((*server).initialize),
	"initialized":                     notification((*server).watchFiles),
	"shutdown":                        notification(func(s *server, _ struct{}) { s.shutDown = true }),
	"textDocument/didOpen":            notification((*server).didOpen),
	"textDocument/didChange":          notification((*server).didChange),
	"textDocument/didClose":           notification((*server).didClose),
	"textDocument/didSave":            notification((*server).refresh),
	"workspace/didChangeWatchedFiles": notification((*server).refresh),
	"textDocument/completion":         request((*server).complete),
	"textDocument/hover":              request((*server).hover),
	"textDocument/definition":         request((*server).definition),
	"textDocument/references":         request((*server).references),
	"textDocument/documentSymbol":     request((*server).symbols),
	"textDocument/formatting":         request((*server).format),
	"textDocument/codeAction":         request((*server).quickFixes),
}

func request[P, R any](answer func(*server, P) R) method {
	return func(s *server, raw json.RawMessage) (any, error) {
		var params P
		if err := json.Unmarshal(raw, &params); err != nil {
			return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: err.Error()}
		}
		return answer(s, params), nil
	}
}

func notification[P any](act func(*server, P)) method {
	return request(func(s *server, params P) *struct{} {
		act(s, params)
		return nil
	})
}

func (s *server) handle(_ context.Context, _ *jsonrpc2.Conn, req *jsonrpc2.Request) (_ any, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.survive(&err)
	switch handler := methods[req.Method]; {
	case req.Method == "exit":
		s.exit()
		return nil, nil
	case handler == nil && req.Notif:
		return nil, nil
	case !s.initialized && req.Method != "initialize":
		return nil, &jsonrpc2.Error{Code: codeNotInitialized, Message: "the first request must be initialize"}
	case s.shutDown:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the server has shut down"}
	case handler == nil:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "camform does not offer " + req.Method}
	case req.Params == nil:
		return handler(s, json.RawMessage("null"))
	default:
		return handler(s, *req.Params)
	}
}

// survive turns a panic into an error, so that one fault does not end the help for every file.
func (s *server) survive(err *error) {
	if cause := recover(); cause != nil {
		s.log.Printf("%v\n%s", cause, debug.Stack())
		*err = &jsonrpc2.Error{Code: jsonrpc2.CodeInternalError, Message: fmt.Sprint("camform has a fault: ", cause)}
	}
}

func (s *server) initialize(params initializeParams) initializeResult {
	s.client, s.initialized = params.Capabilities, true
	go builtinModels() // so that the first completion need not wait for them
	return initializeResult{
		ServerInfo: serverInfo{Name: "camform", Version: s.opts.Version},
		Capabilities: serverCapabilities{
			TextDocumentSync: syncOptions{OpenClose: true, Change: syncIncremental, Save: true},
			Completion:       completionOptions{TriggerCharacters: []string{".", `"`}},
			Hover:            true, Definition: true, References: true, Symbols: true, Formatting: true, CodeAction: true,
		},
	}
}

// watchFiles asks the editor to tell of changes on disk, such as a table that a spreadsheet has saved.
func (s *server) watchFiles(struct{}) {
	if !s.client.Workspace.DidChangeWatchedFiles.DynamicRegistration {
		return
	}
	_, err := s.conn.DispatchCall(context.Background(), "client/registerCapability", json.RawMessage(`{"registrations": [{
		"id": "files", "method": "workspace/didChangeWatchedFiles",
		"registerOptions": {"watchers": [{"globPattern": "**/*.{hcl,HCL,csv,CSV,tsv,txt,json,vars}"}]}}]}`))
	if err != nil {
		s.log.Printf("cannot ask the editor to watch files: %v", err)
	}
}

func (s *server) exit() {
	var err error
	if !s.shutDown {
		err = errors.New("the editor sent exit without shutdown")
	}
	if len(s.ended) == 0 {
		s.ended <- err
	}
}
