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

// Read returns the file at path as UTF-8 with LF line ends, whether it was
// saved as UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order
// mark, and with any line ends. It refuses a file of more than limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	data, err := readAtMost(path, limit)
	if err == nil {
		data, err = decode(data)
	}
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return data, nil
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
	const byteOrderMark = "\uFEFF"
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
	case has("\xef\xbb\xbf"):
		return unicode.UTF8
	}
	return charmap.Windows1252
}
