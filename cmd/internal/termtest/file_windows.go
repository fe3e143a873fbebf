package termtest

import "os"

// interruptible is never reached, since package pty has no terminals for Windows.
func interruptible(file *os.File) (*os.File, error) { return file, nil }
