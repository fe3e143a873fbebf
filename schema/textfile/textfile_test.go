package textfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/camform/camform/schema/textfile"
)

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEverySavedFormReadsAlikeAndIsKept(t *testing.T) {
	for name, saved := range map[string]string{
		"UTF-8":         "aé\n",
		"BOM and CRLF":  "\xef\xbb\xbfaé\r\n",
		"CR":            "aé\r",
		"Windows-1252":  "a\xe9\r\n",
		"UTF-16LE":      "\xff\xfea\x00\xe9\x00\r\x00\n\x00",
		"UTF-16BE":      "\xfe\xff\x00a\x00\xe9\x00\n",
		"bare UTF-16LE": "a\x00\xe9\x00\n\x00",
		"bare UTF-16BE": "\x00a\x00\xe9\x00\n",
		"UTF-32LE":      "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
		"UTF-32BE":      "\x00\x00\xfe\xff\x00\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n",
	} {
		f, err := textfile.Load(save(t, saved), 100)
		if err != nil || string(f.Text) != "aé\n" {
			t.Errorf("%s: read %q, %v", name, f.Text, err)
		}
		if back, err := f.Encode(f.Text); err != nil || string(back) != saved {
			t.Errorf("%s: encoded %q, %v", name, back, err)
		}
	}
}

func TestDebrisIsDropped(t *testing.T) {
	for saved, want := range map[string]string{
		"": "", "a\r\r\nb\x1a": "a\nb", "a\n\xef\xbb\xbfb\x00\x00": "a\nb", "éé\x92": "éé\uFFFD",
	} {
		if got, err := textfile.Read(save(t, saved), 100); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
	}
}

func TestEncodeLosesNoBytes(t *testing.T) {
	f, err := textfile.Load(save(t, "éé\x92"), 100)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := f.Encode(f.Text); err == nil {
		t.Errorf("got %q, want an error", got)
	}
}

func TestReadErrorsNameTheFileOnce(t *testing.T) {
	for says, path := range map[string]string{
		"limit of 1 KiB":  save(t, strings.Repeat("a", 1025)),
		"not a text file": save(t, "PK\x03\x04\x00\x00a"),
		"cannot read":     filepath.Join(t.TempDir(), "missing"),
	} {
		_, err := textfile.Read(path, 1024)
		if text := fmt.Sprint(err); !strings.Contains(text, says) || strings.Count(text, path) != 1 {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestWriteKeepsLinkAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges, and permissions differ")
	}
	path := save(t, "old")
	if err := os.Symlink(path, path+".link"); err != nil {
		t.Fatal(err)
	}
	if err := textfile.Write(path+".link", []byte("new")); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	info, _ := os.Stat(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(got) != "new" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("got %q with mode %v among %v", got, info.Mode(), entries)
	}
}

func TestFailedWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing", "a.txt")} {
		if text := fmt.Sprint(textfile.Write(path, nil)); !strings.HasPrefix(text, "cannot write "+path) || strings.Contains(text, ".tmp") {
			t.Errorf("got %s", text)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("left %v", entries)
	}
}
