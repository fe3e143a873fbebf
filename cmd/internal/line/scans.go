package line

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxScan bounds what is kept of one line, in bytes. It is well above the
// longest serial number that a configuration takes.
const maxScan = 256

// scan is one line of input.
type scan struct {
	serial string
	// flaw says why it cannot be a serial number.
	flaw error
	// answers are the lines for prompts that a script has written behind it.
	answers []string
}

// symbology is the prefix by which a scanner can say what kind of barcode it has read, as ]C1 does for GS1-128.
var symbology = regexp.MustCompile(`^\][A-Za-z][0-9A-Za-z]`)

// oddities warns of what is probably no part of the number. It stays, since camform does not guess.
func (s scan) oddities() (warnings []string) {
	if prefix := symbology.FindString(s.serial); prefix != "" {
		warnings = append(warnings, fmt.Sprintf("The scan starts with %s, a symbology prefix: turn that off in the scanner.", prefix))
	}
	for _, quotes := range []string{`""`, "''", "“”"} {
		if marks := []rune(quotes); len(s.serial) > 2 && strings.HasPrefix(s.serial, string(marks[0])) && strings.HasSuffix(s.serial, string(marks[1])) {
			warnings = append(warnings, fmt.Sprintf("The scan has quotes around it, which count as part of the number: %s.", s.serial))
		}
	}
	return warnings
}

// mismatch says why the scan is no serial number by the line's pattern, or returns "".
func (s scan) mismatch(pattern *regexp.Regexp) string {
	if pattern == nil || s.flaw == nil && pattern.MatchString(s.serial) {
		return ""
	}
	return strings.Join(append([]string{fmt.Sprintf("%s does not have the form of a serial number (serial_pattern). Nothing was done.", s.serial)}, s.oddities()...), " ")
}

// scanner reads scans, and can be interrupted while it waits for one.
type scanner struct {
	in      *bufio.Reader
	started bool
}

func newScanner(in io.Reader) *scanner { return &scanner{in: bufio.NewReader(in)} }

// next returns the next line that is not empty, or io.EOF. After ctx has ended
// a read may be left waiting, and next returns only ctx's error.
func (s *scanner) next(ctx context.Context) (scan, error) {
	if ctx.Err() != nil {
		return scan{}, ctx.Err()
	}
	var got scan
	done := make(chan error, 1)
	go func() {
		var err error
		for got.serial == "" && got.flaw == nil && err == nil {
			got, err = s.read()
		}
		done <- err
	}()
	select {
	case err := <-done:
		return got, err
	case <-ctx.Done():
		return scan{}, ctx.Err()
	}
}

// read ends a line at a tab too, and at CR without waiting for an LF, which is then an empty line.
func (s *scanner) read() (scan, error) {
	if !s.started {
		s.started = true
		// Only UTF-16, as PowerShell saves a list, starts so. One byte decides,
		// since a short first scan may be all that comes.
		if first, err := s.in.Peek(1); err != nil {
			return scan{}, err
		} else if first[0] >= 0xFE {
			s.in = bufio.NewReader(transform.NewReader(s.in, encoding.BOMOverride(transform.Nop)))
		}
	}
	var kept []byte
	for {
		b, err := s.in.ReadByte()
		switch {
		case err == io.EOF && len(kept) > 0:
			s.in.Reset(strings.NewReader("")) // a terminal reports its end only once
			return newScan(kept), nil
		case err != nil:
			return scan{}, err
		case b == '\r' || b == '\n' || b == '\t':
			return newScan(kept), nil
		case len(kept) <= maxScan:
			kept = append(kept, b)
		}
	}
}

func newScan(line []byte) scan {
	serial := strings.TrimFunc(string(line), func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
	s := scan{serial: strings.ReplaceAll(serial, "\u00a0", " ")}
	switch {
	case len(line) > maxScan:
		s.serial += "..."
		s.flaw = fmt.Errorf("the scan is longer than %d bytes: scan the serial number's barcode", maxScan)
	case !utf8.ValidString(serial):
		s.flaw = fmt.Errorf("the scan %q is not UTF-8 text: check the scanner's character set", serial)
	}
	return s
}
