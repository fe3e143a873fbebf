package dxc

import (
	"regexp"
	"slices"
)

// The words of the protocol (section 3-2-1; ECEE is in section 4).
const (
	wordOkay    = "OKAY"
	wordVersion = "VERS"
	wordStop    = "STOP"

	unknownCommand = "CERR"
	wrongMode      = "MERR"
	outOfRange     = "DERR"
	adapterMode    = "ECEE"

	wordSize   = 4
	terminator = '\r'
)

// The first digit of a version names the device (section 2-4-3).
const (
	familyCamera  = '7'
	familyAdapter = '6'
)

var (
	otherFamilies = map[byte]string{'1': "DXC-930", '2': "DXC-950", '3': "DXC-9000", '4': "DXC-H10", '5': "DXC-390"}

	versionPattern = regexp.MustCompile(`V([1-9])\.?[0-9]$`)
	// Any four hex digits may be a command, since the camera has unpublished ones (section 3-1).
	commandPattern = regexp.MustCompile(`^([0-9A-F]{4}|SW3[AM])$`)
)

// scanner cuts the bytes from the camera into words. A word is the end of a
// line, so noise ahead of a reply does not hide it.
type scanner struct {
	tail  []byte
	words []string
}

func (s *scanner) feed(p []byte) {
	for _, b := range p {
		if b == terminator {
			s.words = append(s.words, string(s.tail))
			s.tail = s.tail[:0]
			continue
		}
		if s.tail = append(s.tail, b); len(s.tail) > wordSize {
			s.tail = slices.Delete(s.tail, 0, 1)
		}
	}
}

func (s *scanner) next() (string, bool) {
	if len(s.words) == 0 {
		return "", false
	}
	word := s.words[0]
	s.words = s.words[1:]
	return word, true
}

// family returns the digit that names the device, if word is a version.
func family(word string) (byte, bool) {
	m := versionPattern.FindStringSubmatch(word)
	if m == nil {
		return 0, false
	}
	return m[1][0], true
}

func isRefusal(word string) bool {
	return word == unknownCommand || word == outOfRange || isModeRefusal(word)
}

func isModeRefusal(word string) bool { return word == wrongMode || word == adapterMode }
