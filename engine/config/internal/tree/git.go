package tree

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/camform/camform/engine/config/internal/syntax"
	"github.com/camform/camform/schema/textfile"
)

// revision is the files of a git revision. It asks the git program for each.
type revision struct {
	name string
	// top is the repository's folder, and commit the id that name stands for.
	top, commit string
	// given are paths from the command line, which need not be in git.
	given []string
}

// AtRevision returns the files of a revision of the repository that holds path.
// The error is fs.ErrNotExist if the revision lacks path. Files outside the
// repository come from the disk. So do those that the revision lacks, if git
// ignores them or they are among given.
func AtRevision(name, path string, given []string) (Tree, error) {
	dir, _ := existingFolder(absolute(path))
	top, err := git(dir, "", "rev-parse", "--show-toplevel")
	if err != nil {
		return nil, fmt.Errorf("cannot find the git repository of %s: %w", absolute(path), err)
	}
	r := &revision{name: name, top: filepath.FromSlash(strings.TrimRight(string(top), "\r\n")), given: given}
	r.top, _ = existingFolder(r.top)
	if r.commit, err = r.resolve(); err != nil {
		return nil, err
	}
	inside, _ := r.relative(path)
	if found, err := r.object(r.commit + ":" + inside); err != nil || found.kind == "" {
		return nil, cmp.Or(err, r.missing(path))
	}
	return r, nil
}

// resolve returns the id of the revision's commit.
func (r *revision) resolve() (string, error) {
	switch named, err := r.object(r.name); {
	case err != nil:
		return "", err
	case named.kind == "":
		return "", fmt.Errorf("the git repository has no revision %q; check the name, and in a shallow clone fetch it first", r.name)
	case named.kind != "commit" && named.kind != "tag":
		return "", fmt.Errorf("%q is a file or a folder; name only the revision here, and the configuration apart from it", r.name)
	default:
		return named.id, nil
	}
}

// existingFolder returns the nearest folder at or above path that exists, with
// its links resolved, and the rest of the path.
func existingFolder(path string) (dir, rest string) {
	for dir = path; ; dir, rest = filepath.Dir(dir), filepath.Join(filepath.Base(dir), rest) {
		if info, err := os.Stat(dir); err == nil && info.IsDir() || dir == filepath.Dir(dir) {
			resolved, _ := filepath.EvalSymlinks(dir)
			return cmp.Or(resolved, dir), rest
		}
	}
}

// relative returns a path as git names it, and whether it is in the repository.
func (r *revision) relative(path string) (string, bool) {
	dir, rest := existingFolder(absolute(path))
	inside, err := filepath.Rel(r.top, filepath.Join(dir, rest))
	if inside == "." {
		return "", true
	}
	return filepath.ToSlash(inside), err == nil && filepath.IsLocal(inside)
}

// object is a file, a folder or a commit. Its kind is empty if there is none.
type object struct {
	id, kind string
	content  []byte
}

func (r *revision) object(name string) (object, error) {
	if strings.ContainsAny(name, "\r\n") {
		return object{}, nil
	}
	out, err := git(r.top, name+"\n", "cat-file", "--batch", "--follow-symlinks")
	header, content, _ := bytes.Cut(out, []byte("\n"))
	words := strings.Fields(string(header))
	if err != nil || len(words) != 3 || !slices.Contains([]string{"blob", "tree", "commit", "tag"}, words[1]) || len(content) == 0 {
		return object{}, err
	}
	return object{words[0], words[1], content[:len(content)-1]}, nil
}

// find returns the object at a path, or says that the disk has it instead.
func (r *revision) find(path string) (found object, onDisk bool, err error) {
	inside, ok := r.relative(path)
	if !ok {
		return object{}, true, nil
	}
	if found, err = r.object(r.commit + ":" + inside); err != nil || found.kind != "" {
		return found, false, err
	}
	if slices.ContainsFunc(r.given, func(given string) bool { return given == path || filepath.Clean(given) == filepath.Dir(path) }) {
		return object{}, true, nil
	}
	if _, err := git(r.top, "", "check-ignore", "--quiet", "--", "./"+inside); err == nil {
		return object{}, true, nil
	}
	return object{}, false, fmt.Errorf("cannot read %s: revision %s does not have it", path, r.name)
}

func (r *revision) missing(path string) error {
	return fmt.Errorf("cannot read %s in revision %s: %w", path, r.name, fs.ErrNotExist)
}

// List implements Tree.
func (r *revision) List(path string) ([]string, error) {
	switch found, onDisk, err := r.find(path); {
	case err != nil:
		return nil, err
	case onDisk:
		return Disk{}.List(path)
	case found.kind == "tree":
		return r.listFolder(path, found.id)
	}
	return []string{path}, nil
}

func (r *revision) listFolder(path, id string) ([]string, error) {
	listing, err := git(r.top, "", "ls-tree", "-z", id)
	var paths []string
	for entry := range strings.SplitSeq(string(listing), "\x00") {
		if about, name, _ := strings.Cut(entry, "\t"); strings.Contains(about, " blob ") && isConfiguration(name) {
			paths = append(paths, filepath.Join(path, name))
		}
	}
	slices.Sort(paths)
	return paths, err
}

// Load implements Tree.
func (r *revision) Load(path string) (textfile.File, error) {
	switch found, onDisk, err := r.find(path); {
	case err != nil:
		return textfile.File{}, err
	case onDisk:
		return Disk{}.Load(path)
	case found.kind == "blob":
		return textfile.Decode(path, found.content, syntax.MaxBytes)
	}
	return textfile.File{}, fmt.Errorf("cannot read %s: in revision %s it is a folder", path, r.name)
}

// git runs git in a folder. An error holds what git has said.
func git(dir, input string, args ...string) ([]byte, error) {
	cmd := exec.Command("git", append([]string{"-C", dir}, args...)...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, errors.New("git says: " + strings.TrimSpace(string(exit.Stderr)))
	}
	return out, err
}
