package textfile

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// rename replaces a file, which Windows refuses while any program has it open.
// A virus scanner or a metrics collector lets go at once, so rename waits a
// little. A spreadsheet does not, and then the error says what to do.
func rename(from, to string) error {
	const tries, pause = 40, 50 * time.Millisecond
	for range tries {
		err := os.Rename(from, to)
		if !errors.Is(err, windows.ERROR_ACCESS_DENIED) && !errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
			return err
		}
		info, statErr := os.Stat(to)
		if statErr == nil && info.Mode().Perm()&0o200 == 0 {
			return errors.New("it is read-only")
		}
		time.Sleep(pause)
	}
	return errors.New("another program has it open, or you may not replace it. Close it there, or choose another name")
}
