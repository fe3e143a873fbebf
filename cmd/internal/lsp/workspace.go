package lsp

import (
	"cmp"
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
	case err != nil || !joinsFolder(name):
		return d.path
	}
	return dir
}

// joinsFolder reports whether config.Files would list a file of that name.
func joinsFolder(name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".hcl") && !strings.ContainsAny(name[:1], ".~#")
}

func (f *folder) holds(d *document) bool { return folderPath(d) == f.path }

func (s *server) didOpen(params documentParams) {
	opened := params.TextDocument
	s.setBuffer(newDocument(opened.URI, bufferPath(opened.URI), &opened.Version, opened.Text))
	// Reading a folder for the first time takes a moment, which should not be that of the first completion.
	if p, d := s.projectOf(opened.URI); p != nil && s.folders[folderPath(d)].onDisk == nil {
		p.survey()
	}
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
	opts := s.opts.Config
	if f := s.folders[folderPath(d)]; f != nil && len(opts.ModelFiles)+len(opts.VarFiles) == 0 {
		f.changes++
		s.wakeChecker()
	} else {
		s.refresh(struct{}{})
	}
}

func (s *server) didClose(params documentParams) {
	delete(s.open, bufferPath(params.TextDocument.URI))
	s.refresh(struct{}{})
}

// refresh finds the configurations of the open files, and has them all checked
// again. It serves where a file has changed that any of them may read.
func (s *server) refresh(struct{}) {
	folders := map[string]*folder{}
	for _, d := range s.open {
		if path := folderPath(d); path != "" && folders[path] == nil {
			f := cmp.Or(s.folders[path], &folder{path: path})
			f.survey, f.changes = cachedSurvey{}, f.changes+1
			folders[path] = f
		}
	}
	s.folders = folders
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
		for _, d := range s.open {
			if d.path == root || filepath.Dir(d.path) == root && joinsFolder(filepath.Base(d.path)) {
				documents = append(documents, d)
			}
		}
		for path, info := range filesAt(root) {
			if s.open[path] != nil {
				continue
			}
			file := before[path]
			if file.info == nil || file.info.Size() != info.Size() || !file.info.ModTime().Equal(info.ModTime()) {
				file = diskFile{readDocument(path), info}
			}
			documents, f.onDisk[path] = append(documents, file.document), file
		}
		slices.SortFunc(documents, func(a, b *document) int { return strings.Compare(a.path, b.path) })
		return documents
	}
	for _, path := range s.opts.Config.ModelFiles {
		modelFiles = append(modelFiles, list(absolute(path))...)
	}
	return list(f.path), modelFiles
}

// filesAt is config.Files with each file's size and time. Windows gives those
// with the listing, where asking for a thousand files one by one would be slow.
func filesAt(root string) map[string]os.FileInfo {
	if info, err := os.Stat(root); err == nil && info.Mode().IsRegular() {
		return map[string]os.FileInfo{root: info}
	}
	entries, _ := os.ReadDir(root) // the check reports a folder that cannot be read
	files := make(map[string]os.FileInfo, len(entries))
	for _, entry := range entries {
		if !joinsFolder(entry.Name()) {
			continue
		}
		path := filepath.Join(root, entry.Name())
		info, err := entry.Info()
		if !entry.Type().IsRegular() { // it may be a link
			info, err = os.Stat(path)
		}
		if err == nil && info.Mode().IsRegular() {
			files[path] = info
		}
	}
	return files
}
