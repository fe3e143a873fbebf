// Package textfile is the one way in which camform reads and writes the files
// that people handle: configurations, inventories, model files, plans, backups
// and reports.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

// Read returns the file at path as UTF-8 with LF line ends, whether it was
// saved as UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order
// mark, and with any line ends. It refuses a file of more than limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	f, err := Load(path, limit)
	return f.Text, err
}

// File is a file's Bytes, and their Text as Read returns it.
type File struct {
	Bytes, Text []byte
}

// Load is Read for a caller that will write the file back as it was saved.
func Load(path string, limit int64) (File, error) {
	var text []byte
	data, err := readAtMost(path, limit)
	if err == nil {
		text, err = decode(data)
	}
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return File{}, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return File{data, text}, nil
}

// Encode returns text with the file's encoding, byte-order mark and first line
// end. It fails where bytes of the file would be lost.
func (f File) Encode(text []byte) ([]byte, error) {
	enc := encodingOf(f.Bytes)
	if enc == nil {
		enc = encoding.Nop
	}
	old, err := enc.NewDecoder().Bytes(f.Bytes)
	if err == nil {
		var back []byte
		if back, err = enc.NewEncoder().Bytes(old); !bytes.Equal(back, f.Bytes) {
			err = errors.New("some bytes are not valid in its encoding")
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w; save it as UTF-8", err)
	}
	if i := bytes.IndexAny(old, "\r\n"); i >= 0 && old[i] == '\r' {
		lineEnd := "\r"
		if bytes.HasPrefix(bytes.TrimLeft(old[i:], "\r"), []byte("\n")) {
			lineEnd = "\r\n"
		}
		text = bytes.ReplaceAll(text, []byte("\n"), []byte(lineEnd))
	}
	if bytes.HasPrefix(old, []byte(byteOrderMark)) {
		text = append([]byte(byteOrderMark), text...)
	}
	return enc.NewEncoder().Bytes(text)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err == nil && int64(len(data)) > limit {
		err = fmt.Errorf("it is larger than the limit of %d KiB", limit>>10)
	}
	return data, err
}

func decode(data []byte) ([]byte, error) {
	if enc := encodingOf(data); enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	}
	// Joining files leaves marks in the middle, and DOS tools end with Ctrl-Z.
	data = bytes.ReplaceAll(data, []byte(byteOrderMark), nil)
	data = bytes.TrimRight(data, "\x1a\x00")
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("it is not a text file")
	}
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		data = bytes.ReplaceAll(data, []byte(lineEnd), []byte("\n"))
	}
	return data, nil
}

// encodingOf returns nil for UTF-8. Without a mark, UTF-16 shows in the zero
// byte of its first character, which is ASCII in every format read here.
func encodingOf(data []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return nil
	case has("\xef\xbb\xbf"), mostlyUTF8(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// mostlyUTF8 tells UTF-8 with a few stray bytes from a legacy code page, whose
// letters hardly ever form valid sequences.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}
