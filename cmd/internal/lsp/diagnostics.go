package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/camform/camform/cmd/internal/lsp/outline"
	"github.com/camform/camform/engine/config"
)

const source = "camform"

func (s *server) wakeChecker() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// keepChecking checks what has changed, each time that typing rests. It holds
// no lock meanwhile, so a large configuration delays no completion.
func (s *server) keepChecking(ctx context.Context) {
	var rested <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.wake:
			rested = time.After(s.opts.Pause)
		case <-rested:
			s.checkChanged()
			for _, params := range s.news() {
				if s.conn.Notify(ctx, "textDocument/publishDiagnostics", params) != nil {
					return // the editor has gone
				}
			}
		}
	}
}

func (s *server) checkChanged() {
	s.mu.Lock()
	buffers, due := maps.Clone(s.open), map[*folder]int{}
	for _, f := range s.folders {
		if f.checked != f.changes {
			due[f] = f.changes
		}
	}
	s.mu.Unlock()
	for f, changes := range due {
		found, err := s.check(f, buffers)
		if err != nil {
			found = byURI([]config.Diagnostic{{Summary: "the configuration cannot be checked", Detail: err.Error()}}, f, buffers)
		}
		s.mu.Lock()
		f.diagnostics, f.checked = found, changes
		s.mu.Unlock()
	}
}

func (s *server) check(f *folder, buffers map[string]*document) (_ map[string][]diagnostic, err error) {
	defer s.survive(&err)
	return byURI(overlayOf(buffers).Check(f.path, s.opts.Config), f, buffers), nil
}

// byURI sorts diagnostics by file. Each of the configuration's open files gets
// a list, and in it whatever has no place in any file.
func byURI(found []config.Diagnostic, f *folder, buffers map[string]*document) map[string][]diagnostic {
	lists, documents := map[string][]diagnostic{}, maps.Clone(buffers)
	var placeless []config.Diagnostic
	for _, d := range found {
		path := absolute(d.File)
		if documents[path] == nil && d.Line > 0 {
			documents[path] = readDocument(path)
		}
		// The value of a --var flag has lines too, but is no file.
		if in := documents[path]; d.Line > 0 && (in.text != "" || in.version != nil) {
			lists[in.uri] = append(lists[in.uri], diagnosticOf(d, in))
		} else {
			d.Range.Start.Byte, d.Range.End.Byte = 0, 0
			placeless = append(placeless, d)
		}
	}
	for _, in := range buffers {
		if f.holds(in) {
			lists[in.uri] = slices.Clip(lists[in.uri])
			for _, d := range placeless {
				lists[in.uri] = append(lists[in.uri], diagnosticOf(d, in))
			}
		}
	}
	return lists
}

func diagnosticOf(d config.Diagnostic, in *document) diagnostic {
	at := outline.Span{Start: in.withMarks(d.Range.Start.Byte), End: in.withMarks(d.Range.End.Byte)}
	// An editor cannot underline a point or a line end, so such an error takes its whole line.
	if at.End <= at.Start || strings.TrimSpace(in.slice(at)) == "" {
		at = in.lineAt(at.Start)
		at.Start = at.End - len(strings.TrimLeft(in.slice(at), " \t"+byteOrderMark))
	}
	severity := severityError
	if d.Severity == config.SeverityWarning {
		severity = severityWarning
	}
	return diagnostic{in.rangeOf(at), severity, source, strings.TrimSpace(strings.TrimSuffix(d.Summary, ".") + ". " + d.Detail)}
}

// news returns the messages that bring the editor up to date. There are none
// while a check is due, since their ranges would be those of an older text.
func (s *server) news() []publishParams {
	s.mu.Lock()
	defer s.mu.Unlock()
	current := map[string]publishParams{}
	for _, f := range s.folders {
		if f.checked != f.changes {
			return nil
		}
		for uri, list := range f.diagnostics {
			params := publishParams{URI: uri, Diagnostics: append([]diagnostic{}, current[uri].Diagnostics...)}
			if d := s.open[bufferPath(uri)]; d != nil {
				params.Version = d.version
			}
			for _, d := range list {
				if !slices.Contains(params.Diagnostics, d) { // several configurations may share a model file
					params.Diagnostics = append(params.Diagnostics, d)
				}
			}
			current[uri] = params
		}
	}
	var news []publishParams
	// A file may come back under another spelling of its URI, so the old lists are emptied first.
	for _, uri := range slices.Sorted(maps.Keys(s.published)) {
		if _, stays := current[uri]; !stays {
			news = append(news, publishParams{URI: uri, Diagnostics: []diagnostic{}})
		}
	}
	for _, uri := range slices.Sorted(maps.Keys(current)) {
		old, known := s.published[uri]
		if !known || current[uri].Version != nil || !slices.Equal(old.Diagnostics, current[uri].Diagnostics) {
			news = append(news, current[uri])
		}
	}
	s.published = current
	return news
}
