package textfile

import (
	"bytes"
	"regexp"
	"slices"

	"golang.org/x/text/encoding"
)

// lineEnd is what Read turns into one LF.
var lineEnd = regexp.MustCompile(`\r{0,2}\n|\r`)

// Splice returns the file with other text in place of f.Text[from:to]. Every other
// byte stays, even where line ends are mixed. New lines end as the line at to does.
func (f File) Splice(from, to int, text string) (File, error) {
	if _, err := f.Encode(nil); err != nil {
		return f, err
	}
	enc := encodingOf(f.Bytes)
	if enc == nil {
		enc = encoding.Nop
	}
	saved, err := enc.NewDecoder().Bytes(f.Bytes)
	if err != nil {
		return f, err
	}
	start := skip(saved, f.Text[:from])
	end := start + skip(saved[start:], f.Text[from:to])
	replacement := []byte(text)
	if own := lineEnd.Find(saved[end:]); own != nil {
		replacement = bytes.ReplaceAll(replacement, []byte("\n"), own)
	}
	data, err := enc.NewEncoder().Bytes(slices.Concat(saved[:start], replacement, saved[end:]))
	if err != nil {
		return f, err
	}
	return File{data, slices.Concat(f.Text[:from], []byte(text), f.Text[to:])}, nil
}

// skip returns how many bytes at the start of saved were read as text.
func skip(saved, text []byte) (n int) {
	for _, b := range text {
		for bytes.HasPrefix(saved[n:], []byte(byteOrderMark)) {
			n += len(byteOrderMark)
		}
		if b == '\n' {
			n += len(lineEnd.Find(saved[n:]))
		} else {
			n++
		}
	}
	return n
}
