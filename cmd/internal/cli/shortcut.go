//go:build !windows

package cli

// keepWindowOpen is for Windows, where a shortcut's window closes with its program.
func (*app) keepWindowOpen() {}
