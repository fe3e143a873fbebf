// Package tree is where the files of a configuration come from: the disk, an
// editor's unsaved buffers, or a git revision.
package tree

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema/textfile"
)

// Tree holds files under the paths that they have, or would have, on disk.
type Tree interface {
	// List returns path itself if it is a file, or else the configuration files
	// directly in that folder, by name.
	List(path string) ([]string, error)
	Load(path string) (textfile.File, error)
}

// isConfiguration leaves out hidden files and editors' temporary ones.
func isConfiguration(name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".hcl") && !strings.ContainsAny(name[:1], ".~#")
}

// Disk is the file system, with unsaved buffers in place of some files. They
// are held by absolute path.
type Disk map[string][]byte

// WithBuffers returns the disk with these contents in place of its files.
func WithBuffers(buffers map[string][]byte) Disk {
	disk := make(Disk, len(buffers))
	for path, content := range buffers {
		disk[absolute(path)] = content
	}
	return disk
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// List implements Tree.
func (d Disk) List(path string) ([]string, error) {
	_, buffered := d[absolute(path)]
	if info, err := os.Stat(path); buffered || err == nil && !info.IsDir() {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, pathErr.Err)
	}
	var paths []string
	for _, entry := range entries {
		if !isConfiguration(entry.Name()) {
			continue
		}
		// A broken link stays in the list, so that reading it reports it.
		file := filepath.Join(path, entry.Name())
		if info, err := os.Stat(file); err != nil || info.Mode().IsRegular() {
			paths = append(paths, file)
		}
	}
	for buffer := range d {
		if name := filepath.Base(buffer); filepath.Dir(buffer) == absolute(path) && isConfiguration(name) {
			paths = append(paths, filepath.Join(path, name))
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths), err
}

// Load implements Tree.
func (d Disk) Load(path string) (textfile.File, error) {
	if content, buffered := d[absolute(path)]; buffered {
		return textfile.Decode(path, content, syntax.MaxBytes)
	}
	return textfile.Load(path, syntax.MaxBytes)
}
