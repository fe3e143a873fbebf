package view

import (
	"os"

	"golang.org/x/sys/windows"
)

// errHungUp is what writing gives once the reader of a pipe has gone.
const errHungUp = windows.ERROR_NO_DATA

// enableANSI asks a console to interpret escape sequences. An old one refuses.
func enableANSI(file *os.File) bool {
	console := windows.Handle(file.Fd())
	var mode uint32
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
