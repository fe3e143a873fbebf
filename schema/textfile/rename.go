//go:build !windows

package textfile

import "os"

func rename(from, to string) error { return os.Rename(from, to) }
