package lsp

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config"
	"github.com/camform/camform/schema/textfile"
)

// maxFile is the largest file that package config reads.
const maxFile = 8 << 20

// folder is a configuration that has an open file. It is the *.hcl files of a
// folder, or one file that camform would not find there, such as an unnamed buffer.
type folder struct {
	path string
	// changes counts what may have changed its diagnostics, and checked is that count at the last check.
	changes, checked int
	diagnostics      map[string][]diagnostic // by URI
	// onDisk spares reading the files that are not open again, by path.
	onDisk map[string]diskFile
	survey cachedSurvey
}

type diskFile struct {
	*document
	info os.FileInfo
}

// bufferPath returns the path under which a buffer is held. One that is not a
// file gets a hidden name in the current folder, where it finds its tables.
func bufferPath(uri string) string {
	if path, isFile := pathOf(uri, onWindows); isFile {
		return path
	}
	return absolute("." + strings.NewReplacer("/", "_", `\`, "_", ":", "_").Replace(uri))
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if normal, ok := pathOf(uriOf(path, onWindows), onWindows); ok {
		return normal
	}
	return path
}

// folderPath returns the path of the configuration that a buffer belongs to. It
// is "" for a table, a variable file or an old revision, which are not checked by themselves.
func folderPath(d *document) string {
	_, isFile := pathOf(d.uri, onWindows)
	name, dir := filepath.Base(d.path), filepath.Dir(d.path)
	switch _, err := os.Stat(dir); {
	case strings.HasPrefix(d.uri, "untitled:"):
		return d.path
	case !isFile || !strings.EqualFold(filepath.Ext(name), ".hcl"):
		return ""
	case err != nil || strings.ContainsAny(name[:1], ".~#"):
		return d.path
	}
	return dir
}

func (f *folder) holds(d *document) bool { return folderPath(d) == f.path }

func (s *server) didOpen(params documentParams) {
	opened := params.TextDocument
	s.setBuffer(newDocument(opened.URI, bufferPath(opened.URI), &opened.Version, opened.Text))
}

func (s *server) didChange(params changeParams) {
	d := s.open[bufferPath(params.TextDocument.URI)]
	if d == nil {
		return
	}
	for _, change := range params.ContentChanges {
		d = d.changed(change, params.TextDocument.Version)
	}
	s.setBuffer(d)
}

func (s *server) setBuffer(d *document) {
	s.open[d.path] = d
	path := folderPath(d)
	if path != "" && s.folders[path] == nil {
		s.folders[path] = &folder{path: path}
	}
	if path == "" {
		s.diskChanged(struct{}{})
		return
	}
	for _, f := range s.folders {
		if f.path == path || len(s.opts.Config.ModelFiles) > 0 {
			s.recheck(f)
		}
	}
}

func (s *server) didClose(params documentParams) {
	delete(s.open, bufferPath(params.TextDocument.URI))
	buffers := slices.Collect(maps.Values(s.open))
	maps.DeleteFunc(s.folders, func(_ string, f *folder) bool { return !slices.ContainsFunc(buffers, f.holds) })
	s.diskChanged(struct{}{})
}

// diskChanged has everything checked again. Any configuration may read any file.
func (s *server) diskChanged(struct{}) {
	for _, f := range s.folders {
		f.survey = cachedSurvey{}
		f.changes++
	}
	s.wakeChecker()
}

func (s *server) recheck(f *folder) {
	f.changes++
	s.wakeChecker()
}

func overlayOf(buffers map[string]*document) config.Overlay {
	overlay := make(config.Overlay, len(buffers))
	for path, d := range buffers {
		overlay[path] = []byte(d.text)
	}
	return overlay
}

// readDocument returns a file on disk, which is empty if it cannot be read. The check reports why.
func readDocument(path string) *document {
	text, _ := textfile.Read(path, maxFile)
	return newDocument(uriOf(path, onWindows), path, nil, string(text))
}

// documents returns the present state of a configuration's files, and of the files that only bring models.
func (s *server) documents(f *folder) (own, modelFiles []*document) {
	before := f.onDisk
	f.onDisk = make(map[string]diskFile, len(before))
	list := func(root string) (documents []*document) {
		paths, _ := config.Files(root) // the check reports a folder that cannot be read
		for _, d := range s.open {
			if d.path == root || filepath.Dir(d.path) == root && folderPath(d) == root {
				paths = append(paths, d.path)
			}
		}
		slices.Sort(paths)
		for _, path := range slices.Compact(paths) {
			if d := s.open[path]; d != nil {
				documents = append(documents, d)
			} else if file, ok := before[path].current(path); ok {
				documents, f.onDisk[path] = append(documents, file.document), file
			}
		}
		return documents
	}
	for _, path := range s.opts.Config.ModelFiles {
		modelFiles = append(modelFiles, list(absolute(path))...)
	}
	return list(f.path), modelFiles
}

// current returns the file as it is now, which it reads only if it has changed.
func (f diskFile) current(path string) (diskFile, bool) {
	info, err := os.Stat(path)
	if err != nil {
		return diskFile{}, false
	}
	if f.info == nil || f.info.Size() != info.Size() || !f.info.ModTime().Equal(info.ModTime()) {
		f = diskFile{readDocument(path), info}
	}
	return f, true
}
